"""Times that are never observed, such as nights, Sundays or a closed winter. They are not steps, and so not gaps."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import gammaln

from engine.arrays import BoolArray, IntArray
from engine.timeline.dates import wall_clock
from engine.timeline.frequency import DAY_SECONDS, MONTH_NAMES, YEAR_DAYS, Frequency
from engine.timeline.grid import DAY, MONDAY, microseconds

# The most that the chance may be of random gaps leaving so many seasons empty.
SIGNIFICANCE = 0.01


@dataclass(frozen=True, eq=False)
class OpeningTimes:
    """`is_open` has an item for each month of the year, or for each step of the week from Monday's midnight."""

    frequency: Frequency
    is_open: BoolArray

    def include(self, times: pd.DatetimeIndex) -> BoolArray:
        return self.is_open[_seasons(times, self.frequency, len(self.is_open))]

    @property
    def cycles(self) -> dict[float, float]:
        """Each calendar cycle's length in steps, and in open steps."""
        count = int(self.is_open.sum())
        if self.frequency.months:
            return {len(self.is_open): count}
        daily = self.is_open.reshape(7, -1).sum(axis=1)
        day = len(self.is_open) // 7
        # Where the days differ in length, only the week repeats.
        per_day = int(daily.max()) if len(set(daily[daily > 0])) == 1 else count
        return {day: per_day, 7 * day: count, YEAR_DAYS * day: round(YEAR_DAYS * count / 7, 2)}

    @property
    def note(self) -> str:
        if self.frequency.months == 1:
            closed = "in " + ", ".join(MONTH_NAMES[month] for month in np.flatnonzero(~self.is_open))
        else:
            cycle = "year" if self.frequency.months else "week"
            closed = f"at {np.count_nonzero(~self.is_open):,} of the {len(self.is_open):,} steps of the {cycle}"
        return (
            f"The series is never observed {closed}. Those times count as closed, so seasons and forecasts skip them."
        )


def opening_times(times: pd.DatetimeIndex, observed: BoolArray, frequency: Frequency) -> OpeningTimes | None:
    """From the times of a regular grid, and which of them have a value. None where nothing is closed."""
    seen = np.flatnonzero(observed)
    if len(seen) < 2 or seen[-1] - seen[0] + 1 - len(seen) < 2:
        return None
    times, observed = times[seen[0] : seen[-1] + 1], observed[seen[0] : seen[-1] + 1]
    if frequency.months in (1, 2, 3, 4):
        count = int(12 // frequency.months)
        is_open = ~_empty_seasons(_seasons(times, frequency, count), observed, count, 3)
    elif frequency.working_days or (frequency.seconds >= 1 and DAY_SECONDS % frequency.seconds == 0):
        day = int(DAY_SECONDS // (frequency.seconds or DAY_SECONDS))
        is_open = _open_in_week(_seasons(times, frequency, 7 * day), observed, day)
    else:
        return None
    return None if is_open.all() else OpeningTimes(frequency, is_open)


def _open_in_week(seasons: IntArray, observed: BoolArray, day: int) -> BoolArray:
    is_open = np.tile(~_empty_seasons(seasons % day, observed, day, 2), 7)
    weekdays = seasons // day
    # A weekend off is so usual that one is evidence enough.
    if set(np.unique(weekdays[observed]).tolist()) == {0, 1, 2, 3, 4} and weekdays.max() > 4:
        is_open[5 * day :] = False
    left = is_open[seasons]
    return is_open & ~_empty_seasons(seasons[left], observed[left], 7 * day, 3)


def _empty_seasons(seasons: IntArray, observed: BoolArray, count: int, fewest_cycles: int) -> BoolArray:
    """The seasons that came round several times and never had a value, unless random gaps could explain that."""
    occasions = np.bincount(seasons, minlength=count)
    empty = (occasions >= fewest_cycles) & (np.bincount(seasons[observed], minlength=count) == 0)
    if not (k := int(empty.sum())):
        return empty
    possible = np.count_nonzero(occasions)
    log_choices = gammaln(possible + 1) - gammaln(k + 1) - gammaln(possible - k + 1)
    return empty & (log_choices + occasions[empty].sum() * np.log(1 - observed.mean()) < np.log(SIGNIFICANCE))


def _seasons(times: pd.DatetimeIndex, frequency: Frequency, count: int) -> IntArray:
    if frequency.months:
        return (times.month.to_numpy(np.int64) - 1) // (12 // count)
    return (microseconds(wall_clock(times)) - MONDAY) % (7 * DAY) // (7 * DAY // count)
