"""Holidays that move between months or quarters, such as Chinese New Year and Diwali."""

from functools import lru_cache

import numpy as np

from engine.arrays import FloatArray
from engine.terms.calendar.countries import check_covered, year_of_holidays
from engine.terms.calendar.days import Dates, StepDays

SPELL_DAYS = 15  # before a holiday, and from it on
_MIN_RANGE_DAYS = 15  # more than a holiday on a fixed weekday of a month moves
_REFERENCE_YEARS = (2012, 2030)  # one lunar cycle of 19 years
_SAME_FEAST_DAYS = 10


@lru_cache(maxsize=64)
def first_days(code: str, first_year: int, last_year: int) -> dict[str, Dates]:
    """The day on which each holiday begins, each time that it comes round."""
    days: dict[str, list[np.datetime64]] = {}
    for number in range(first_year, last_year + 1):
        year = year_of_holidays(code, number)
        for holiday in year.holidays if year else ():
            own, day = days.setdefault(holiday.name, []), np.datetime64(holiday.day)
            if not holiday.is_in_lieu and not (own and day - own[-1] < np.timedelta64(_SAME_FEAST_DAYS, "D")):
                own.append(day)
    return {name: np.array(own, "M8[D]") for name, own in days.items() if own}


@lru_cache(maxsize=64)
def moving_holidays(code: str) -> tuple[str, ...]:
    """Of holidays that keep a few days apart, as Good Friday and Easter Monday do, only the first."""
    moving: dict[str, Dates] = {}
    for name, days in first_days(code, *_REFERENCE_YEARS).items():
        is_yearly = len(days) >= _REFERENCE_YEARS[1] - _REFERENCE_YEARS[0]
        moves = np.ptp((days - days.astype("M8[Y]")).astype(np.int64)) >= _MIN_RANGE_DAYS
        if is_yearly and moves and not any(_distance(days, other) <= _SAME_FEAST_DAYS for other in moving.values()):
            moving[name] = days
    return tuple(moving)


def moving_columns(code: str, names: tuple[str, ...], days: StepDays) -> dict[str, FloatArray]:
    """The shares of the spell before each holiday, and of the spell that it begins, that fall in each step."""
    first, last = days.years
    check_covered(code, first, last)
    known, columns = first_days(code, first - 1, last + 1), {}
    for name in names or moving_holidays(code):
        anchors = known.get(name, np.array([], "M8[D]"))
        columns[f"before {name}"] = days.share(anchors, -SPELL_DAYS, 0)
        columns[f"from {name}"] = days.share(anchors, 0, SPELL_DAYS)
    return columns


def _distance(days: Dates, others: Dates) -> int:
    return int(np.abs((days[:, None] - others).astype(np.int64)).min(axis=1).max())
