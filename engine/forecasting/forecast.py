"""`forecast`: the table of forecasts and prediction intervals on future dates."""

from collections.abc import Iterable
from dataclasses import replace
from numbers import Real
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.polynomial.hermite_e import hermegauss

from engine import limits
from engine.arrays import FloatArray
from engine.errors import InputError, whole_number
from engine.estimation.result import Fit
from engine.forecasting.garch import volatility
from engine.forecasting.inputs import input_values
from engine.forecasting.occasions import with_occasions
from engine.forecasting.paths import simulate_paths
from engine.forecasting.prediction import Prediction, predict, predict_with_estimation_error
from engine.model import Transform
from engine.preparation.transforms import untransformed

Point = Literal["median", "mean"]
Uncertainty = Literal["plug-in", "parameters", "bootstrap", "garch"]

# Each kind of prediction interval, and its label for a reader.
UNCERTAINTIES = {
    "plug-in": "Plug-in, as in R",
    "parameters": "With parameter uncertainty",
    "bootstrap": "From bootstrapped residuals",
    "garch": "With changing volatility (GARCH)",
}
# Simulated intervals rest on this many paths, or on fewer where the horizon is too long for the memory.
DRAWS = 5_000
SIMULATED_CELLS = 10_000_000


def forecast(
    fit: Fit,
    horizon: int,
    levels: Iterable[float] = (80, 95),
    regressors: Any = None,
    *,
    point: Point = "median",
    uncertainty: Uncertainty = "plug-in",
    cumulative: bool = False,
    paths: int = 0,
    seed: int = 0,
) -> pd.DataFrame:
    """Forecast from a fit, with prediction intervals.

    Args:
        fit: What `fit` returned.
        horizon: The number of steps ahead.
        levels: Of the prediction intervals, in per cent.
        regressors: Their future values, with one row a step. An input with a delay needs none for so many last steps.
            Given the result of `future_inputs`, the intervals include the error of any input that it forecasts.
        point: After a transform, whether the forecast is the "median" or the "mean".
        uncertainty: "plug-in" takes the estimates as true, "parameters" allows for their error, "bootstrap" draws
            the shocks from the residuals in place of a normal curve, and "garch" follows their `volatility`.
        cumulative: Forecast the running total, so that the last row is the total over the horizon. `std_error` is
            then in the data's units.
        paths: Add so many simulated futures, as the columns `path_1`, `path_2` and so on.
        seed: For whatever is simulated.

    Returns:
        A DataFrame on the future dates: `forecast`, `lower_80`, `upper_80` and so on in the data's units, and
        `std_error` on the modelling scale. `attrs["holidays"]` names any that the model has ahead, for `plot` to mark.

    Example:
        >>> import boxjenkins as bj
        >>> fit = bj.fit(bj.example("air_passengers"), bj.Model((0, 1, 1), (0, 1, 1), 12, "log"))
        >>> bj.forecast(fit, 12).loc["1961-01-01", ["forecast", "lower_95", "upper_95"]].round().tolist()
        [450.0, 419.0, 484.0]
    """
    levels = checked_levels(levels)
    check_option(point, "point", ("median", "mean"))
    check_option(uncertainty, "uncertainty", UNCERTAINTIES)
    paths = whole_number(paths, "The number of paths", 0, limits.MAX_PATHS)
    seed = whole_number(seed, "The seed", 0, 2**63 - 1)
    prediction = (predict_with_estimation_error if uncertainty == "parameters" else predict)(fit, horizon, regressors)
    if uncertainty == "garch":
        prediction = replace(prediction, garch=volatility(fit))
    transform, bootstrap, steps = fit.model.transform, uncertainty == "bootstrap", len(prediction.mean)
    # A sum of back-transformed values has no closed form.
    curved_total = bool(cumulative) and transform is not None

    with np.errstate(over="ignore", invalid="ignore"):
        table = _exact_table(prediction.accumulated() if cumulative else prediction, transform, levels)
        draws = max(paths, min(DRAWS, SIMULATED_CELLS // steps) if bootstrap or curved_total else 0)
        if draws:
            futures = untransformed(simulate_paths(fit, prediction, draws, seed, bootstrap=bootstrap), transform)
            futures = futures.cumsum(axis=1) if cumulative else futures
            if curved_total:
                spread = np.nan_to_num(futures.std(axis=0), nan=np.inf, posinf=np.inf)
                table |= {"forecast": np.median(futures, axis=0), "std_error": spread}
            if bootstrap or curved_total:
                table |= simulated_intervals(futures, table["forecast"], levels)
            table |= {f"path_{i + 1}": futures[i] for i in range(paths)}
        if point == "mean":
            means = _means(prediction, transform)
            table["forecast"] = means.cumsum() if cumulative else means
    result = with_occasions(pd.DataFrame(table, fit.window.future_index(steps)), fit)
    notes = [fit.problem.steps_ahead(steps, input_values(regressors))[1] if regressors is not None else ""]
    if prediction.garch is not None and not prediction.garch.settles:
        notes.append(prediction.garch.summary)
    if any(notes):
        result.attrs["notes"] = tuple(filter(None, notes))
    return result


def checked_levels(levels: Any) -> list[float]:
    """The distinct levels in rising order."""
    given = list(levels) if isinstance(levels, Iterable) and not isinstance(levels, str) else [levels]
    for level in given:
        if not (isinstance(level, Real) and 1 <= float(level) < 100):
            raise InputError(
                f"{level!r} is not a level for a prediction interval. Give a percentage from 1 to under 100, "
                "such as 95."
            )
    return sorted({float(level) for level in given})


def check_option(value: Any, name: str, options: Iterable[str]) -> None:
    if not (isinstance(value, str) and value in options):
        raise InputError(f"{name} cannot be {value!r}. Choose one of: {', '.join(options)}.")


def _exact_table(prediction: Prediction, transform: Transform, levels: list[float]) -> dict[str, FloatArray]:
    mean, error = prediction.mean, prediction.std_error
    table = {"forecast": untransformed(mean, transform)}
    for level in levels:
        reach = prediction.multiple(level) * error
        table[f"lower_{level:g}"] = untransformed(mean - reach, transform)
        table[f"upper_{level:g}"] = untransformed(mean + reach, transform)
    return table | {"std_error": error}


def simulated_intervals(futures: FloatArray, centre: FloatArray, levels: list[float]) -> dict[str, FloatArray]:
    """Very skewed residuals can put both quantiles on one side of the forecast; the interval then reaches to it."""
    ordered, table = np.sort(futures, axis=0), {}
    for level in levels:
        outside = int(len(ordered) * (100 - level) / 200)
        table[f"lower_{level:g}"] = np.minimum(ordered[outside], centre)
        table[f"upper_{level:g}"] = np.maximum(ordered[-1 - outside], centre)
    return table


def _means(prediction: Prediction, transform: Transform) -> FloatArray:
    """The mean in the data's units of a value that is normal on the modelling scale."""
    mean, error = prediction.mean, prediction.std_error
    if transform is None:
        return mean
    if transform in ("log", 0):
        return np.exp(mean + error**2 / 2)
    if isinstance(transform, float) and transform < 0:
        # The true mean is infinite here, so the second-order approximation stands in, as it does in R.
        return untransformed(mean, transform) * (1 + error**2 * (1 - transform) / (2 * (transform * mean + 1) ** 2))
    nodes, weights = hermegauss(48)
    return weights @ untransformed(mean + np.outer(nodes, error), transform) / weights.sum()
