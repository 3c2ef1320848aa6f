"""A model's preparation steps in order: transform, remove the trend and season, difference."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import FloatArray, IntArray
from engine.errors import InputError
from engine.model import Model
from engine.preparation.detrending import FixedPattern, fit_pattern
from engine.preparation.differencing import difference, without_rounding
from engine.preparation.transforms import transformed
from engine.wording import counted


@dataclass(frozen=True, eq=False)
class Prepared:
    """`scaled` is the series on the modelling scale, and `values` is that less the removed pattern."""

    scaled: FloatArray
    values: FloatArray
    pattern: FixedPattern | None

    def removed(self, positions: IntArray) -> FloatArray:
        """The trend and season that were taken out, at past or future positions."""
        return np.zeros(len(positions)) if self.pattern is None else self.pattern.at(positions)


def prepare(y: pd.Series, model: Model, *, remove_pattern: bool = True) -> Prepared:
    """Every step but the differences, which belong to the likelihood."""
    scaled = transformed(y, model.transform)
    if not (remove_pattern and (model.trend or model.seasonal_means)):
        return Prepared(scaled, scaled, None)
    pattern = fit_pattern(scaled, model.trend, model.period if model.seasonal_means else 1)
    return Prepared(scaled, scaled - pattern.at(np.arange(len(y))), pattern)


def stationary_series(y: pd.Series, model: Model) -> pd.Series:
    """The series after all of the model's preparation, differences included: what identification looks at."""
    prepared = prepare(y, model)
    values = difference(prepared.values, model.order[1], model.seasonal[1], model.period)
    if np.isnan(values).all():
        raise InputError(
            f"Differencing uses up {counted(model.lost, 'observation')}, which leaves nothing of this series of "
            f"{len(y)}. Difference less, or choose a shorter period."
        )
    return pd.Series(without_rounding(values, prepared.scaled), y.index[model.lost :], name=y.name)
