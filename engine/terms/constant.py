"""The constant: a mean, a drift, or the mean of a series that is differenced more than once."""

from dataclasses import dataclass
from math import factorial

from engine.arrays import FloatArray
from engine.terms.term import Steps, Term
from engine.timeline import Timeline


@dataclass(frozen=True)
class Constant(Term):
    """The power of time that these differences turn into a constant."""

    d: int = 0
    seasonal_d: int = 0
    period: int = 1

    group = "trend"

    @property
    def degree(self) -> int:
        return self.d + self.seasonal_d

    @property
    def name(self) -> str:
        return ("mean", "drift", "constant")[min(self.degree, 2)]

    @property
    def divisor(self) -> int:
        """A drift is per step. With more differences, the column's difference is 1, as in SPSS."""
        return factorial(self.degree) * self.period**self.seasonal_d if self.degree > 1 else 1

    def label(self, timeline: Timeline) -> str:
        return self.name

    def columns(self, steps: Steps) -> dict[str, FloatArray]:
        return {self.name: steps.elapsed**self.degree / self.divisor}
