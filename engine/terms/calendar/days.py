"""What the calendar terms share: the days that each step covers, on the series' own clock."""

from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.terms.term import Term
from engine.timeline import Timeline
from engine.timeline.frequency import DAY_SECONDS

Dates = NDArray[np.datetime64]
Resolution = Literal["hours", "days", "weeks", "months"]
WeekLabel = Literal["first", "last"] | None

WEEKDAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_FRIDAY = 4


class CalendarTerm(Term):
    """A term for `Model(calendar=...)`. It needs dates, and extends itself into the future."""

    group = "calendar"

    def occasions(self, timeline: Timeline, start: int, stop: int) -> list[tuple[int, str]]:
        """The named days among these steps, each with its step counted from `start`."""
        return []


class StepDays(NamedTuple):
    """Each step's first day, and the day after its last. A step of under a day has the day on which it begins."""

    first: Dates
    stop: Dates

    @property
    def years(self) -> tuple[int, int]:
        """The first and last year that the steps touch."""
        return year_of(self.first[0]), year_of(self.stop[-1] - 1)

    def occurrences(self, days: Dates) -> FloatArray:
        """How many of these days, which are in order, fall in each step."""
        return (np.searchsorted(days, self.stop) - np.searchsorted(days, self.first)).astype(np.float64)

    def holding(self, day: np.datetime64) -> range:
        """The steps in which a day falls."""
        return range(np.searchsorted(self.stop, day, "right"), np.searchsorted(self.first, day, "right"))

    def share(self, anchors: Dates, start: int, stop: int) -> FloatArray:
        """The share of the days from `start` to `stop` days after each anchor that falls in each step."""
        return self.occurrences(np.sort((anchors[:, None] + np.arange(start, stop)).ravel())) / (stop - start)


def resolution(timeline: Timeline) -> Resolution | None:
    """How finely the steps divide the calendar. None for an undated series, and for steps longer than a quarter."""
    months, seconds, _ = timeline.frequency
    if timeline.times is None or months > 3 or seconds > 92 * DAY_SECONDS:
        return None
    if months >= 1:
        return "months"
    if months or seconds > DAY_SECONDS:
        return "weeks"
    return "hours" if 0 < seconds < DAY_SECONDS else "days"


def require_dates(timeline: Timeline, subject: str) -> None:
    if timeline.times is None:
        raise InputError(f"The series has no dates, so {subject} cannot be placed. Give it dates, or drop the term.")


def require_months(timeline: Timeline, subject: str) -> None:
    require_dates(timeline, subject)
    if resolution(timeline) != "months":
        raise InputError(
            f"The steps of this series are not months or quarters, so it cannot use {subject}. "
            "Drop the term. For weeks, days or hours, use a country's holidays."
        )


def step_days(timeline: Timeline, start: int, stop: int, week_label: WeekLabel = None) -> StepDays:
    first = timeline.spans(start, stop).to_numpy().astype("M8[D]")
    months, seconds, _ = timeline.frequency
    if months >= 1:
        return StepDays(first, (first.astype("M8[M]") + int(months)).astype("M8[D]"))
    if months:
        month = first.astype("M8[M]")
        middle, day = month.astype("M8[D]") + 15, first - month.astype("M8[D]")
        is_early = day < np.timedelta64(14 if timeline.times is not None and 1 in timeline.times[:2].day else 20, "D")
        ends = np.where(is_early, middle, (month + 1).astype("M8[D]"))
        return StepDays(np.where(is_early, month.astype("M8[D]"), middle), ends)
    length = max(round(seconds / DAY_SECONDS), 1)
    if has_week_labels(timeline) and (week_label or usual_week_label(timeline)) == "last":
        first = first - (length - 1)
    return StepDays(first, first + length)


def has_week_labels(timeline: Timeline) -> bool:
    """Whether each step is whole weeks under one date, which may be its first day or its last."""
    weeks = timeline.frequency.seconds / (7 * DAY_SECONDS)
    return weeks >= 1 and weeks.is_integer() and not isinstance(timeline.index, pd.PeriodIndex)


def usual_week_label(timeline: Timeline) -> Literal["first", "last"]:
    """A Friday, Saturday or Sunday mostly ends the week that it labels."""
    assert timeline.times is not None
    return "last" if np.bincount(timeline.times[:25].day_of_week).argmax() >= _FRIDAY else "first"


def checked_week_label(value: Any) -> None:
    if not (value is None or (isinstance(value, str) and value in ("first", "last"))):
        raise InputError(f"week_label must be 'first', 'last' or None, not {value!r}.")


def year_of(day: np.datetime64) -> int:
    return int(day.astype("M8[Y]").astype(np.int64)) + 1970


def weekday_of(days: Dates) -> NDArray[np.int64]:
    """Monday is 0."""
    return (days.astype(np.int64) + 3) % 7
