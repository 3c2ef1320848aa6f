"""The search for the highest of several likelihood peaks, by descents from many starts."""

import numpy as np

from engine.arrays import FloatArray
from engine.compiled import kernel
from engine.likelihood.coordinates import to_coefficients, to_point
from engine.likelihood.descent import descend, matching_peak
from engine.likelihood.objective import Objective

ROUGH = 2e-3


@kernel
def explore(objective: Objective, starts: FloatArray, patience: int) -> FloatArray:
    """Roughly located minima, one a row: the coefficients, then the value. The best is first.

    Stops once `patience` starts, and as many again for each further minimum, have been tried.
    """
    size = starts.shape[1]
    peaks, found = np.empty((len(starts), size + 1)), 0
    coefficients = np.empty(size)
    for tried in range(len(starts)):
        if found and tried >= patience * found:
            break
        point = to_point(objective, starts[tried])
        value, _ = descend(objective, point, ROUGH, peaks[:found])
        to_coefficients(objective, point, coefficients)
        if value < np.inf and matching_peak(peaks[:found], coefficients, value) < 0:
            _insert(peaks, found, coefficients, value)
            found += 1
    return peaks[:found].copy()


@kernel
def polish(objective: Objective, start: FloatArray, tolerance: float) -> tuple[FloatArray, float, int]:
    """The coefficients of the minimum below `start`, its value, and the number of steps taken."""
    point, coefficients = to_point(objective, start), np.zeros(len(start))
    value, steps = descend(objective, point, tolerance, np.empty((0, len(start) + 1)))
    to_coefficients(objective, point, coefficients)
    return coefficients, value, steps


@kernel
def _insert(peaks: FloatArray, found: int, coefficients: FloatArray, value: float) -> None:
    size, row = len(coefficients), found
    while row and peaks[row - 1, size] > value:
        for i in range(size + 1):
            peaks[row, i] = peaks[row - 1, i]
        row -= 1
    for i in range(size):
        peaks[row, i] = coefficients[i]
    peaks[row, size] = value
