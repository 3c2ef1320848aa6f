"""Steps as plain values that can be saved: ISO text for a date, and a number from 1 for an undated observation."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from engine.arrays import IntArray
from engine.timeline import timeline_of
from engine.timeline.continuation import locate

Time = str | int


def times_of(index: pd.Index, skipped: int = 0) -> tuple[Time, ...]:
    """`skipped` counts the observations of an undated file that come before its series."""
    if isinstance(index, pd.DatetimeIndex):
        return tuple(time.isoformat().removesuffix("T00:00:00") for time in index)
    return tuple(int(row) + skipped + 1 for row in index)


def as_index(times: Sequence[Time], like: pd.Index, skipped: int = 0) -> pd.Index:
    if not isinstance(like, pd.DatetimeIndex):
        return pd.Index(np.array(times, np.int64) - skipped - 1)
    dates = pd.DatetimeIndex(pd.to_datetime(list(times), format="ISO8601", utc=like.tz is not None))
    return (dates if like.tz is None else dates.tz_convert(like.tz)).as_unit(like.unit)


def positions_in(index: pd.Index, rows: pd.Index) -> IntArray:
    """The step of each row on the index's timeline, past or future. It is negative where there is none."""
    if not isinstance(rows, pd.DatetimeIndex) or rows.empty:
        return np.asarray(rows, np.int64)
    positions, is_open = locate(timeline_of(index), rows)
    return np.where(is_open, positions, -1)
