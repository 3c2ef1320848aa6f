"""An input's own ARIMA model, which prewhitens it and forecasts it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.estimation.fitting import fit
from engine.estimation.result import Fit
from engine.model import Model
from engine.selection.search import search
from engine.timeline import Window

MIN_VALUES = 30
# An input that changes less often than this, such as a law, is an event. It has no correlogram, and no model.
MIN_CHANGES = 8


def numeric_inputs(window: Window) -> list[str]:
    """The regressors that can have a transfer function."""
    kinds = {} if window.regressors is None else window.regressors.dtypes
    return [name for name, kind in kinds.items() if not isinstance(kind, pd.CategoricalDtype)]


def stochastic_inputs(window: Window) -> list[str]:
    """Those that move often and irregularly enough to be cross-correlated and forecast."""

    def moves(name: str) -> bool:
        assert window.regressors is not None
        values = window.regressors[name].to_numpy()
        changes = np.diff(values[np.isfinite(values)])
        if len(changes) + 1 < MIN_VALUES:
            return False
        unusual = np.abs(changes - np.median(changes)) > 1e-9 * np.abs(changes).max()
        return int(unusual.sum()) >= MIN_CHANGES

    return [name for name in numeric_inputs(window) if moves(name)]


def input_window(window: Window, name: str) -> Window:
    """One regressor as a series in its own right."""
    if window.regressors is None or name not in numeric_inputs(window):
        raise InputError(
            f"The regressor {name!r} holds labels, which have no ARIMA model. Hold it, or give its values."
        )
    return replace(window, y=window.regressors[name], regressors=None)


def own_fit(x: Window, period: int = 1, differences: tuple[int | None, int | None] = (None, None)) -> Fit:
    """The small model with the lowest BIC, among those whose residuals pass if any do. It has no transform.

    `period` is the response's, which stands in where the dates give none.
    """
    d, seasonal_d = differences
    cycles = period if period > 1 else None
    found = search(x, cycles, transform=None, d=d, seasonal_d=seasonal_d, max_q=2, max_seasonal=1, criterion="bic")
    best = next((one for one in found.candidates if one.adequate and not one.set_aside), found.candidates[0])
    return found.best if best is found.candidates[0] and len(found.best.window) == len(x) else fit(x, best.model)


def given_fit(x: Window, model: Model) -> Fit:
    if model.transform is not None:
        raise InputError(
            f"The model for {x.y.name!r} has a transform, but its effect is linear in the input as it stands. "
            "Drop the transform, or transform the column before the fit."
        )
    return fit(x, model)
