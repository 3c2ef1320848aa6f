"""The stretch of time that the options `start` and `end` leave."""

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, IntArray
from engine.errors import InputError
from engine.reading.options import ReadOptions
from engine.reading.times.dates import candidate_dates
from engine.reading.times.periods import MONTHS_IN, Span
from engine.timeline.grid import DAY


def inside_range(times: IntArray, dated: bool, options: ReadOptions) -> BoolArray:
    """Which times, or which observations' numbers, lie from `start` to `end`."""
    inside = np.ones(len(times), bool)
    if options.start is not None:
        inside &= times >= _bounds(options.start, dated)[0]
    if options.end is not None:
        inside &= times <= _bounds(options.end, dated)[1]
    if not inside.any():
        raise InputError("No rows lie between the start and the end that were chosen. Widen the range.")
    return inside


def _bounds(text: str, dated: bool) -> tuple[int, int]:
    """The first and last moments of a written time, or an observation's number twice."""
    try:
        if not dated:
            return (number := int(text.lower().removeprefix("observation").replace(",", ""))), number
        if date := candidate_dates(text).get(""):
            first = pd.Timestamp(*date[:3]).as_unit("us")
            days = {Span.DAY: 1, Span.WEEK: 7}.get(date.span, 0)
            months = MONTHS_IN.get(date.span, 0)
            after = first + pd.DateOffset(months=months, days=days)
        else:
            first = pd.Timestamp(text).tz_localize(None).as_unit("us")
            after = first + pd.Timedelta(DAY if ":" not in text else 1, "us")
        return int(first.asm8.view(np.int64)), int(after.as_unit("us").asm8.view(np.int64)) - 1
    except (ValueError, OverflowError, AttributeError) as error:
        example = "a date such as 1990 or 1990-03-15" if dated else "an observation's number, since there are no dates"
        raise InputError(f"'{text}' cannot start or end the range. Give {example}.") from error
