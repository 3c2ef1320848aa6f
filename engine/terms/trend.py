"""A polynomial trend, where it is estimated with other terms."""

from dataclasses import dataclass

from engine.arrays import FloatArray
from engine.terms.term import Steps, Term
from engine.timeline import Timeline


@dataclass(frozen=True)
class Trend(Term):
    degree: int

    group = "trend"
    has_like_columns = False

    @property
    def powers(self) -> dict[str, int]:
        return {"trend" if power == 1 else f"trend^{power}": power for power in range(1, self.degree + 1)}

    def label(self, timeline: Timeline) -> str:
        return "trend"

    def columns(self, steps: Steps) -> dict[str, FloatArray]:
        return {name: steps.elapsed**power for name, power in self.powers.items()}

    def width(self) -> int:
        return self.degree
