"""Other data on the steps of a known timeline: earlier, later or overlapping, and closed at the same times."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import BoolArray, IntArray
from engine.errors import InputError
from engine.timeline.dates import wall_clock
from engine.timeline.frequency import DAY_SECONDS, Frequency
from engine.timeline.grid import microseconds
from engine.timeline.schedule import Placement
from engine.timeline.timeline import Timeline
from engine.timeline.window import Window, align
from engine.wording import counted

_MIN_DATES_FOR_FREQUENCY = 3
# A few values at closed times are exceptions, such as one open Sunday. More mean other opening times.
_MAX_CLOSED_SHARE, _MAX_CLOSED_VALUES = 0.1, 2
_SHORTEST_MONTH_DAYS = 28


def align_to(known: Timeline, y: Any, regressors: Any = None) -> tuple[Window, int]:
    """As `align`, with the position on `known` of the window's first step, which may be negative or in the future."""
    window = align(y, regressors)
    own = window.timeline
    if known.times is None or own.times is None:
        return window, _offset_by_label(known.index, own.index)
    if not known.is_regular:
        return window, _offset_by_shared_date(known, own)
    is_telling = own.is_regular and (len(own) >= _MIN_DATES_FOR_FREQUENCY or own.times.freq is not None)
    if is_telling and _step(own.frequency) != _step(known.frequency):
        raise _other_frequency(known, own.frequency.name)
    if not isinstance(y, Window) and (not is_telling or known.has_closed_times or own.has_closed_times):
        window = align(y, regressors, placing=partial(_placement, known))
        if (closed := pd.Series(y).count() - window.y.count()) > 0 and window.timeline.is_step is not None:
            note = f"{counted(closed, 'value')} at times when the series was always closed had to be left out."
            window = replace(window, notes=(*window.notes, note))
    return window, _offset(known, window.timeline)


def _step(frequency: Frequency) -> tuple[float, float]:
    return frequency.months, DAY_SECONDS if frequency.working_days else frequency.seconds


def _other_frequency(known: Timeline, found: str) -> InputError:
    return InputError(
        f"The frequency differs: the series is {known.frequency.name}, and the new data are {found}. "
        "Export them at the same frequency, or fit a model to them afresh."
    )


def _offset_by_label(known: pd.Index, own: pd.Index) -> int:
    """Whole numbers that count in the same steps say where a stretch lies. Other undated series start together."""
    if known.dtype.kind in "iu" and own.dtype.kind in "iu" and len(known) > 1:
        step, distance = int(known[1] - known[0]), int(own[0]) - int(known[0])
        if step > 0 and not distance % step and all((np.diff(index) == step).all() for index in (known, own)):
            return distance // step
    return 0


def _offset_by_shared_date(known: Timeline, own: Timeline) -> int:
    """Dates on no grid are consecutive steps, so a stretch that shares none lies directly after or before."""
    first, second = (microseconds(wall_clock(timeline.moments(0, len(timeline)))) for timeline in (known, own))
    _, in_known, in_own = np.intersect1d(first, second, return_indices=True)
    if len(in_known):
        return int(in_known[0] - in_own[0])
    return -len(own) if second[-1] < first[0] else int(np.searchsorted(first, second[0]))


def _offset(known: Timeline, own: Timeline) -> int:
    dates = own.moments(0, min(len(own), 25))
    positions, is_open = locate(known, dates)
    # The commonest, since a date may stray from its step.
    offsets, counts = np.unique((positions - np.arange(len(dates)))[is_open], return_counts=True)
    if not len(offsets):
        raise _other_frequency(known, "at other times")
    return int(offsets[counts.argmax()])


def locate(known: Timeline, dates: pd.DatetimeIndex) -> tuple[IntArray, BoolArray]:
    """The step that holds each date, and whether any does. If none does, it is the next step."""
    months, seconds = _step(known.frequency)
    length = pd.Timedelta(seconds=seconds or months * _SHORTEST_MONTH_DAYS * DAY_SECONDS)
    own, wall = wall_clock(known.moments(0, len(known))), wall_clock(dates)
    before, after = (max(int(distance / length), 0) + 2 for distance in (own[0] - wall.min(), wall.max() - own[-1]))
    if before + after > limits.MAX_OBSERVATIONS:
        raise InputError(
            f"The new dates, from {known.frequency.label(wall[0])}, are too far from the series' own. Check them."
        )
    stretch = -before, len(known) + after
    if months >= 1:
        starts = known.spans(*stretch)
        ends, times = starts + pd.DateOffset(months=int(months)), wall
    else:
        steps, times = known.moments(*stretch), dates
        if steps.tz is None or dates.tz is None or length >= pd.Timedelta(days=1):
            steps, times = wall_clock(steps), wall
        if length >= pd.Timedelta(days=1):
            steps, times = steps.normalize(), times.normalize()
        starts, ends = steps - length / 2, steps + length / 2
    at = microseconds(times)
    found = np.searchsorted(np.maximum.accumulate(microseconds(ends)), at, "right")
    return found - before, microseconds(starts)[found] <= at


def _placement(known: Timeline, dates: pd.DatetimeIndex, observed: BoolArray) -> Placement:
    positions, is_open = locate(known, dates)
    closed = int(np.count_nonzero(observed & ~is_open))
    if closed > max(_MAX_CLOSED_SHARE * observed.sum(), _MAX_CLOSED_VALUES) or not (observed & is_open).any():
        first = known.frequency.label(dates[int((observed & ~is_open).argmax())])
        raise InputError(
            f"The new data have {counted(closed, 'value')} at times when the series was always closed, first {first}. "
            "Leave those rows out, or fit a model to the new data afresh."
        )
    if not np.diff(used := positions[is_open]).all():
        raise _other_frequency(known, "more frequent")
    schedule, next_slot = known.schedule_after(int(used[-1]))
    steps = known.moments(int(used[0]), int(used[-1]) + 1)
    if steps.tz != dates.tz:
        steps = steps.tz_convert(dates.tz) if steps.tz and dates.tz else wall_clock(steps).tz_localize(dates.tz)
    return Placement(schedule, next_slot, steps, np.clip(positions - used[0], 0, len(steps)), is_open)
