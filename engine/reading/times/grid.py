"""The grid of a file's times: one that is named, one that they show, or none."""

import re

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, IntArray
from engine.errors import InputError
from engine.reading.options import FREQUENCIES, ChoiceError
from engine.reading.times.periods import MONTHS_IN, PERIOD_DAYS, Span
from engine.timeline.grid import DAY, HOUR, MONDAY, SECOND, ClockGrid, MonthGrid, infer_grid, month_grid

_MIN_TIMES_FOR_GRID = 8
_MIN_WEEKS = 4  # to show that a weekday is rare
_MONTHS = {"yearly": 12, "half-yearly": 6, "quarterly": 3, "monthly": 1}
_LENGTHS = {"second": SECOND, "minute": 60 * SECOND, "hour": HOUR, "day": DAY, "week": 7 * DAY}
_SPELT_OUT = {"weekly": "every week", "daily": "every day", "hourly": "every hour", "half-hourly": "every 30 minutes"}


class CountGrid:
    """Undated steps."""

    def slots(self, times: IntArray) -> IntArray:
        return times

    def index(self, first: int, count: int) -> pd.Index:
        return pd.RangeIndex(count)

    def on_grid(self, times: IntArray) -> BoolArray:
        return np.ones(len(times), bool)


Grid = MonthGrid | ClockGrid | CountGrid


def named_grid(frequency: str) -> MonthGrid | ClockGrid:
    """The grid of a frequency in words. Weeks start on Monday."""
    name = " ".join(frequency.lower().split())
    if name in _MONTHS or name == "twice a month":
        return MonthGrid(_MONTHS.get(name, 0))
    if name == "business days":
        return ClockGrid(DAY, weekdays=(0, 1, 2, 3, 4))
    if every := re.fullmatch(r"every (?:([1-9][0-9]{0,2}) )?([a-z]+?)s?", _SPELT_OUT.get(name, name)):
        count, unit = int(every[1] or 1), every[2]
        if unit in _LENGTHS:
            return ClockGrid(count * _LENGTHS[unit], MONDAY if unit == "week" else 0)
        if unit in ("month", "year"):
            return MonthGrid(count * (12 if unit == "year" else 1))
    raise InputError(
        f"frequency is '{frequency}'. Choose one of {', '.join(FREQUENCIES)}, or 'every 2 hours' and the like."
    )


def span_of(grid: Grid) -> Span:
    """The kind of label that suits a grid."""
    if isinstance(grid, MonthGrid):
        return next((span for span, months in MONTHS_IN.items() if months == grid.months), Span.DAY)
    return Span.WEEK if isinstance(grid, ClockGrid) and grid.step == 7 * DAY else Span.DAY


def grid_of(times: IntArray, span: Span) -> MonthGrid | ClockGrid | None:
    """The grid of sorted, distinct times that each stand for such a span, or None if they are irregular."""
    if span in MONTHS_IN:
        return month_grid(times, MONTHS_IN[span])
    grid = infer_grid(times)
    if isinstance(grid, ClockGrid) and grid.step == DAY:
        weekdays = ((times + grid.slack) // DAY + 3) % 7
        counts = np.bincount(weekdays)
        is_rare = counts <= max(1, counts.max() // 20)  # one Sunday does not make Sunday a working day
        if counts.max() >= _MIN_WEEKS and is_rare[weekdays].any():
            return infer_grid(times[~is_rare[weekdays]]) or grid
    return grid


def on_four_week_steps(times: IntArray) -> IntArray | None:
    """Sorted times of thirteen periods a year, whose first and last are of odd lengths, as even steps to the latest."""
    period = PERIOD_DAYS * DAY
    if len(times) < _MIN_TIMES_FOR_GRID or times[-1] - times[0] < len(times) * period // 2:
        return None
    steps = np.diff(times)
    counts = np.rint(steps / period).astype(np.int64)
    # Months of four, four and five weeks have only two steps in three of this length.
    if (steps % period == 0).all() or np.mean(steps[steps > 0] == period) < 0.73 or not counts[steps > 0].all():
        return None
    return times[-1] - period * (counts.sum() - np.concatenate([[0], np.cumsum(counts)]))


def on_own_grid(table: pd.DataFrame) -> pd.DataFrame:
    """The rows from the first value of the first column to its last, on a coarser grid if its values fill one."""
    present = np.flatnonzero(table.iloc[:, 0].notna())
    whole = table.iloc[present[0] : present[-1] + 1]
    if not isinstance(table.index, pd.DatetimeIndex) or len(present) < 2 or np.diff(present).min() < 2:
        return whole
    times = table.index[present].to_numpy("M8[us]").view(np.int64)
    if (grid := infer_grid(times)) is None or not fills_grid(grid, times):
        return whole
    slots = grid.slots(times)
    if not np.diff(slots).all():
        return whole
    index = grid.index(int(slots[0]), int(np.ptp(slots)) + 1).rename(table.index.name)
    return table.iloc[present].set_axis(index[slots - slots[0]]).reindex(index)


def fills_grid(grid: Grid, times: IntArray) -> bool:
    """Whether there are enough times, at enough of the steps, to show that this is their grid."""
    return len(times) >= _MIN_TIMES_FOR_GRID and len(times) > 0.8 * int(np.ptp(grid.slots(times)))


def irregular_times_error(times: IntArray) -> ChoiceError:
    """The question for records that lie on no grid. It offers the frequencies that suit their span."""
    counts = {name: int(np.ptp(named_grid(name).slots(times[[0, -1]]))) + 1 for name in FREQUENCIES}
    suited = [name for name, count in counts.items() if 3 <= count <= 5 * len(times)] or ["daily"]
    question = "The times are not evenly spaced, so they need a frequency to be gathered into."
    return ChoiceError(question, "frequency", {name: name for name in suited})
