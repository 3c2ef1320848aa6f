"""The search for the highest of several likelihood peaks, by descents from many starts."""

import numpy as np

from engine.arrays import FloatArray
from engine.compiled import kernel
from engine.likelihood.levenberg_marquardt import descend, matching_peak
from engine.likelihood.objective import Objective
from engine.likelihood.reparameterisation import to_coefficients, to_point

ROUGH = 2e-3


def find_local_minima(objective: Objective, starts: FloatArray, patience: int) -> FloatArray:
    """Roughly located minima, one a row: the coefficients, then the value. The best is first.

    Skips the other starts where the first `patience` all agree.
    """
    return _descend_from_each(objective, starts, patience, ROUGH)[0]


def refine_minimum(objective: Objective, start: FloatArray, tolerance: float) -> tuple[FloatArray, float, int]:
    """The coefficients of the minimum below `start`, its value, and the number of steps taken."""
    peaks, steps = _descend_from_each(objective, np.array(start, ndmin=2), 1, tolerance)
    return (peaks[0, :-1], peaks[0, -1], steps) if len(peaks) else (start, np.inf, steps)


@kernel
def _descend_from_each(
    objective: Objective, starts: FloatArray, patience: int, tolerance: float
) -> tuple[FloatArray, int]:
    size = starts.shape[1]
    peaks, found, all_steps = np.empty((len(starts), size + 1)), np.intp(0), 0
    coefficients = np.empty(size)
    for tried in range(len(starts)):
        if found == 1 and tried >= patience:
            break
        point = to_point(objective, starts[tried])
        value, steps = descend(objective, point, tolerance, peaks[:found])
        all_steps += steps
        to_coefficients(objective, point, coefficients)
        if value < np.inf and matching_peak(peaks[:found], coefficients, value) < 0:
            _insert(peaks, found, coefficients, value)
            found += 1
    return peaks[:found], all_steps


@kernel
def _insert(peaks: FloatArray, found: np.intp, coefficients: FloatArray, value: float) -> None:
    size, row = len(coefficients), found
    while row and peaks[row - 1, size] > value:
        for i in range(size + 1):
            peaks[row, i] = peaks[row - 1, i]
        row -= 1
    for i in range(size):
        peaks[row, i] = coefficients[i]
    peaks[row, size] = value
