"""`simulate`: a series from a model whose coefficients are given."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from engine import limits
from engine.errors import InputError, whole_number
from engine.estimation.design import columns_at, delta_names, past_design, split_deltas
from engine.model import Model
from engine.preparation.transforms import untransformed
from engine.terms.term import Steps
from engine.theory import simulation
from engine.theory.process import model_process
from engine.timeline import align
from engine.wording import listed


def simulate(model: Model, coefficients: Any, n: int, seed: int = 0) -> pd.Series:
    """Simulate a model with Gaussian shocks. A causal ARMA part starts in its stationary distribution.

    Args:
        model: The model. Its transform is undone, so the coefficients are on the modelling scale.
        coefficients: A value for each coefficient, by its name in `Fit.coefficients`, such as `{"ar1": 0.5}`.
            The constant is 0 and the shocks' variance, "sigma2", is 1 unless given.
        n: The number of values.
        seed: The same seed gives the same shocks, whatever the coefficients.

    Returns:
        A Series indexed from 0.

    Example:
        >>> import boxjenkins as bj
        >>> model = bj.Model((1, 0, 0))
        >>> y = bj.simulate(model, {"ar1": 0.6, "mean": 10}, 5000, seed=1)
        >>> bj.fit(y, model).coefficients["estimate"].round(1).to_dict()
        {'ar1': 0.6, 'mean': 10.0}
    """
    if not isinstance(model, Model):
        raise InputError(f"The model must be an engine.Model, such as Model(order=(1, 1, 1)), not {model!r}.")
    if model.trend or model.seasonal_means:
        raise InputError(
            "A removed trend or seasonal means have no named coefficients to simulate from. "
            "Leave them out of the model, and add them to the result."
        )
    if model.transfers:
        raise InputError("A transfer function needs its input. Simulate the noise without it, and add its effect.")
    window = align(np.zeros(whole_number(n, "The length", 1, limits.MAX_OBSERVATIONS)))
    design = past_design(model, window)
    rates = delta_names(design.owners, window.timeline)
    values = _checked_coefficients(model, (*design.names, *rates), coefficients)
    deltas = split_deltas(design.owners, np.array([values[name] for name in rates]))
    columns = columns_at(Steps(window, 0, len(window), None, deltas), design.names, design.owners)
    process = model_process(model, [values[name] for name in model.arma_names], values["sigma2"])
    scaled = simulation.simulate(process, n, seed) + np.array([values[name] for name in design.names]) @ columns
    y = untransformed(scaled, model.transform)
    if not np.isfinite(y).all():
        raise InputError(
            f"The series grows too large to hold at observation {np.isfinite(y).argmin() + 1:,}. "
            "Ask for fewer values, or choose smaller coefficients."
        )
    return pd.Series(y, name="simulated")


def _checked_coefficients(model: Model, terms: tuple[str, ...], given: Any) -> dict[str, float]:
    """A value for every coefficient and for sigma2."""
    if not isinstance(given, Mapping | pd.Series):
        raise InputError("The coefficients must map names to numbers, as {'ar1': 0.5} does.")
    names = [name for name in (*model.arma_names, *terms, "sigma2") if name not in model.zeros]
    values = dict.fromkeys(model.zeros, 0.0) | {"sigma2": 1.0}
    if model.constant_name:
        values[model.constant_name] = 0.0
    for name, value in given.items():
        if name not in names:
            raise InputError(f"{model} has no coefficient {name!r} to set. Choose from {listed(names)}.")
        if not (isinstance(value, Real) and np.isfinite(float(value))):
            raise InputError(f"The coefficient {name!r} is {value!r}. Give a finite number.")
        values[name] = float(value)
    if missing := [name for name in names if name not in values]:
        raise InputError(f"{model} needs a value for {listed(missing)}. Add it to the coefficients.")
    return values
