"""Regressors that are functions of time alone, and so extend themselves into the future."""

from dataclasses import dataclass
from numbers import Real
from typing import Literal, get_args

import numpy as np

from engine import limits
from engine.arrays import FloatArray, IntArray
from engine.errors import InputError, whole_number

EventKind = Literal["pulse", "step", "decay"]

# The share of a temporary change that is left one step later (Chen and Liu, 1993).
DECAY_RATE = 0.7


@dataclass(frozen=True)
class Event:
    """An intervention at a 0-based position in the series.

    A `pulse` is an additive outlier, a `step` a level shift, and a `decay` a temporary change.
    """

    kind: EventKind
    position: int

    def __post_init__(self) -> None:
        if self.kind not in get_args(EventKind):
            raise InputError(f"An event cannot be a {self.kind!r}. Choose 'pulse', 'step' or 'decay'.")
        position = whole_number(self.position, "The event's position", 0, limits.MAX_OBSERVATIONS)
        object.__setattr__(self, "position", position)

    def column(self, positions: IntArray) -> FloatArray:
        elapsed = positions - self.position
        rate = {"pulse": 0.0, "step": 1.0, "decay": DECAY_RATE}[self.kind]
        return np.where(elapsed >= 0, rate ** np.maximum(elapsed, 0), 0.0)


@dataclass(frozen=True)
class Fourier:
    """A fixed seasonal pattern as sines and cosines. The period may be long or fractional."""

    period: float
    harmonics: int

    def __post_init__(self) -> None:
        if not (isinstance(self.period, Real) and 2 <= self.period <= limits.MAX_OBSERVATIONS):
            raise InputError(
                f"A Fourier period of {self.period!r} cannot be used. "
                f"Choose a number from 2 to {limits.MAX_OBSERVATIONS:,}."
            )
        most = min(int(self.period / 2), limits.MAX_REGRESSORS // 2)
        object.__setattr__(self, "period", float(self.period))
        object.__setattr__(self, "harmonics", whole_number(self.harmonics, "The number of harmonics", 1, most))


def fourier_columns(terms: tuple[Fourier, ...], positions: IntArray) -> dict[str, FloatArray]:
    """The sines and cosines by name. A frequency that two seasons share, as 1/24 and 7/168 do, appears once."""
    columns, seen = {}, set()
    for term in terms:
        for harmonic in range(1, term.harmonics + 1):
            frequency = harmonic / term.period
            if round(frequency, 12) in seen:
                continue
            seen.add(round(frequency, 12))
            angle = 2 * np.pi * frequency * positions
            if frequency < 0.5:  # at the highest frequency the sine is zero at every step
                columns[f"sin {harmonic}/{term.period:g}"] = np.sin(angle)
            columns[f"cos {harmonic}/{term.period:g}"] = np.cos(angle)
    return columns
