"""Finding the seasonal period, and laying a series out by season."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from engine import limits
from engine.arrays import FloatArray, as_series
from engine.errors import InputError, whole_number
from engine.identification.samples import is_constant, observed, standardised, trimmed
from engine.timeline import align, time_label

RECENT_VALUES = 5_000
MIN_CYCLES = 3
SHORT_LAGS = 2
# A BIC this much lower is "very strong" evidence on Kass and Raftery's scale.
BIC_MARGIN = 10

# Each: a calendar field that may repeat with the period, and the format of a season's name.
_CALENDAR_CYCLES = (("%m", "%b"), ("%u", "%a"), ("%H%M", "%H:%M"), ("%u%H%M", "%a %H:%M"), ("%M%S", "%M:%S"))


def detect_period(y: Any) -> int:
    """The calendar's period; failing that, one that the data show beyond doubt; else 1."""
    window = align(y)
    if window.timeline.period > 1 or window.timeline.frequency.months >= 12:
        return window.timeline.period  # a cycle of several years keeps no fixed timetable
    return _period_in(trimmed(window.y.to_numpy())[-RECENT_VALUES:])


def _period_in(values: FloatArray) -> int:
    """The period whose seasonal means most improve, by BIC, on a short autoregression with a trend.

    The autoregression absorbs wandering and irregular cycles, which a periodogram or ACF peak mistakes for seasons.
    """
    if len(observed(values)) < 16 or is_constant(values):
        return 1
    if np.nanmin(values) > 0:
        values = np.log(values / np.nanmax(values))  # a season that grows with the level becomes a fixed one
    lagged = sliding_window_view(standardised(values, "A period", 16)[0], SHORT_LAGS + 1)
    columns = np.column_stack([np.linspace(-1, 1, len(lagged)), lagged])
    positions = np.flatnonzero(~np.isnan(columns).any(axis=1))
    columns, n = columns[positions], len(positions)
    if n < 12:
        return 1
    total = columns.T @ columns
    scores = []
    for period in range(1, min(n // MIN_CYCLES, limits.MAX_PERIOD) + 1):
        season = positions % period
        sums = np.array([np.bincount(season, column) for column in columns.T])
        within = total - sums / np.maximum(np.bincount(season), 1) @ sums.T
        # The ridge keeps an exact pattern solvable; the last pivot is then the unexplained sum of squares.
        unexplained = np.linalg.cholesky(within + 1e-10 * n * np.eye(len(total)))[-1, -1] ** 2
        scores.append(n * np.log(unexplained) + period * np.log(n) * n / (n - period - len(total) + 1))
    best = int(np.argmin(scores))
    return best + 1 if scores[best] < scores[0] - BIC_MARGIN else 1


def seasonal_table(y: Any, period: int, *, cycles: int = 60) -> pd.DataFrame:
    """The latest `cycles` cycles, one a row, with one column a season: the lines of a seasonal plot.

    Where the period is the calendar's, a row starts with January, Monday or midnight.
    """
    y = as_series(y)
    period = whole_number(period, "The seasonal period", 1, limits.MAX_PERIOD)
    cycles = whole_number(cycles, "The number of cycles", 1, limits.MAX_OBSERVATIONS)
    if not 1 < period < len(y):
        raise InputError(
            f"A seasonal plot needs a period of 2 or more that is shorter than the series ({len(y):,} values). "
            "Set the period, such as 12 for months."
        )
    names, first = _seasons(y.index, period)
    before = -first % period
    padded = np.pad(y.to_numpy(), (before, -(before + len(y)) % period), constant_values=np.nan)
    rows = padded.reshape(-1, period)
    starts = np.maximum(np.arange(len(rows)) * period - before, 0)[-cycles:]
    labels = [time_label(y.index, int(start)) for start in starts]
    if isinstance(y.index, pd.DatetimeIndex) and names[0] in ("Jan", "Q1"):
        labels = [str(year) for year in y.index[starts].year]
    return pd.DataFrame(rows[-cycles:], pd.Index(labels, name="cycle"), pd.Index(names, name="season"))


def _seasons(index: pd.Index, period: int) -> tuple[list[str], int]:
    """The seasons' names in order, and the position at which the first of them first falls."""
    if isinstance(index, pd.DatetimeIndex):
        for field, name in _CALENDAR_CYCLES:
            keys = list(index[: 2 * period].strftime(field))
            if len(set(keys[:period])) == period and keys[period:] == keys[: len(keys) - period]:
                first = keys.index(min(keys))
                if field == "%m" and period == 4:
                    return ["Q1", "Q2", "Q3", "Q4"], first
                names = list(index[:period].strftime(name))
                return names[first:] + names[:first], first
    return [str(season) for season in range(1, period + 1)], 0
