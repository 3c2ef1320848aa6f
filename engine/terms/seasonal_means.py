"""A mean for each season, where they are estimated with other terms."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray
from engine.terms.term import Steps, Term
from engine.timeline import Timeline


@dataclass(frozen=True)
class SeasonalMeans(Term):
    """Each season's distance from the mean of them all. They add up to zero, which gives the last one."""

    period: int

    group = "season"

    def label(self, timeline: Timeline) -> str:
        return "seasonal means"

    def columns(self, steps: Steps) -> dict[str, FloatArray]:
        season = steps.positions % self.period
        is_last = (season == self.period - 1).astype(np.float64)
        return {f"season {k + 1}": (season == k) - is_last for k in range(self.period - 1)}

    def width(self) -> int:
        return self.period - 1
