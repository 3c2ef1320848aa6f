"""Regular grids of months or of fixed steps, and which one a set of times keeps near. Times are in microseconds."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, IntArray

SECOND = 1_000_000
HOUR = 3_600 * SECOND
DAY = 24 * HOUR
MONDAY = 4 * DAY  # 5 January 1970
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_FIRST_DAY = np.datetime64("0001-01-01")
_ROUND_STEPS = np.array([1, 2, 5, 10, 15, 20, 30, 60, 120, 180, 300, 600, 900, 1200, 1800, 3600, 7200, 10800]) * SECOND


@dataclass(frozen=True)
class MonthGrid:
    """Steps of whole months, or of half a month where `months` is 0."""

    months: int
    origin: int = 0
    shift: int = 0  # moves dates that straddle the turn of a month to the side that they stand for

    def slots(self, times: IntArray) -> IntArray:
        months = months_of(times + self.shift)
        return (months - self.origin) // self.months if self.months else 2 * months + (day_of_month(times) >= 15)

    def index(self, first: int, count: int) -> pd.Index:
        if not self.months:
            start = np.datetime64(first // 2, "M").astype("M8[D]") + 14 * (first % 2)
            return pd.date_range(start, periods=count, freq="SMS", unit="us")
        months = (self.origin + (first + np.arange(count)) * self.months).astype("M8[M]")
        offset = pd.offsets.QuarterBegin(self.months // 3, startingMonth=1)
        if self.months % 12 == 0:
            offset = pd.offsets.YearBegin(self.months // 12)
        elif self.months % 3:
            offset = pd.offsets.MonthBegin(self.months)
        return pd.date_range(months[0], periods=count, freq=offset, unit="us")

    def on_grid(self, times: IntArray) -> BoolArray:
        """The times that fall on the usual day of the month."""
        days = np.where(months_of(times + DAY) > months_of(times), 31, day_of_month(times))
        return days == np.bincount(days).argmax()


@dataclass(frozen=True)
class ClockGrid:
    """Steps of a fixed length, which may skip some days of each week."""

    step: int
    origin: int = 0
    slack: int = 0  # how early a time may be for its step
    weekdays: tuple[int, ...] = ()

    def slots(self, times: IntArray) -> IntArray:
        steps = (times - self.origin + self.slack) // self.step
        if not self.weekdays:
            return steps
        # A day off counts towards the working day before it.
        return np.busday_count(_FIRST_DAY, (steps + 1).astype("M8[D]"), weekmask=self._mask) - 1

    def index(self, first: int, count: int) -> pd.Index:
        if self.weekdays:
            days = np.busday_offset(_FIRST_DAY, first + np.arange(count), "forward", weekmask=self._mask)
            return pd.DatetimeIndex(days.astype("M8[us]"), freq=working_week(list(self.weekdays)))
        start = pd.Timestamp(np.datetime64(self.origin + first * self.step, "us"))
        offset = pd.tseries.frequencies.to_offset(pd.Timedelta(self.step, "us"))
        if self.step % (7 * DAY) == 0:
            offset = pd.offsets.Week(self.step // (7 * DAY), weekday=start.day_of_week)
        elif self.step % DAY == 0:
            offset = pd.offsets.Day(self.step // DAY)
        return pd.date_range(start, periods=count, freq=offset, unit="us")

    def on_grid(self, times: IntArray) -> BoolArray:
        if self.weekdays:
            return np.isin(_weekday(times), self.weekdays)
        return (times // DAY * DAY if self.step >= DAY else times) % self.step == self.origin % self.step

    @property
    def _mask(self) -> str:
        return " ".join(WEEKDAYS[day] for day in self.weekdays)


def microseconds(times: pd.DatetimeIndex) -> IntArray:
    """Since 1970, in UTC where the times have a zone."""
    return times.as_unit("us").asi8


def months_of(times: IntArray) -> IntArray:
    """Months since January 1970."""
    return times.view("M8[us]").astype("M8[M]").astype(np.int64)


def day_of_month(times: IntArray) -> IntArray:
    return times // DAY - months_of(times).astype("M8[M]").astype("M8[D]").astype(np.int64) + 1


def working_week(weekdays: list[int]) -> pd.DateOffset:
    """The step from one of these weekdays (Monday is 0) to the next."""
    if len(weekdays) == 7:
        return pd.offsets.Day()
    if weekdays == [0, 1, 2, 3, 4]:
        return pd.offsets.BusinessDay()
    return pd.offsets.CustomBusinessDay(weekmask=" ".join(WEEKDAYS[day] for day in weekdays))


def infer_grid(times: IntArray) -> MonthGrid | ClockGrid | None:
    """The grid of sorted, distinct times, or None if they are irregular."""
    if len(times) < 2:
        return ClockGrid(DAY)
    steps = np.diff(times)
    usual = _typical_step(steps)
    if usual >= 27 * DAY and not (usual <= 35 * DAY and np.mean(steps == 28 * DAY) > 0.8):
        return _dated_month_grid(times)
    if 13 * DAY <= usual <= 17 * DAY and np.mean(steps == 14 * DAY) < 0.7:
        halves = MonthGrid(0)
        if np.mean(np.diff(halves.slots(times)) == 1) > 0.9:
            return halves
    is_daily = usual > 0.8 * DAY or (usual > DAY / 2 and len(times) > 7 and (np.diff(times // DAY) > 0).all())
    return _day_grid(times) if is_daily else _clock_grid(times, usual)


def _typical_step(steps: IntArray) -> int:
    return int(np.quantile(steps, 0.4, method="lower"))


def _mode(values: IntArray) -> int:
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[counts.argmax()])


def _weekday(times: IntArray) -> IntArray:
    return (times // DAY + 3) % 7


def month_grid(times: IntArray, unit: int, shift: int = 0) -> MonthGrid:
    """The longest step that leaves no two labels together. Quarters and years start where the calendar's do."""
    months = np.unique(months_of(times + shift))
    if len(months) < 2:
        return MonthGrid(unit)
    steps = np.diff(months)
    step = int(np.gcd.reduce(steps))
    usual = _mode(steps)
    if usual in (3, 6, 12) and len(np.unique(months // usual)) >= len(months) - max(1, len(months) // 50) > 3:
        step = usual
    calendar = next(size for size in (12, 3, 1) if step % size == 0)
    origin = 0 if 12 % step == 0 and step % 3 == 0 else int(months[0]) // calendar * calendar
    return MonthGrid(step, origin, shift)


def _dated_month_grid(times: IntArray) -> MonthGrid | None:
    days = day_of_month(times)
    early, late = days <= 7, days >= 24
    shift = 0
    if early.any() and late.any() and (early | late).all():
        shifted = 8 * DAY if early.sum() > late.sum() else -8 * DAY
        unevenness = [len(set(np.diff(months_of(times + own)))) for own in (0, shifted)]
        shift = shifted if unevenness[1] < unevenness[0] else 0
    grid = month_grid(times, 1, shift)
    steps = np.diff(grid.slots(times))
    is_one_day = np.mean(grid.on_grid(times)) >= 0.9
    return grid if is_one_day or (np.mean(steps == 1) >= 0.7 and np.mean(steps == 0) <= 0.1) else None


def _evenness(times: IntArray) -> int:
    """How many of the steps between these times' calendar days are of the commonest length."""
    return int(np.unique(np.diff(times // DAY), return_counts=True)[1].max())


def _day_grid(times: IntArray) -> ClockGrid | None:
    # Local midnights written in UTC fall either side of midnight as the clocks change.
    clock = times % DAY
    straddles = (clock >= 22 * HOUR).any() and (clock <= HOUR).any() and (np.abs(clock - DAY // 2) >= 10 * HOUR).all()
    slack = 2 * HOUR if straddles and _evenness(times + 2 * HOUR) >= _evenness(times) else 0
    days = np.unique((times + slack) // DAY)
    if len(days) < 2:
        return None
    steps = np.diff(days)
    weekdays = np.unique((days + 3) % 7).tolist()
    step = _mode(steps)
    if step == 1 or (
        len(weekdays) in (2, 3, 4) and step < 7 and len(days) >= 0.8 * len(weekdays) * np.ptp(days) / 7 > 8
    ):
        weeks = np.ptp(days) / 7
        rests = len(weekdays) < 7 and (weeks >= 3 or (max(weekdays) < 5 and np.ptp((days + 3) // 7) > 0))
        working = tuple(weekdays if weeks >= 3 else range(5)) if rests else ()
        grid = ClockGrid(DAY, 0, slack, working)
        return grid if np.mean(np.diff(grid.slots(days * DAY)) == 1) >= 0.5 else None
    phase = _mode(days % step)
    if np.mean(steps == step) < (0.8 if np.mean(days % step == phase) < 0.7 else 0.5):
        return ClockGrid(DAY, 0, slack) if len(days) > 0.6 * np.ptp(days) else None
    if step < 7 and (days % step != phase).any():
        return ClockGrid(DAY, 0, slack)
    return ClockGrid(step * DAY, phase * DAY, step // 2 * DAY + slack)


def _clock_grid(times: IntArray, usual: int) -> ClockGrid | None:
    steps = np.diff(times)
    step = usual
    if np.mean(steps == usual) < 0.9:  # a logger's times wander round the step that was meant
        typical = float(np.median(steps[np.abs(steps - usual) <= 0.3 * usual]))
        nearest = int(_ROUND_STEPS[np.argmin(np.abs(_ROUND_STEPS - typical))])
        step = nearest if abs(nearest - typical) <= 0.05 * typical else usual
    if np.mean(np.abs(steps - step) <= 0.2 * step) < 0.5:
        return None
    phases = times % step
    phase = int(phases[0]) if (phases == phases[0]).all() else _mode(phases)
    if np.mean(phases == phase) < 0.5:
        angle = np.angle(np.exp(2j * np.pi * phases / step).mean()) / (2 * np.pi)
        phase = 0 if abs(angle) < 0.1 else int(angle % 1 * step) // min(step, SECOND) * min(step, SECOND)
    grid = ClockGrid(step, phase, step // 2)
    return grid if np.mean(np.diff(grid.slots(times)) == 0) <= 0.1 else None
