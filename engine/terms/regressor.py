"""One of the caller's regressors: a slope for numbers, and an effect a level for categories."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.terms.term import Steps, Term
from engine.timeline import Timeline


@dataclass(frozen=True)
class Regressor(Term):
    """Levels are measured from the first. In a model with no level of its own, `every_level` gives that one too."""

    name: str
    every_level: bool = False

    group = "regressors"
    is_effect = True

    def label(self, timeline: Timeline) -> str:
        return self.name

    def inputs(self) -> dict[str, int]:
        return {self.name: 0}

    def contrasts(self, names: tuple[str, ...]) -> dict[str, dict[str, float]]:
        if not self.every_level:
            return super().contrasts(names)
        return {name: {name: 1.0, names[0]: -1.0} for name in names[1:]}

    def columns(self, steps: Steps) -> dict[str, FloatArray]:
        assert steps.regressors is not None
        values = steps.regressors[self.name].array
        if not isinstance(values, pd.Categorical):
            return {self.name: np.asarray(values, np.float64)}
        gaps = np.where(values.codes < 0, np.nan, 0.0)
        first = 0 if self.every_level or len(values.categories) < 2 else 1
        levels = list(enumerate(values.categories))[first:]
        return {f"{self.name} = {level}": (values.codes == code) + gaps for code, level in levels} or {self.name: gaps}
