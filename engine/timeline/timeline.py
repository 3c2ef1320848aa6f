"""`Timeline`: any caller's index as an ordered, regular grid."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.errors import InputError
from engine.timeline.dates import DateFormat, read_dates, wall_clock
from engine.timeline.frequency import DAY_SECONDS, MONTH_NAMES, YEAR_DAYS, Frequency
from engine.timeline.opening_times import opening_times
from engine.timeline.schedule import Placement, Placing, Schedule, place
from engine.wording import counted

_RECENT = 500  # the latest labels, whose usual distance continues an index that has no grid


class Timeline:
    """Steps in order of time, at positions from 0. `index` labels them as the caller's index would.

    `rows` gives the position of each of the caller's rows, and is None where the two are the same. A row at a closed
    time has the next step's position, and is False in `is_step`. `times` are the steps' dates on their own clock, and
    None for an undated series. Give the `values` too where there are any: a row without one is like an absent row.
    `placing` puts the dates on a grid that is already known, in place of the one that they show.
    """

    def __init__(self, index: pd.Index, values: FloatArray | None = None, placing: Placing | None = None) -> None:
        self.index = index
        self.times: pd.DatetimeIndex | None = None
        self.rows: IntArray | None = None
        self.is_step: BoolArray | None = None
        self.notes: tuple[str, ...] = ()
        self.frequency = Frequency()
        self._format: DateFormat | None = None
        self._schedule: Schedule | None = None
        self._next_slot = 1
        if (dates := read_dates(index)) is None:
            return
        if dates[0].hasnans:
            self.notes = (f"Row {dates[0].isna().argmax() + 1:,} has no date, so the rows count as consecutive steps.",)
            return
        self.times, self._format = dates
        observed = np.ones(len(index), bool) if values is None else ~np.isnan(values)
        if placing or not self._use_stated_frequency(self.times, observed):
            self._arrange(self.times, observed, values, placing or place)
        if self.is_daily or self.frequency.seconds == 7 * DAY_SECONDS:
            self.notes += _unobserved_months(dates[0], observed)

    def __len__(self) -> int:
        return len(self.index)

    @property
    def is_regular(self) -> bool:
        """Whether it has dates, and they lie on a grid."""
        return self._schedule is not None

    @property
    def is_daily(self) -> bool:
        return bool(self.frequency.working_days) or self.frequency.seconds == DAY_SECONDS

    @property
    def has_closed_times(self) -> bool:
        return bool(self.frequency.working_days) or (self._schedule is not None and self._schedule.opening is not None)

    @property
    def periods(self) -> tuple[float, ...]:
        """The calendar's cycles in steps, shortest first: (12,) for months, (9, 63) for nine opening hours a day."""
        if self._schedule is None or self._schedule.opening is None:
            return self.frequency.periods
        return tuple(sorted({cycle for cycle in self._schedule.opening.cycles.values() if cycle >= 2}))[:2]

    @property
    def period(self) -> int:
        """The seasonal period to try first: the shortest of the calendar's cycles, or 1 where there is none."""
        return round(self.periods[0]) if self.periods else 1

    def in_open_steps(self, period: float) -> float:
        """A period that counts closed times too, such as 24 hours, as the steps that it holds. Any other is kept."""
        if self._schedule is not None and self._schedule.opening is not None:
            cycles = self._schedule.opening.cycles
        elif days := self.frequency.working_days:
            cycles = {7: days, YEAR_DAYS: self.periods[-1]}
        else:
            return period
        steps = cycles.get(period, period)
        return steps if steps >= 2 and period not in cycles.values() else period

    def labels(self, start: int, stop: int) -> pd.Index:
        """The index from one position to another, which may lie in the future."""
        if stop <= len(self):
            return self.index[start:stop]
        later = self._future(stop - len(self))[max(start - len(self), 0) :]
        return self.index[start:].append(later) if start < len(self) else later

    def moments(self, start: int, stop: int) -> pd.DatetimeIndex:
        """The same stretch of a dated series as timestamps, in its own zone if it has one. It may start before 0."""
        assert self.times is not None
        if start < 0:
            return self._earlier_times(-start)[: stop - start].append(self.moments(0, max(stop, 0)))
        if stop <= len(self):
            return self.times[start:stop]
        return self.times[start:].append(self._future_times(stop - len(self))[max(start - len(self), 0) :])

    def spans(self, start: int, stop: int) -> pd.DatetimeIndex:
        """When each of those steps begins on the wall clock: a month on its first day, whichever day labels it."""
        dates, months = wall_clock(self.moments(start, stop)), int(self.frequency.months)
        if not months:
            if 0 < self.frequency.seconds < DAY_SECONDS or not self.is_regular:
                return dates
            # Not `normalize`, which spends ten times as long on inferring a frequency.
            return pd.DatetimeIndex(dates.to_numpy().astype("M8[D]").astype(dates.dtype))
        assert self._schedule is not None
        rule, number = type(self._schedule.offset).__name__, dates.to_numpy().astype("M8[M]").astype(np.int64)
        if "End" in rule:
            number -= months - 1
        elif "Begin" not in rule and 12 % months == 0:
            number -= number % months
        return pd.DatetimeIndex(number.astype("M8[M]").astype("M8[s]"))

    def label(self, position: int) -> str:
        """A past or future step in words: "1899", "2020 Q1", "March 2020" or "observation 17"."""
        if self.times is None:
            return f"observation {position + 1:,}"
        if isinstance(self.index, pd.PeriodIndex) and self.frequency.months == 3:
            quarter = self.labels(position, position + 1)[0]
            return f"{quarter.qyear} Q{quarter.quarter}"
        return self.frequency.label(self.moments(position, position + 1)[0])

    def position(self, when: int | str) -> int:
        """Of one of the caller's rows, or of the step that holds a date. It is len(self) or more after the end."""
        if isinstance(when, int):
            if self.rows is None:
                return when
            return int(self.rows[when]) if when < len(self.rows) else len(self) + when - len(self.rows)
        if self.times is None:
            if self.index.dtype.kind in "iu" and when.isdecimal() and (found := self.index == int(when)).any():
                return int(found.argmax())
            raise InputError(f"The series has no dates, so {when!r} is not in it. Give a position, counted from 0.")
        period = pd.Period(when)
        spans = self.spans(0, len(self) + 1)
        after = int(spans.searchsorted(period.start_time.as_unit(spans.unit, round_ok=True)))
        # A longer span, such as a month of a daily series, stands for its first step.
        if after < len(spans) and spans[after] <= period.end_time:
            return after
        if not after:
            raise InputError(f"The series starts at {self.label(0)}, so {when} is not in it. Choose a later date.")
        is_held = period.start_time < spans[after - 1] + self._step_length
        return after - 1 if is_held or not self.is_regular else after

    def row(self, position: int) -> int | str:
        """What `position` takes to find this step: the caller's row, or else its date."""
        if self.rows is None:
            return position
        found = np.flatnonzero((self.rows == position) & (True if self.is_step is None else self.is_step))
        return int(found[0]) if len(found) else self.spans(position, position + 1)[0].isoformat()

    def schedule_after(self, position: int) -> tuple[Schedule, int]:
        """A schedule of a regular timeline, and its slot that follows this step."""
        assert self._schedule is not None
        schedule, beyond = self._schedule, position + 1 - len(self)
        if schedule.opening is None:
            return schedule, self._next_slot + beyond
        step = (self._future_times(beyond) if beyond > 0 else schedule.steps_before(self._next_slot, 1 - beyond)[:1])[
            -1
        ]
        return replace(schedule, anchor=step.tz_localize(None) if schedule.zone else step), 1

    @property
    def _step_length(self) -> pd.DateOffset | pd.Timedelta:
        months = self.frequency.months
        if months >= 1:
            return pd.DateOffset(months=int(months))
        return pd.Timedelta(days=16) if months else pd.Timedelta(seconds=self.frequency.seconds or DAY_SECONDS)

    def _future(self, count: int) -> pd.Index:
        if self._format is not None:
            return self._format.write(self._future_times(count))
        index = self.index
        if isinstance(index, pd.RangeIndex):
            start = index.start + len(index) * index.step
            return pd.RangeIndex(start, start + count * index.step, index.step, name=index.name)
        if index.dtype.kind in "iufm" and len(index) > 1 and index.is_monotonic_increasing and index.is_unique:
            return _continued(index, count)
        return pd.RangeIndex(len(index), len(index) + count)

    def _future_times(self, count: int) -> pd.DatetimeIndex:
        assert self.times is not None
        try:
            if self._schedule is None:
                return _continued(self.times, count)
            return self._schedule.steps(self._next_slot, count)
        except (OverflowError, ValueError, NotImplementedError) as error:
            raise InputError(f"{count:,} steps ahead is past the last date that can be held. Ask for fewer.") from error

    def _earlier_times(self, count: int) -> pd.DatetimeIndex:
        assert self.times is not None
        if self._schedule is None:
            return _continued(self.times[::-1], count)[::-1]
        return self._schedule.steps_before(self._next_slot, len(self) + count)[:count]

    def _use_stated_frequency(self, times: pd.DatetimeIndex, observed: BoolArray) -> bool:
        """The quick way, for an index that runs forwards at a frequency of its own and is never closed."""
        offset = times.freq
        if offset is None or offset.n < 1 or not any(frequency := Frequency.of(offset)):
            return False
        if not observed.all() and opening_times(times, observed, frequency):
            return False
        self._schedule, self.frequency = Schedule(offset, times[-1]), frequency
        return True

    def _arrange(
        self, times: pd.DatetimeIndex, observed: BoolArray, values: FloatArray | None, placing: Placing
    ) -> None:
        assert self._format is not None
        _, first, rows = np.unique(times.asi8, return_index=True, return_inverse=True)
        distinct = pd.DatetimeIndex(times[first], freq=None)
        placement = placing(distinct, np.bincount(rows, observed) > 0)
        notes = ["The rows were put in order of date."] if (np.diff(rows) < 0).any() else []
        if placement is None:
            self.times = distinct
            if len(distinct) > 1:
                notes.append("The dates lie on no regular grid, so they count as consecutive steps.")
        else:
            self._schedule, self._next_slot = placement.schedule, placement.next_slot
            self.frequency, self.times = placement.schedule.frequency, _with_own_dates(placement, distinct)
            self.is_step = None if placement.is_open.all() else placement.is_open[rows]
            rows = placement.positions[rows]
            notes += self._grid_notes(placement)
        if len(distinct) < len(times):
            notes.append(f"{counted(len(times) - len(distinct), 'repeated row')} counted once.")
            if values is not None:
                self._check_repeats(rows[observed], values[observed])
        if self.is_step is not None or len(self.times) != len(rows) or (np.diff(rows) != 1).any():
            self.index, self.rows = self._format.write(self.times), rows
        self.notes = tuple(notes)

    def _grid_notes(self, placement: Placement) -> list[str]:
        notes = []
        if opening := placement.schedule.opening:
            notes.append(opening.note)
        elif not placement.is_open.all():
            notes.append(
                f"The series is observed on {self.frequency.working_days} days a week. Forecasts skip the rest."
            )
        absent = np.setdiff1d(np.arange(len(placement.steps)), placement.positions[placement.is_open], True)
        if len(absent) == 1:
            notes.append(f"{self._time_label(absent[0])} is absent from the dates, and counts as a gap.")
        elif len(absent):
            notes.append(f"{len(absent):,} dates are absent, first {self._time_label(absent[0])}. They count as gaps.")
        return notes

    def _check_repeats(self, positions: IntArray, values: FloatArray) -> None:
        order = np.lexsort((values, positions))
        positions, values = positions[order], values[order]
        if (clash := (np.diff(positions) == 0) & (np.diff(values) != 0)).any():
            at = int(clash.argmax())
            raise InputError(
                f"{self._time_label(positions[at])} has two different values, {values[at]:.12g} and "
                f"{values[at + 1]:.12g}. Keep one of them, or add up or average the rows of each date."
            )

    def _time_label(self, position: Any) -> str:
        assert self.times is not None
        return self.frequency.label(self.times[position])


