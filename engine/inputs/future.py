"""`future_inputs`: each regressor's values ahead, whether given, held or forecast by its own model."""

from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.estimation.result import Fit
from engine.forecasting.inputs import FutureInputs
from engine.forecasting.prediction import checked_horizon, predict
from engine.inputs.own_models import given_fit, input_window, numeric_inputs, own_fit, stochastic_inputs
from engine.model import Model
from engine.timeline import Window
from engine.wording import counted, listed

HOLD, FORECAST = "hold", "forecast"
FAR_OUTSIDE = 0.25  # of the range of an input's history


def future_inputs(fit: Fit, horizon: int, how: Any = FORECAST) -> FutureInputs:
    """The regressors' future, for `forecast(fit, horizon, regressors=...)`.

    Args:
        fit: What `fit` returned.
        horizon: The number of steps ahead.
        how: "forecast" gives each input an ARIMA model of its own, and holds labels and inputs that seldom change.
            "hold" keeps every last value. A dictionary chooses by name: either word, a `Model` for that input, one
            value for every step, or a value a step. Inputs that it leaves out are held.

    Returns:
        The future: its `table`, the `fits` of the inputs that are forecast, the `assumptions` in words, and `cautions`.
        A forecast from it includes those inputs' errors in its prediction intervals.

    Example:
        >>> import boxjenkins as bj
        >>> model = bj.Model((0, 1, 1), constant=True, transfers=(bj.Transfer("lead", delay=3, denominator=1),))
        >>> fit = bj.fit(bj.example("sales_lead"), model, regressors=bj.example("sales_lead", "lead"))
        >>> bj.forecast(fit, 4, regressors=bj.future_inputs(fit, 4))["std_error"].round(1).tolist()
        [0.2, 0.2, 0.3, 1.4]
    """
    if not isinstance(fit, Fit):
        raise InputError(f"future_inputs needs the result of fit, not a {type(fit).__name__}. Fit a model first.")
    return inputs_ahead(fit.window, checked_horizon(horizon), how, fit.model)


def inputs_ahead(window: Window, horizon: int, how: Any, model: Model | None = None) -> FutureInputs:
    """`future_inputs` for data that may have no fit yet. `model` gives the delays and the period."""
    delays = {transfer.regressor: transfer.delay for transfer in (model.transfers if model else ())}
    ways, columns, fits, assumptions, cautions = checked_ways(window, how), {}, {}, [], list[str]()
    assert window.regressors is not None
    for name, way in ways.items():
        past, delay = window.regressors[name].dropna(), delays.get(name, 0)
        needed = max(horizon - delay, 0)
        if past.empty:
            raise InputError(f"The regressor {name!r} has no value to go on from. Fill it in, or drop it.")
        if needed and (isinstance(way, Model) or _is(way, FORECAST)):
            x = input_window(window, name)
            fits[name] = given_fit(x, way) if isinstance(way, Model) else own_fit(x, model.period if model else 1)
            values = pd.Series(predict(fits[name], horizon).mean)
        elif not needed or _is(way, HOLD):
            values = pd.Series([past.iloc[-1]] * horizon, dtype=past.dtype)
        else:
            values = _given(window, name, way, horizon, delay)
        columns[name] = values.array
        assumptions.append(_assumption(name, values[:needed], past, fits.get(name), delay))
        cautions += _cautions(name, values[:needed], past)
    return FutureInputs(pd.DataFrame(columns, window.future_index(horizon)), fits, tuple(assumptions), tuple(cautions))


def checked_ways(window: Window, how: Any) -> dict[str, Any]:
    """What to do for each regressor."""
    if window.regressors is None:
        raise InputError("The model has no regressors, so their future is not needed. Forecast without it.")
    names = list(window.regressors.columns)
    if _is(how, HOLD) or _is(how, FORECAST):
        how = dict.fromkeys(stochastic_inputs(window), how)
    if not isinstance(how, Mapping):
        raise InputError(f"The inputs' future cannot be {how!r}. Choose 'forecast', 'hold' or a dictionary by name.")
    if unknown := [name for name in how if name not in names]:
        raise InputError(f"There is no regressor {unknown[0]!r}. Choose from {listed(names)}.")
    return {name: how.get(name, HOLD) for name in names}


def _is(way: Any, word: str) -> bool:
    return isinstance(way, str) and way == word


def _given(window: Window, name: str, values: Any, horizon: int, delay: int) -> pd.Series:
    if isinstance(values, str) and name in numeric_inputs(window):
        raise InputError(
            f"The future of {name!r} cannot be {values!r}. Give 'forecast', 'hold', a Model or its values."
        )
    if isinstance(values, str | Real):
        values = [values] * horizon
    column = values.rename(name) if isinstance(values, pd.Series) else {name: values}
    table, _ = window.future_regressors(column, horizon, {name: delay})
    assert table is not None
    return table[name].ffill()


def _assumption(name: str, values: pd.Series, past: pd.Series, own: Fit | None, delay: int) -> str:
    if values.empty:
        return f"{name} acts after {counted(delay, 'step')}, so these forecasts rest on values already observed."
    first, last, latest = (_shown(value) for value in (values.iloc[0], values.iloc[-1], past.iloc[-1]))
    if own is not None:
        text = (
            f"{name} is forecast by its own {own.model}, from its last value of {latest} to {last}. "
            "The prediction intervals include that forecast's error."
        )
    elif (values.to_numpy() == past.iloc[-1]).all():
        text = f"{name} is held at its last value, {latest}, as if that were certain."
    elif values.nunique() == 1:
        text = f"{name} is taken to be {first}, as if that were certain. Its last value was {latest}."
    else:
        course = f"go from {first} to {last}"
        if set(values) == {0, 1}:
            course = f"be 1 at {int((values == 1).sum())} of the {len(values)} steps and 0 at the rest"
        elif values.dtype.kind == "f" and not (values.is_monotonic_increasing or values.is_monotonic_decreasing):
            course = f"lie between {_shown(values.min())} and {_shown(values.max())}, ending at {last}"
        text = f"{name} is taken to {course}, as if that were certain. Its last value was {latest}."
    return text + (f" Up to step {delay}, its effect rests on values already observed." if delay else "")


def _cautions(name: str, values: pd.Series, past: pd.Series) -> Iterator[str]:
    if past.dtype.kind != "f" or values.empty:
        return
    low, high = past.min(), past.max()
    excess = np.maximum(low - values, values - high).to_numpy()
    if excess.max() > FAR_OUTSIDE * (high - low):
        yield (
            f"{name} reaches {_shown(values.iloc[excess.argmax()])} at step {excess.argmax() + 1}, far outside its "
            f"history of {_shown(low)} to {_shown(high)}. The data say nothing of its effect there, so the forecast "
            "may be further off than its prediction intervals allow."
        )


def _shown(value: Any) -> str:
    if isinstance(value, str):
        return repr(value)
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e12 else f"{value:.4g}"
