"""A polynomial trend and seasonal means, fitted together by least squares."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Legendre

from engine.arrays import FloatArray, IntArray
from engine.errors import InputError


@dataclass(frozen=True, eq=False)
class FixedPattern:
    """A trend plus a level for each season, as a function of the position in the series."""

    trend: Legendre
    levels: FloatArray

    def at(self, positions: IntArray) -> FloatArray:
        return self.trend(positions) + self.levels[positions % len(self.levels)]

    def from_position(self, first: int) -> "FixedPattern":
        """The same pattern, for a series that starts so many steps later."""
        return FixedPattern(Legendre(self.trend.coef, self.trend.domain - first), np.roll(self.levels, -first))


def fit_pattern(values: FloatArray, degree: int, seasons: int) -> FixedPattern:
    """Least squares on the observed values. With `seasons` of 1 there is one level and no seasonal pattern."""
    positions = np.flatnonzero(~np.isnan(values))
    season = positions % seasons
    counts = np.bincount(season, minlength=seasons)
    if not counts.all():
        raise InputError(
            f"Seasonal means need a value in each of the {seasons} seasons, but season {counts.argmin() + 1} has none. "
            "Choose a shorter period, or do not remove them."
        )
    if len(positions) <= degree + seasons:
        raise InputError(
            f"Removing this trend and season needs more than {degree + seasons} values, and there are "
            f"{len(positions)}. Lower the degree of the trend, or add data."
        )
    # Sweeping out the seasonal means first avoids a matrix with one column a season.
    domain = (0, len(values) - 1)
    columns = np.array([values[positions], *(Legendre.basis(k, domain)(positions) for k in range(1, degree + 1))])
    means = np.array([np.bincount(season, column) / counts for column in columns])
    within = columns - means[:, season]
    slopes = np.linalg.lstsq(within[1:].T, within[0])[0]
    return FixedPattern(Legendre([0, *slopes], domain), means[0] - slopes @ means[1:])
