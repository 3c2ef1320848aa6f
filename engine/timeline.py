"""What an index says about time: its step, its seasons, its labels and its continuation."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.errors import InputError

MONTH_NAMES = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
DAY = 86_400
_YEAR_DAYS = 365.25
_SAMPLE = 500  # the latest times, which are enough to find the step of an index that does not state one
_MONTHS_IN = {"Month": 1, "Quarter": 3, "HalfYear": 6, "Year": 12}


class _Step(NamedTuple):
    """One step of a grid: so many months, or so many seconds, or one of so many working days a week."""

    months: float = 0
    seconds: float = 0
    working_days: int = 0


def future_index(index: pd.Index, steps: int) -> pd.Index:
    """The next steps on the same grid. An index with no order of its own is continued by position."""
    if isinstance(index, pd.PeriodIndex) and len(index):
        return pd.period_range(index[-1] + 1, periods=steps, name=index.name)
    if (offset := _offset(index)) is not None:
        try:
            return pd.date_range(index[-1] + offset, periods=steps, freq=offset, name=index.name, unit=index.unit)
        except (OverflowError, ValueError, NotImplementedError) as error:
            raise InputError(f"{steps:,} steps ahead is past the last date that can be held. Ask for fewer.") from error
    if isinstance(index, pd.RangeIndex):
        start = index.start + len(index) * index.step
        return pd.RangeIndex(start, start + steps * index.step, index.step, name=index.name)
    if index.dtype.kind in "iufm" and len(index) > 1 and not index.hasnans:
        times = index.to_numpy()[-_SAMPLE:]
        if (times[1:] > times[:-1]).all():
            gaps = np.sort(np.diff(times))
            return pd.Index(times[-1] + gaps[(len(gaps) - 1) // 2] * np.arange(1, steps + 1), name=index.name)
    return pd.RangeIndex(len(index), len(index) + steps)


def time_label(index: pd.Index, position: int) -> str:
    """One time in words, as precise as the grid: "1899", "2020 Q1", "March 2020" or "observation 17"."""
    time = index[position]
    if isinstance(time, pd.Period):
        if _step(index).months == 3:
            return f"{time.qyear} Q{time.quarter}"
        time = time.to_timestamp()
    if not isinstance(time, pd.Timestamp):
        counts_from_zero = isinstance(index, pd.RangeIndex) and index.step == 1 and 0 <= index.start < 1000
        if counts_from_zero:
            return f"observation {time + 1:,}"
        if index.dtype.kind in "iu" and 1000 <= index[0] <= index[-1] <= 2500:
            return str(time)
        return f"observation {position % len(index) + 1:,}"
    step = _step(index)
    if step.months >= 12:
        return str(time.year)
    if step.months == 6:
        return f"{time.year} H{(time.month + 5) // 6}"
    if step.months == 3:
        return f"{time.year} Q{time.quarter}"
    month = f"{MONTH_NAMES[time.month - 1]} {time.year}"
    if step.months >= 1:
        return month
    if not 0 < step.seconds < DAY:
        return f"{time.day} {month}"
    clock = time.time().isoformat("minutes" if step.seconds % 60 == 0 else "auto")
    return f"{time.day} {month} {clock}"


def natural_periods(index: pd.Index) -> tuple[float, ...]:
    """The calendar's cycles in steps, shortest first: (12,) for months, (24, 168) for hours, () for years."""
    step = _step(index)
    if step.months:
        cycles = [12 / step.months]
    elif step.working_days:
        cycles = [step.working_days, _YEAR_DAYS * step.working_days / 7]
    elif step.seconds:
        spans = (60, 3_600, DAY, 7 * DAY, _YEAR_DAYS * DAY)
        shortest = 0 if step.seconds < 60 else 1 if step.seconds < 300 else 2
        cycles = [span / step.seconds for span in spans[shortest:]]
    else:
        cycles = []
    return tuple(int(cycle) if cycle == int(cycle) else round(cycle, 2) for cycle in cycles if cycle >= 2)[:2]


def default_period(index: pd.Index) -> int:
    """The seasonal period to try first: the shortest of the calendar's cycles, or 1 where there is none."""
    periods = natural_periods(index)
    return round(periods[0]) if periods else 1


