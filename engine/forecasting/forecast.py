"""`forecast`: the table of forecasts and limits on future dates."""

from collections.abc import Iterable
from numbers import Real
from typing import Any

import pandas as pd
from scipy.special import ndtri

from engine.errors import InputError
from engine.estimation.result import Fit
from engine.forecasting.prediction import predict
from engine.preparation.transforms import untransformed
from engine.reading.timeline import future_index


def forecast(fit: Fit, horizon: int, levels: Iterable[float] = (80, 95), regressors: Any = None) -> pd.DataFrame:
    """Forecasts and limits in the data's units, and `std_error` on the modelling scale.

    `levels` are percentages. `regressors` has one row a future step. After a transform the forecast is the median.
    """
    prediction = predict(fit, horizon, regressors)
    mean, error, transform = prediction.mean, prediction.std_error, fit.model.transform
    table = {"forecast": untransformed(mean, transform)}
    for level in checked_levels(levels):
        reach = ndtri(0.5 + level / 200) * error
        table[f"lower_{level:g}"] = untransformed(mean - reach, transform)
        table[f"upper_{level:g}"] = untransformed(mean + reach, transform)
    return pd.DataFrame({**table, "std_error": error}, future_index(fit.y.index, len(mean)))


def checked_levels(levels: Any) -> list[float]:
    """The distinct levels in rising order."""
    given = list(levels) if isinstance(levels, Iterable) and not isinstance(levels, str) else [levels]
    for level in given:
        if not (isinstance(level, Real) and 1 <= float(level) < 100):
            raise InputError(f"{level!r} is not a level for limits. Give a percentage from 1 to under 100, such as 95.")
    return sorted({float(level) for level in given})
