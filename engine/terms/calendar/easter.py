"""The days before Easter, which fall in March in some years and in April in others."""

from dataclasses import dataclass

import numpy as np
from dateutil.easter import easter

from engine.arrays import FloatArray
from engine.errors import InputError, whole_number
from engine.terms.calendar.days import CalendarTerm, Dates, require_dates, resolution, step_days
from engine.terms.term import Steps
from engine.timeline import Timeline

MAX_DAYS = 25
FIRST_YEAR, LAST_YEAR = 1583, 4099  # of the Gregorian rule as dateutil computes it


@dataclass(frozen=True)
class Easter(CalendarTerm):
    """The share of the days before Western Easter Sunday that falls in each step, for `Model(calendar=...)`.

    Args:
        days: How many days before Easter Sunday the effect lasts, from 1 to 25.

    Example:
        >>> import boxjenkins as bj
        >>> model = bj.Model((0, 1, 1), (0, 1, 1), 12, "log", calendar=(bj.Easter(1),))
        >>> round(float(bj.fit(bj.example("air_passengers"), model).coefficients.loc["Easter[1]", "estimate"]), 2)
        0.02
    """

    days: int = 8

    def __post_init__(self) -> None:
        object.__setattr__(self, "days", whole_number(self.days, "The number of days before Easter", 1, MAX_DAYS))

    def label(self, timeline: Timeline) -> str:
        return "Easter effect"

    def columns(self, steps: Steps) -> dict[str, FloatArray]:
        require_dates(steps.timeline, "Easter")
        if resolution(steps.timeline) is None:
            raise InputError("Easter never moves between steps that are longer than a quarter. Drop the term.")
        days = step_days(steps.timeline, steps.start, steps.stop)
        first, last = days.years
        if first < FIRST_YEAR or last > LAST_YEAR:
            raise InputError(
                f"Easter is known from {FIRST_YEAR} to {LAST_YEAR}, and these dates run from {first} to {last}. "
                "Narrow the dates, or drop the term."
            )
        return {f"Easter[{self.days}]": days.share(_sundays(first, last), -self.days, 0)}

    def occasions(self, timeline: Timeline, start: int, stop: int) -> list[tuple[int, str]]:
        days = step_days(timeline, start, stop)
        return [(step, "Easter") for sunday in _sundays(*days.years) for step in days.holding(sunday)]


def _sundays(first: int, last: int) -> Dates:
    return np.array([easter(year) for year in range(first, last + 1)], "M8[D]")