def frequency_name(index: pd.Index) -> str:
    """The step in words: "monthly", "business days", "every 15 minutes", or "undated"."""
    step = _step(index)
    if step.working_days:
        return "business days" if step.working_days == 5 else f"{step.working_days} days a week"
    if step.months:
        named = {0.5: "twice a month", 1: "monthly", 3: "quarterly", 6: "half-yearly", 12: "yearly"}
        length = f"{step.months / 12:g} years" if step.months % 12 == 0 else f"{step.months:g} months"
        return named.get(step.months, f"every {length}")
    if not step.seconds:
        return "undated"
    named = {7 * DAY: "weekly", DAY: "daily", 3_600: "hourly", 1_800: "half-hourly", 60: "every minute"}
    units = {"weeks": 7 * DAY, "days": DAY, "hours": 3_600, "minutes": 60}
    unit = next((name for name, size in units.items() if step.seconds % size == 0), "seconds")
    length = "second" if step.seconds == 1 else f"{step.seconds / units.get(unit, 1):g} {unit}"
    return named.get(step.seconds, f"every {length}")


def working_week(weekdays: list[int]) -> pd.DateOffset:
    """The step from one of these weekdays (Monday is 0) to the next."""
    if len(weekdays) == 7:
        return pd.offsets.Day()
    if weekdays == [0, 1, 2, 3, 4]:
        return pd.offsets.BusinessDay()
    return pd.offsets.CustomBusinessDay(weekmask=" ".join(WEEKDAYS[day] for day in weekdays))


def _step(index: pd.Index) -> _Step:
    offset = index.freq if isinstance(index, pd.PeriodIndex) else _offset(index)
    if offset is None:
        return _Step()
    kind, count = type(offset).__name__, abs(offset.n)
    if kind.startswith("SemiMonth"):
        return _Step(months=count / 2)
    if kind == "DateOffset":
        return _Step(months=offset.kwds.get("months", 0) + 12 * offset.kwds.get("years", 0))
    for word, months in _MONTHS_IN.items():
        if word in kind:
            return _Step(months=months * count)
    if isinstance(offset, pd.offsets.CustomBusinessDay):
        return _Step(working_days=int(offset.calendar.weekmask.sum()))
    if isinstance(offset, pd.offsets.BusinessDay):
        return _Step(working_days=5)
    if isinstance(offset, pd.offsets.Tick):
        return _Step(seconds=abs(offset.nanos) / 1e9)
    return _Step(seconds=count * {"Week": 7 * DAY, "Day": DAY}.get(kind, 3_600 if "Hour" in kind else 0))


def _offset(index: pd.Index) -> pd.DateOffset | None:
    """The index's own frequency, or else the commonest step between its latest times."""
    if not isinstance(index, pd.DatetimeIndex) or not len(index):
        return None
    if index.freq is not None:
        return index.freq
    times = index[-_SAMPLE:]
    if len(times) < 2 or not (times[1:] > times[:-1]).all():
        return None
    clock = times.tz_localize(None)
    if len(set(clock - clock.normalize())) > 1:
        return pd.tseries.frequencies.to_offset(_commonest(times[1:] - times[:-1]))
    days = _commonest(clock[1:] - clock[:-1]).days
    months = int(_commonest(np.diff(clock.year * 12 + clock.month)))
    if days >= 28 and months and (clock.day.nunique() == 1 or clock.day_of_week.nunique() > 1):
        if clock.is_month_start.all():
            return pd.offsets.MonthBegin(months)
        return pd.offsets.MonthEnd(months) if clock.is_month_end.all() else pd.DateOffset(months=months)
    if days == 1 and (clock[-1] - clock[0]).days >= 7:
        weekdays = sorted(set(clock.day_of_week))
        return working_week(weekdays if len(times) >= 14 or weekdays == [0, 1, 2, 3, 4] else list(range(7)))
    return pd.offsets.Day(days)


def _commonest(steps: pd.Index | np.ndarray) -> pd.Timedelta:
    return pd.Series(steps).mode().iloc[0]
