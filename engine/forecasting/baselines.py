"""Simple forecasts that a model should beat: naive, seasonal naive and Holt-Winters."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import FloatArray
from engine.errors import InputError, whole_number
from engine.forecasting.forecast import checked_levels
from engine.forecasting.holt_winters import fit_holt_winters
from engine.identification.samples import observed
from engine.intervals import critical_value
from engine.timeline import align

# Each baseline's name, and its label for a reader.
BASELINES = {
    "naive": "Naive",
    "seasonal-naive": "Seasonal naive",
    "holt-winters": "Holt-Winters, additive",
    "holt-winters-multiplicative": "Holt-Winters, multiplicative",
}


def baseline_forecast(
    y: Any, name: str, horizon: int, *, period: int = 1, levels: Iterable[float] = (80, 95)
) -> pd.DataFrame:
    """Forecast by one of the simple methods that a backtest compares with.

    Args:
        y: A Series or any sequence of numbers, with NaN for gaps.
        name: "naive", "seasonal-naive", "holt-winters" or "holt-winters-multiplicative".
        horizon: The number of steps ahead.
        period: The steps in a season.
        levels: Of the normal prediction intervals, in per cent.

    Returns:
        The table that `forecast` gives.

    Example:
        >>> import boxjenkins as bj
        >>> bj.baseline_forecast([1, 5, 2, 7], "seasonal-naive", 2, period=2)["forecast"].tolist()
        [2.0, 7.0]
    """
    window = align(y)
    mean, error = predict_baseline(window.y.to_numpy(), name, horizon, period)
    table = {"forecast": mean}
    for level in checked_levels(levels):
        reach = critical_value(level) * error
        table |= {f"lower_{level:g}": mean - reach, f"upper_{level:g}": mean + reach}
    return pd.DataFrame(table | {"std_error": error}, window.future_index(len(mean)))


def predict_baseline(values: FloatArray, name: str, horizon: int, period: int = 1) -> tuple[FloatArray, FloatArray]:
    """Means and standard errors as bare arrays, for a backtest. Without a season, Holt-Winters is Holt's method."""
    if not isinstance(name, str) or name not in BASELINES:
        raise InputError(f"There is no baseline {name!r}. Choose one of: {', '.join(BASELINES)}.")
    horizon = whole_number(horizon, "The horizon", 1, limits.MAX_HORIZON)
    period = whole_number(period, "The seasonal period", 1, limits.MAX_PERIOD)
    if name.endswith("naive"):
        return _random_walk(values, horizon, 1 if name == "naive" else period)
    return fit_holt_winters(values, period, multiplicative=name.endswith("multiplicative")).forecast(horizon)


def baseline_forecasts(y: Any, horizon: int, period: int = 1) -> dict[str, pd.DataFrame]:
    """By name, the forecasts of each distinct baseline that the series can support."""
    tables = {}
    for name in BASELINES if period > 1 else ("naive", "holt-winters"):
        with suppress(InputError):
            tables[name] = baseline_forecast(y, name, horizon, period=period)
    return tables


def _random_walk(values: FloatArray, horizon: int, period: int) -> tuple[FloatArray, FloatArray]:
    """Repeat each season's last observed value. The variance grows with the number of cycles since it."""
    seen = np.flatnonzero(~np.isnan(values))
    latest = np.full(period, -1)
    np.maximum.at(latest, seen % period, seen)
    changes = observed(values[period:] - values[:-period])
    if latest.min() < 0 or not len(changes):
        need = "two values in a row" if period == 1 else f"a value in each of the {period} seasons, and one repeat"
        raise InputError(f"This naive forecast needs {need}. Add data, or choose a shorter period.")
    future = len(values) + np.arange(horizon)
    source = latest[future % period]
    size = np.abs(changes).max() or 1.0
    return values[source], size * np.sqrt(np.mean((changes / size) ** 2) * (future - source) / period)
