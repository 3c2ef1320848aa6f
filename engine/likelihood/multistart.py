"""The search for the highest of several local maxima of the likelihood, by minimising from many starts."""

import numpy as np

from engine.arrays import FloatArray
from engine.compiled import kernel
from engine.likelihood.levenberg_marquardt import matching_minimum, minimise
from engine.likelihood.metering import metered
from engine.likelihood.objective import Objective
from engine.likelihood.reparameterisation import to_coefficients, to_point

COARSE_TOLERANCE = 2e-3


def find_local_minima(objective: Objective, starts: FloatArray, patience: int) -> FloatArray:
    """Roughly located minima, one a row: the coefficients, then the value. The best is first.

    Skips the other starts where the first `patience` all agree.
    """
    return metered(_minimise_from_each, objective, starts, patience, COARSE_TOLERANCE)[0]


def refine_minimum(objective: Objective, start: FloatArray, tolerance: float) -> tuple[FloatArray, float, int]:
    """The coefficients of the minimum below `start`, its value, and the number of steps taken."""
    minima, steps = metered(_minimise_from_each, objective, np.array(start, ndmin=2), 1, tolerance)
    return (minima[0, :-1], minima[0, -1], steps) if len(minima) else (start, np.inf, steps)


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
