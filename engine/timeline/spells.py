"""A range of dates, and leaving such ranges out of a series as gaps."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import BoolArray
from engine.errors import InputError
from engine.timeline.timeline import Timeline
from engine.timeline.window import align


@dataclass(frozen=True, order=True)
class Spell:
    """From the start of `first` to the end of `last`, such as "2020-03" and "2020-06-15".

    In a series without dates they are the numbers of observations, counted from 1.
    """

    first: str
    last: str

    def __post_init__(self) -> None:
        if self.first.isdecimal() and self.last.isdecimal():
            is_reversed = float(self.first) > float(self.last)
        else:
            is_reversed = _period(self.first).start_time > _period(self.last).end_time
        if is_reversed:
            raise InputError(f"The range from {self.first} to {self.last} ends before it starts. Swap the two.")

    @classmethod
    def between(cls, timeline: Timeline, first: int, last: int) -> "Spell":
        """Of the steps at these positions, and those between them."""
        if timeline.times is None:
            return cls(*(str(_first_number(timeline) + position) for position in (first, last)))
        starts = timeline.spans(0, len(timeline))
        return cls(*(str(at.date()) if starts.is_normalized else at.isoformat() for at in starts[[first, last]]))

    def positions(self, timeline: Timeline) -> range:
        """Of the steps that it covers. There are none where it lies outside the series."""
        if timeline.times is None:
            if not all(end.isdecimal() and len(end) < 10 for end in (self.first, self.last)):
                raise InputError(
                    f"The series has no dates, so {self.first} to {self.last} is not in it. "
                    "Give the numbers of the observations, counted from 1."
                )
            start, last = (int(end) - _first_number(timeline) for end in (self.first, self.last))
            return range(max(start, 0), min(last + 1, len(timeline)))
        starts = timeline.spans(0, len(timeline))
        start = 0 if _period(self.first).start_time <= starts[0] else timeline.position(self.first)
        return range(start, int(np.count_nonzero(starts <= _period(self.last).end_time)))

    def label(self, timeline: Timeline) -> str:
        """Such as "March 2020 to June 2020"."""
        if not (steps := self.positions(timeline)):
            return " to ".join(dict.fromkeys([self.first, self.last]))
        if timeline.times is None:
            first, last = (_first_number(timeline) + position for position in (steps[0], steps[-1]))
            return f"observations {first:,} to {last:,}" if first < last else f"observation {first:,}"
        return " to ".join(dict.fromkeys(timeline.label(position) for position in (steps[0], steps[-1])))


def covered(timeline: Timeline, spells: Iterable[Spell]) -> BoolArray:
    """Whether each step lies in one of the spells."""
    inside = np.zeros(len(timeline), bool)
    for steps in (spell.positions(timeline) for spell in spells):
        inside[steps.start : max(steps.start, steps.stop)] = True
    return inside


def leave_out(y: pd.Series, spells: Iterable[Spell]) -> pd.Series:
    """The series on its steps, with gaps in these spells. Gaps that would pass for closed times are refused."""
    window = align(y)
    rest = window.y.mask(covered(window.timeline, spells))
    if rest.count() < 2:
        raise InputError("Without those dates, next to nothing is left of the series. Leave out a shorter range.")
    after = align(rest).timeline
    if not after.index.equals(window.timeline.index) or after.periods != window.timeline.periods:
        raise InputError(
            "Without those dates, some time of the day, week or year has too few values to tell it from one that is "
            "closed. Leave out fewer dates. What happens every year belongs in the model's season."
        )
    return rest


def _first_number(timeline: Timeline) -> int:
    """A narrowed series keeps the numbers of its observations."""
    index = timeline.index
    return index.start + 1 if isinstance(index, pd.RangeIndex) and index.step == 1 else 1


def _period(text: str) -> pd.Period:
    try:
        # With the year first, no reader can take the day for the month.
        if len(text) >= 4 and text[:4].isdecimal() and (period := pd.Period(text)) is not pd.NaT:
            _ = period.start_time, period.end_time
            return period
    except (ValueError, OverflowError):
        pass
    raise InputError(f"{text[:40]!r} is not a date. Write it with the year first, such as 2020-03 or 2020-03-16.")
