"""An intervention at a known time."""

import datetime
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import FloatArray
from engine.errors import InputError, whole_number
from engine.terms.denominator import divided
from engine.terms.term import Steps, Term
from engine.timeline import Timeline

EventKind = Literal["pulse", "step", "decay", "ramp"]

# The share of a temporary change that is left one step later (Chen and Liu, 1993).
DECAY_RATE = 0.7
RATES: dict[EventKind, float] = {"pulse": 0.0, "step": 1.0, "decay": DECAY_RATE}
_FADED = 1e-16
# The words for an event whose rate is estimated, by its kind and the order of its denominator.
_SHAPES = {("step", 1): "gradual ", ("pulse", 1): "fading ", ("pulse", 2): "gradual fading "}


@dataclass(frozen=True)
class Event(Term):
    """An intervention, for `Model(events=...)`.

    Args:
        kind: A "pulse" is an additive outlier, a "step" a level shift, and a "decay" a temporary change. A "ramp"
            is a change of slope: 1 at its date, and 1 more at each later step.
        position: A date, such as "1899", "2020-03" or a Timestamp, or else a row of the series, counted from 0.
        denominator: Estimates how fast the effect comes or goes, as in `Transfer`. With 1, a step builds up gradually
            and a pulse fades. With 2, a pulse builds up and then fades.

    Example:
        >>> import boxjenkins as bj
        >>> dam = bj.Model((0, 0, 0), events=(bj.Event("step", "1899"),))
        >>> round(float(bj.fit(bj.example("nile"), dam).coefficients.loc["step 1899", "estimate"]))
        -248
    """

    kind: EventKind
    position: int | str
    denominator: int = 0

    group = "events"
    is_effect = True

    def __post_init__(self) -> None:
        if not (isinstance(self.kind, str) and self.kind in get_args(EventKind)):
            raise InputError(f"An event cannot be a {self.kind!r}. Choose 'pulse', 'step', 'decay' or 'ramp'.")
        object.__setattr__(self, "position", _checked_position(self.position))
        object.__setattr__(self, "denominator", whole_number(self.denominator, "The event's denominator", 0, 2))
        if self.denominator and not self.shape:
            raise InputError(
                f"A {self.kind} cannot have a denominator of order {self.denominator}. A step takes 1, to build up "
                "gradually. A pulse takes 1, to fade, or 2, to build up and then fade."
            )

    @property
    def shape(self) -> str:
        """What goes before its kind in a label, such as "gradual "."""
        return _SHAPES.get((self.kind, self.denominator), "")

    def at(self, timeline: Timeline) -> int:
        """Its position on the timeline."""
        position = timeline.position(self.position)
        if position >= len(timeline):
            when = self.position if isinstance(self.position, str) else f"observation {self.position + 1:,}"
            raise InputError(
                f"The {self.kind} at {when} lies beyond the {len(timeline):,} observations, "
                "so its size cannot be estimated. Move it or drop it."
            )
        return position

    def label(self, timeline: Timeline) -> str:
        position = self.at(timeline)
        return f"{self.shape}{self.kind} {_numbered(timeline, position) or timeline.label(position)}"

    def columns(self, steps: Steps) -> dict[str, FloatArray]:
        elapsed = steps.positions - self.at(steps.timeline)
        if self.denominator:
            since = np.arange(max(steps.stop - self.at(steps.timeline), 1))
            response = divided(np.power(RATES[self.kind], since, dtype=np.float64), steps.deltas_of(self))
            return {self.label(steps.timeline): np.where(elapsed >= 0, response[np.maximum(elapsed, 0)], 0.0)}
        if self.kind == "ramp":
            return {self.label(steps.timeline): np.maximum(elapsed + 1.0, 0.0)}
        values = np.where(elapsed >= 0, RATES[self.kind] ** np.maximum(elapsed, 0), 0.0)
        return {self.label(steps.timeline): np.where(values < _FADED, 0.0, values)}


def _checked_position(position: Any) -> int | str:
    """A date is kept as text, which can be saved and compared."""
    if isinstance(position, pd.Period):
        position = position.start_time if position.freqstr.startswith(("W", "Q", "Y")) else str(position)
    if isinstance(position, datetime.date | np.datetime64) and not pd.isna(position):
        return pd.Timestamp(position).tz_localize(None).isoformat().removesuffix("T00:00:00")
    if not isinstance(position, str):
        return whole_number(position, "The event's position", 0, limits.MAX_OBSERVATIONS)
    try:
        # With the year first, no reader can take the day for the month.
        if position[:4].isdecimal() and len(position) >= 4 and pd.Period(position) is not pd.NaT:
            return position
    except (ValueError, OverflowError):
        pass
    raise InputError(
        f"The event's position is {position!r}. Give a date with the year first, such as '1899', '2020-03' or "
        "'2020-03-16', or a whole number that counts the rows from 0."
    )


def _numbered(timeline: Timeline, position: int) -> str | None:
    """Under an index of whole numbers, the names of events' coefficients are part of the public interface."""
    index = timeline.index
    if timeline.times is not None or index.dtype.kind not in "iu":
        return None
    if isinstance(index, pd.RangeIndex) and index.step == 1 and 0 <= index.start < 1000:
        return f"observation {index[position] + 1:,}"
    return str(index[position]) if 1000 <= index[0] <= index[-1] <= 2500 else None
