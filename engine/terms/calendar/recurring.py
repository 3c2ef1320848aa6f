"""The caller's own recurring dates, such as promotions or closures."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, FloatArray
from engine.errors import InputError
from engine.terms.calendar.days import (
    CalendarTerm,
    Dates,
    WeekLabel,
    checked_week_label,
    require_dates,
    step_days,
)
from engine.terms.term import Steps
from engine.timeline import Timeline

MAX_DATES = 2_000
MAX_NAME_LENGTH = 80
_ISO = re.compile(r"\d{4}(-\d\d){0,2}", re.ASCII)


@dataclass(frozen=True)
class RecurringDates(CalendarTerm):
    """Dates of your own that share one effect, such as promotions or closures, for `Model(calendar=...)`.

    Its column is 1 at every step that holds one of the days. List the future ones too, and forecasts allow for them.

    Args:
        name: The name of its coefficient.
        dates: Days such as "2024-03-16" or Timestamps, months such as "2024-03", or ranges such as
            "2024-03-16/2024-03-18", which include both ends.
        week_label: For weekly data, as in `Holidays`.

    Example:
        >>> import boxjenkins as bj
        >>> strikes = bj.RecurringDates("strike", ["1954-02", "1960-03"])
        >>> model = bj.Model((0, 1, 1), (0, 1, 1), 12, "log", calendar=(strikes,))
        >>> round(float(bj.fit(bj.example("air_passengers"), model).coefficients.loc["strike", "estimate"]), 1)
        -0.1
    """

    name: str
    dates: tuple[str, ...]
    week_label: WeekLabel = None

    is_effect = True

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and self.name.strip() and len(self.name) <= MAX_NAME_LENGTH):
            raise InputError(f"Give the dates a name of 1 to {MAX_NAME_LENGTH} characters, such as 'promotion'.")
        if isinstance(self.dates, str) or not isinstance(self.dates, Iterable):
            raise InputError(f"The dates of {self.name!r} must be a list, such as ['2024-03-16', '2024-09-14'].")
        dates = tuple(sorted({_checked(date) for date in self.dates}))
        if not 1 <= len(dates) <= MAX_DATES:
            raise InputError(f"{self.name!r} has {len(dates):,} dates. Give from 1 to {MAX_DATES:,} dates or ranges.")
        checked_week_label(self.week_label)
        object.__setattr__(self, "dates", dates)

    def label(self, timeline: Timeline) -> str:
        return self.name

    def columns(self, steps: Steps) -> dict[str, FloatArray]:
        require_dates(steps.timeline, repr(self.name))
        return {self.name: self._is_held(steps.timeline, steps.start, steps.stop).astype(np.float64)}

    def occasions(self, timeline: Timeline, start: int, stop: int) -> list[tuple[int, str]]:
        return [(step, self.name) for step in np.flatnonzero(self._is_held(timeline, start, stop)).tolist()]

    def _is_held(self, timeline: Timeline, start: int, stop: int) -> BoolArray:
        days = step_days(timeline, start, stop, self.week_label)
        firsts, stops = _ends(self.dates)
        begun, over = np.searchsorted(firsts, days.stop), np.searchsorted(stops, days.first, side="right")
        return begun > over


@lru_cache(maxsize=32)
def _ends(dates: tuple[str, ...]) -> tuple[Dates, Dates]:
    """The ranges' first days and the days after their last, each in order."""
    firsts, stops = np.sort(np.array([_span(date) for date in dates]), axis=0).T
    return firsts, stops


def _span(text: str) -> tuple[np.datetime64, np.datetime64]:
    first, _, last = text.partition("/")
    return np.datetime64(first).astype("M8[D]"), (np.datetime64(last or first) + 1).astype("M8[D]")


def _checked(date: Any) -> str:
    """As text, which can be saved and compared."""
    if isinstance(date, pd.Period):
        first, last = date.start_time.date(), date.end_time.date()
        return str(first) if first == last else f"{first}/{last}"
    if isinstance(date, datetime.date | np.datetime64) and not pd.isna(date):
        return str(pd.Timestamp(date).date())
    try:
        if isinstance(date, str) and all(_ISO.fullmatch(end) for end in date.split("/", 1)):
            first, stop = _span(date)
            if first < stop:
                return str(date)
    except ValueError:
        pass
    raise InputError(
        f"{date!r} is not a date or a range of dates. Put the year first, as in '2024-03-16', '2024-03' or "
        "'2024-03-16/2024-03-18', with the earlier date first."
    )
