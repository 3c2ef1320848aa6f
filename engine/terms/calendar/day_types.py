"""A country's days, each sorted into one type: a holiday, a day beside one, or an ordinary day."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from engine.arrays import BoolArray
from engine.terms.calendar.countries import Holiday, check_covered, year_of_holidays
from engine.terms.calendar.days import WEEKDAY_NAMES, Dates, weekday_of

Names = NDArray[np.str_]
_DECEMBER = 11


@dataclass(frozen=True, eq=False)
class DayTypes:
    """A row for every day of some whole years. `names` is empty where a day is no holiday.

    `related` marks the days that holidays affect, other than the holidays on working days. No day is in two of them.
    """

    days: Dates
    names: Names
    is_in_lieu: BoolArray
    is_weekend: BoolArray
    related: dict[str, BoolArray]

    def rows(self, days: Dates) -> NDArray[np.int64]:
        return (days - self.days[0]).astype(np.int64)


@lru_cache(maxsize=32)
def day_types(code: str, first_year: int, last_year: int, only: tuple[str, ...] = ()) -> DayTypes:
    """With a year more on each side, since a holiday affects the days beside it."""
    check_covered(code, first_year, last_year)
    days = np.arange(np.datetime64(first_year - 1971, "Y"), np.datetime64(last_year - 1968, "Y"), dtype="M8[D]")
    years, weekdays = days.astype("M8[Y]").astype(np.int64) + 1970, weekday_of(days)
    is_weekend, is_worked = np.zeros(len(days), bool), np.zeros(len(days), bool)
    found: dict[int, Holiday] = {}
    for number in range(first_year - 1, last_year + 2):
        if (year := year_of_holidays(code, number)) is None:
            continue
        is_weekend |= (years == number) & np.isin(weekdays, year.weekend)
        is_worked |= np.isin(days, np.array(year.worked, "M8[D]"))
        # Where two share a day, it goes to the one whose own day it is.
        for holiday in sorted(year.holidays, key=lambda holiday: holiday.is_in_lieu):
            if not only or holiday.name in only:
                found.setdefault(int((np.datetime64(holiday.day) - days[0]).astype(np.int64)), holiday)
    names = np.array([found[row].name if row in found else "" for row in range(len(days))])
    is_in_lieu = np.isin(np.arange(len(days)), [row for row, holiday in found.items() if holiday.is_in_lieu])
    return DayTypes(days, names, is_in_lieu, is_weekend, _related(days, names != "", is_weekend, is_worked))


def _related(days: Dates, is_holiday: BoolArray, is_weekend: BoolArray, is_worked: BoolArray) -> dict[str, BoolArray]:
    is_off = is_holiday | (is_weekend & ~is_worked)
    is_lost = is_holiday & ~is_weekend
    # A break is a run of days off that includes a holiday on a working day.
    run = np.cumsum(~is_off)
    in_break = is_off & (np.bincount(run, is_lost) > 0)[run]
    months = days.astype("M8[M]")
    december = np.where(months.astype(np.int64) % 12 == _DECEMBER, (days - months).astype(np.int64) + 1, 0)
    december *= is_holiday[december == 25].any()
    weekdays = weekday_of(days)
    in_order = {
        **{f"holiday on a {name}": is_holiday & is_weekend & (weekdays == k) for k, name in enumerate(WEEKDAY_NAMES)},
        "Christmas Eve": december == 24,
        "26 to 31 December": (december >= 26) & ~is_off,
        "working day at a weekend": is_worked,
        "bridge day": ~is_off & np.roll(is_off, 1) & np.roll(is_off, -1) & (np.roll(is_lost, 1) | np.roll(is_lost, -1)),
        "day before a holiday": ~is_off & np.roll(in_break, -1),
        "day after a holiday": ~is_off & np.roll(in_break, 1),
        "long weekend": in_break,
    }
    taken, related = is_lost.copy(), {}
    for name, marked in in_order.items():
        related[name] = marked & ~taken
        taken |= marked
    return related