def _with_own_dates(placement: Placement, distinct: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The steps, where each that the caller gave keeps its date, even if that is a little off the grid."""
    steps, positions, own = placement.steps, placement.positions[placement.is_open], distinct[placement.is_open]
    if steps[positions].equals(own):
        return steps
    taken = np.arange(len(steps))
    taken[positions] = len(steps) + np.arange(len(own))
    return steps.append(own)[taken]


def _continued(index: pd.Index, count: int) -> pd.Index:
    recent = index[-_RECENT:]
    distances = (recent[1:] - recent[:-1]).sort_values()
    usual = distances[(len(distances) - 1) // 2] if len(distances) else pd.Timedelta(days=1)
    return pd.Index(index[-1] + usual * pd.Index(np.arange(1, count + 1)), name=index.name)


def _unobserved_months(times: pd.DatetimeIndex, observed: BoolArray) -> tuple[str, ...]:
    """Skipping such months would break the week's rhythm, so they stay gaps."""
    seen = times if observed.all() else times[observed]
    if len(seen) < 100 or (seen.freq is not None) or (seen.max() - seen.min()).days < 550:
        return ()
    if not (never := [MONTH_NAMES[month] for month in range(12) if not (seen.month == month + 1).any()]):
        return ()
    return (f"The series is never observed in {', '.join(never)}, so forecasts for those months rest on no data.",)
