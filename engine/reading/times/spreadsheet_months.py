"""Months that a spreadsheet has turned into days."""

from dataclasses import replace

import numpy as np

from engine.reading.times.periods import Span
from engine.reading.times.timestamps import Times, from_calendar
from engine.timeline.grid import DAY, day_of_month, months_of

_MIN_ROWS = 14  # enough to pass the end of a year, where the true reading shows


def restore_months(times: Times) -> Times:
    """Undo two common slips, if the rows then run on by one month each."""
    values = times.values[times.valid]
    if len(values) < _MIN_ROWS or times.span != Span.DAY or (values % DAY).any():
        return times
    ordered, _, full, _, _ = times.regularity
    if ordered == 1 and full > 0.1:
        return times
    years, months = np.divmod(months_of(values) + 1970 * 12, 12)
    days = day_of_month(values)
    if not months.any() and days.max() == 12:  # 01/02/1990 read month first
        restored, note = from_calendar(years, days, 1)[0], "took the days of each January to be its year's months"
    else:  # Feb-03 read as 3 February of the year in which the file was opened
        years = np.where(years == years.max(), 2000 + days, years)
        restored, note = from_calendar(years, months + 1, 1)[0], "took the days to be two-digit years"
    if set(np.unique(np.diff(months_of(restored))).tolist()) not in ({1}, {-1}):
        return times
    values = times.values.copy()
    values[times.valid] = restored
    return replace(times, values=values, spans=np.full(len(values), Span.MONTH)).noting(note)
