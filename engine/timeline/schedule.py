"""The rule that generates a series' dates, and finding it from the dates."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import tzinfo
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import BoolArray, IntArray
from engine.timeline.dates import wall_clock
from engine.timeline.frequency import DAY_SECONDS, Frequency
from engine.timeline.grid import (
    DAY,
    HOUR,
    ClockGrid,
    MonthGrid,
    day_of_month,
    infer_grid,
    microseconds,
    months_of,
    working_week,
)
from engine.timeline.opening_times import OpeningTimes, opening_times

# Dates lie on a grid only if this share of them are one step after the last. Any dates lie on a fine enough one.
MIN_ADJACENT = 1 / 3
MAX_STEPS_A_DATE = 200
MAX_SLOTS = 6 * limits.MAX_OBSERVATIONS  # closed ones included
_RECENT = 48  # dates, which decide the day of the month


@dataclass(frozen=True, eq=False)
class Schedule:
    """Slot k is k offsets from the anchor. The open slots are the steps. With a `zone`, they follow its wall clock."""

    offset: pd.DateOffset
    anchor: pd.Timestamp
    opening: OpeningTimes | None = None
    zone: tzinfo | None = None

    @property
    def frequency(self) -> Frequency:
        return Frequency.of(self.offset)

    def slots(self, first: int, count: int) -> pd.DatetimeIndex:
        if type(self.offset) is pd.DateOffset and self.anchor.day > 28:  # adding up steps would stick at the 28th
            return pd.DatetimeIndex([self.anchor + self.offset * k for k in range(first, first + count)])
        start = self.anchor + self.offset * first if first else self.anchor
        return pd.date_range(start, periods=count, freq=self.offset, unit=self.anchor.unit)

    def steps(self, first: int, count: int) -> pd.DatetimeIndex:
        """So many open slots, from slot `first` on."""
        if self.opening is None:
            return self.localised(self.slots(first, count))
        cycles = count // int(self.opening.is_open.sum()) + 2
        times = self.slots(first, cycles * len(self.opening.is_open))
        return self.localised(times[self.opening.include(times)][:count])

    def steps_before(self, slot: int, count: int) -> pd.DatetimeIndex:
        """So many open slots, up to the one before `slot`."""
        if self.opening is None:
            return self.steps(slot - count, count)
        slots = (count // int(self.opening.is_open.sum()) + 2) * len(self.opening.is_open)
        times = self.slots(slot - slots, slots)
        return self.localised(times[self.opening.include(times)][-count:])

    def localised(self, times: pd.DatetimeIndex) -> pd.DatetimeIndex:
        if self.zone is None:
            return times
        return times.tz_localize(self.zone, ambiguous=np.zeros(len(times), bool), nonexistent="shift_forward")


class Placement(NamedTuple):
    """`steps` are the grid's open times, and `next_slot` follows them. A closed date has the next step's position."""

    schedule: Schedule
    next_slot: int
    steps: pd.DatetimeIndex
    positions: IntArray
    is_open: BoolArray


Placing = Callable[[pd.DatetimeIndex, BoolArray], Placement | None]


def place(times: pd.DatetimeIndex, observed: BoolArray) -> Placement | None:
    """Sorted, distinct times on the first grid that suits them, or None if there is none."""
    if len(times) < 2 or not np.diff(microseconds(times)).all():
        return None
    for schedule, slots in _candidates(times):
        span = int(slots[-1] - slots[0]) + 1
        if not np.diff(slots).all() or span > min(MAX_SLOTS, MAX_STEPS_A_DATE * len(times)):
            continue
        placement = _placed(schedule, slots, observed)
        adjacent = np.diff(placement.positions[placement.is_open]) == 1
        if adjacent.sum() >= MIN_ADJACENT * len(adjacent) and len(placement.steps) <= limits.MAX_OBSERVATIONS:
            return placement
    return None


def _placed(schedule: Schedule, slots: IntArray, observed: BoolArray) -> Placement:
    first, last = int(slots[0]), int(slots[-1])
    grid, slots = schedule.slots(first, last - first + 1), slots - first
    has_value = np.zeros(len(grid), bool)
    has_value[slots] = observed
    opening = opening_times(grid, has_value, schedule.frequency)
    if opening is None:
        return Placement(schedule, last + 1, schedule.localised(grid), slots, np.ones(len(slots), bool))
    is_open = opening.include(grid)
    steps, positions = grid[is_open], np.searchsorted(np.flatnonzero(is_open), slots)
    if (
        schedule.frequency.seconds == DAY_SECONDS
    ):  # pandas has an offset for these, which the forecast's index can state
        schedule = replace(schedule, offset=working_week(np.flatnonzero(opening.is_open).tolist()), anchor=steps[-1])
        return Placement(schedule, 1, schedule.localised(steps), positions, is_open[slots])
    return Placement(replace(schedule, opening=opening), last + 1, schedule.localised(steps), positions, is_open[slots])


def _candidates(times: pd.DatetimeIndex) -> Iterator[tuple[Schedule, IntArray]]:
    """Exact grids come before those that the dates only keep near."""
    wall = wall_clock(times)
    local = microseconds(wall)
    days, at_month_end = day_of_month(local), months_of(local + DAY) > months_of(local)
    if np.diff(months_of(local)).all() and ((days == days.max()) | at_month_end).all():
        months = months_of(local)
        yield _monthly(times, (months - months[0]) // (step := int(np.gcd.reduce(np.diff(months)))), step)
    elif ((days == 15) | at_month_end).all():
        halves = 2 * months_of(local) + at_month_end
        yield Schedule(pd.offsets.SemiMonthEnd(), wall[0], zone=times.tz), halves - halves[0]
    elif days.max() in (15, 16) and np.isin(days, (1, days.max())).all():
        halves, offset = 2 * months_of(local) + (days > 1), pd.offsets.SemiMonthBegin(day_of_month=int(days.max()))
        yield Schedule(offset, wall[0], zone=times.tz), halves - halves[0]
    # Hours count elapsed time through a change of the clocks, where longer steps follow the wall clock.
    step = int(np.gcd.reduce(np.diff(local)))
    if times.tz is not None and np.gcd.reduce(np.diff(microseconds(times))) >= step <= HOUR:
        step = int(np.gcd.reduce(np.diff(microseconds(times))))
    yield from _clocked(times, ClockGrid(step), 0) if step else ()
    grid = infer_grid(local) if (np.diff(local) > 0).all() else infer_grid(microseconds(times))
    if isinstance(grid, ClockGrid):
        yield from _clocked(times, replace(grid, weekdays=()), grid.slack)
    elif isinstance(grid, MonthGrid) and grid.months:
        yield _monthly(times, grid.slots(local), grid.months)
    if np.isin(np.diff(local), (28 * DAY, 35 * DAY)).all():  # retail months, of four or five whole weeks
        yield _monthly(times, np.arange(len(times)), 1)


def _clocked(times: pd.DatetimeIndex, grid: ClockGrid, slack: int) -> Iterator[tuple[Schedule, IntArray]]:
    is_elapsed = times.tz is not None and grid.step <= HOUR
    clock = times if is_elapsed else wall_clock(times)
    values = microseconds(clock)
    slots = replace(grid, origin=grid.origin if slack else int(values[0]) // DAY * DAY).slots(values)
    # The anchor is the latest date that is as early or late as most are.
    lateness = values[-_RECENT:] - slots[-_RECENT:] * grid.step
    at = len(values) - 1 - int(np.argmax(lateness[::-1] == np.quantile(lateness, 0.5, method="lower")))
    offset = pd.offsets.Day(grid.step // DAY)
    if grid.step % DAY:
        offset = pd.tseries.frequencies.to_offset(pd.Timedelta(grid.step, "us"))
    yield Schedule(offset, clock[at], zone=None if is_elapsed else times.tz), slots - slots[at]


def _monthly(times: pd.DatetimeIndex, slots: IntArray, months: int) -> tuple[Schedule, IntArray]:
    """By the rule for the day of the month that most of the latest dates follow."""
    recent, offsets = wall_clock(times[-_RECENT:]), pd.offsets
    if (is_first := recent.day == 1).all():
        offset, follows = offsets.MonthBegin(months), is_first
    else:
        last, day = recent[-1], np.bincount(recent.day).argmax()
        anchored = [kind(months) for kind in (offsets.MonthEnd, offsets.BMonthEnd, offsets.BMonthBegin)]
        anchored += [offsets.MonthBegin(months), offsets.LastWeekOfMonth(months, weekday=last.day_of_week)]
        anchored += [offsets.WeekOfMonth(months, week=min((last.day - 1) // 7, 3), weekday=last.day_of_week)]
        rules = [(offset, np.array([offset.is_on_offset(time) for time in recent])) for offset in anchored]
        rules.insert(4, (pd.DateOffset(months=months), recent.day == day))
        offset, follows = max(rules, key=lambda rule: rule[1].sum())
    at = int(np.flatnonzero(follows)[-1])
    return Schedule(offset, recent[at], zone=times.tz), slots - slots[at - len(recent)]
