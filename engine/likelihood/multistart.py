"""The search for the highest of several local maxima of the likelihood, by minimising from many starts."""

from typing import NamedTuple

import numpy as np

from engine.arrays import FloatArray
from engine.compiled import kernel
from engine.likelihood.algebra import regression_coefficients
from engine.likelihood.levenberg_marquardt import matching_minimum, minimise
from engine.likelihood.metering import metered
from engine.likelihood.objective import Objective, profile
from engine.likelihood.reparameterisation import to_coefficients, to_point

COARSE_TOLERANCE = 2e-3
# With fewer regression terms, or fewer values in them all, holding them still saves nothing.
MIN_HELD_REGRESSORS = 8
MIN_HELD_CELLS = 4_000
SETTLED_GAIN = 0.25  # in log-likelihood, from estimating the regression again. Another round gains a fraction of that
MAX_ROUNDS = 5


class Rough(NamedTuple):
    """`slopes` are the coefficients of the objective's regressors. None is ordinary least squares."""

    arma: FloatArray
    value: float = np.inf
    slopes: FloatArray | None = None


def find_local_minima(objective: Objective, starts: FloatArray, patience: int) -> FloatArray:
    """Roughly located minima, one a row: the coefficients, then the value. The best is first.

    Skips the other starts where the first `patience` all agree.
    """
    return metered(_minimise_from_each, objective, starts, patience, COARSE_TOLERANCE)[0]


def refine_minimum(objective: Objective, start: FloatArray, tolerance: float) -> tuple[FloatArray, float, int]:
    """The coefficients of the minimum below `start`, its value, and the number of steps taken."""
    minima, steps = metered(_minimise_from_each, objective, np.array(start, ndmin=2), 1, tolerance)
    return (minima[0, :-1], minima[0, -1], steps) if len(minima) else (start, np.inf, steps)


def rough_minimum(objective: Objective, start: Rough, tolerance: float) -> Rough:
    """A point near the minimum below `start`, with its exact value.

    Many regression terms are held still during each descent and estimated again after it, as Cochrane and Orcutt do.
    Their estimates are nearly independent of the AR and MA ones, so a round or two will do.
    """
    columns, first, (arma, _, slopes) = objective.columns, objective.dummies, start
    regressors = columns[first:-1]
    if len(regressors) >= MIN_HELD_REGRESSORS and regressors.size >= MIN_HELD_CELLS:
        for _ in range(MAX_ROUNDS):
            errors = columns[-1] if slopes is None else columns[-1] - np.einsum("i,ij->j", slopes, regressors)
            bare = objective._replace(columns=np.vstack([columns[:first], errors]))
            arma, held, _ = refine_minimum(bare, arma, tolerance)
            value, triangle = profile(objective, arma)
            if value == np.inf:
                break
            slopes = regression_coefficients(triangle, 0)
            if held - value < SETTLED_GAIN:
                return Rough(arma, value, slopes)
    return Rough(*refine_minimum(objective, arma, tolerance)[:2], slopes)


@kernel
def _minimise_from_each(
    objective: Objective, starts: FloatArray, patience: int, tolerance: float, meter: FloatArray
) -> tuple[FloatArray, int]:
    size = starts.shape[1]
    minima, found, all_steps = np.empty((len(starts), size + 1)), np.intp(0), 0
    coefficients = np.empty(size)
    for tried in range(len(starts)):
        if found == 1 and tried >= patience:
            break
        point = to_point(objective, starts[tried])
        value, steps = minimise(objective, point, tolerance, minima[:found], meter)
        all_steps += steps
        to_coefficients(objective, point, coefficients)
        if value < np.inf and matching_minimum(minima[:found], coefficients, value) < 0:
            _insert_sorted(minima, found, coefficients, value)
            found += 1
    return minima[:found], all_steps


@kernel
def _insert_sorted(minima: FloatArray, found: np.intp, coefficients: FloatArray, value: float) -> None:
    size, row = len(coefficients), found
    while row and minima[row - 1, size] > value:
        for i in range(size + 1):
            minima[row, i] = minima[row - 1, i]
        row -= 1
    for i in range(size):
        minima[row, i] = coefficients[i]
    minima[row, size] = value
