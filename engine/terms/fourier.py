"""A fixed seasonal pattern as sines and cosines."""

from dataclasses import dataclass
from numbers import Real

import numpy as np

from engine import limits
from engine.arrays import FloatArray, IntArray
from engine.errors import InputError, whole_number
from engine.terms.term import Steps, Term
from engine.timeline import Timeline


@dataclass(frozen=True)
class Fourier(Term):
    """A fixed seasonal pattern as sines and cosines, for `Model(fourier=...)`.

    Args:
        period: The length of the cycle in steps. It may be long or fractional, such as 365.25.
        harmonics: How many pairs of a sine and a cosine describe it. More allow a sharper shape.

    Example:
        >>> import boxjenkins as bj
        >>> yearly = bj.Model((1, 0, 0), fourier=(bj.Fourier(12, 1),))
        >>> list(bj.fit(bj.example("air_passengers"), yearly).coefficients.index)
        ['ar1', 'mean', 'sin 1/12', 'cos 1/12']
    """

    period: float
    harmonics: int

    group = "season"

    def __post_init__(self) -> None:
        if not (isinstance(self.period, Real) and 2 <= self.period <= limits.MAX_OBSERVATIONS):
            raise InputError(
                f"A Fourier period of {self.period!r} cannot be used. "
                f"Choose a number from 2 to {limits.MAX_OBSERVATIONS:,}."
            )
        most = min(int(self.period / 2), limits.MAX_REGRESSORS // 2)
        object.__setattr__(self, "period", float(self.period))
        object.__setattr__(self, "harmonics", whole_number(self.harmonics, "The number of harmonics", 1, most))

    def label(self, timeline: Timeline) -> str:
        return f"Fourier terms for {self.period:g} steps"

    def columns(self, steps: Steps) -> dict[str, FloatArray]:
        return fourier_columns((self,), steps.positions)

    def width(self) -> int:
        return 2 * self.harmonics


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
