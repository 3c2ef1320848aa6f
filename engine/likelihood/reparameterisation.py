"""The optimiser's coordinates, in which every point is a causal and invertible model.

Each of the four polynomials is given by its partial autocorrelations. An AR partial is the tanh of its coordinate. An
MA partial is the sine, because the likelihood often peaks on the MA boundary, and tanh would put that at infinity.
A polynomial with a coefficient held at zero has no such form: its coordinates are its coefficients, checked each time.
"""

import numpy as np

from engine.arrays import FloatArray
from engine.compiled import kernel
from engine.likelihood.objective import CONDITIONAL, Objective
from engine.likelihood.polynomials import raise_order, to_partials

MAX_MA_PARTIAL = 1 - 1e-6


@kernel
def _is_untransformed(objective: Objective, group: int, start: np.intp) -> bool:
    for i in range(start, start + objective.orders[group]):
        if not objective.free[i]:
            return True
    # Conditional least squares is a regression on lags, which may be explosive.
    return objective.criterion == CONDITIONAL and group % 2 == 0


@kernel
def to_coefficients(objective: Objective, point: FloatArray, coefficients: FloatArray) -> bool:
    """Fill in the coefficients at a point. False where a subset MA polynomial is not invertible."""
    start = np.intp(0)
    for group in range(4):
        size, is_ma = objective.orders[group], group % 2 == 1
        if size == 0:
            continue
        values = coefficients[start : start + size]
        untransformed = _is_untransformed(objective, group, start)
        if untransformed and is_ma:
            for i in range(size):
                values[i] = -point[start + i]
            if not to_partials(values):
                return False
        for i in range(size):
            if untransformed:
                values[i] = point[start + i]
            else:
                values[i] = MAX_MA_PARTIAL * np.sin(point[start + i]) if is_ma else np.tanh(point[start + i])
                raise_order(values, i)
        if is_ma and not untransformed:
            for i in range(size):
                values[i] = -values[i]
        start += size
    return True


@kernel
def to_point(objective: Objective, coefficients: FloatArray) -> FloatArray:
    """The coordinates of the coefficients, with any root on or inside the unit circle first drawn outside it."""
    point = np.zeros(len(coefficients))
    start = np.intp(0)
    for group in range(4):
        size, is_ma = objective.orders[group], group % 2 == 1
        values, sign = point[start : start + size], -1.0 if is_ma else 1.0
        shrink = 1.0
        for _ in range(400):
            for i in range(size):
                values[i] = sign * coefficients[start + i] * shrink ** (i + 1) if objective.free[start + i] else 0.0
            if to_partials(values):
                break
            shrink *= 0.95
        untransformed = _is_untransformed(objective, group, start)
        for i in range(size):
            if untransformed:
                values[i] = coefficients[start + i] * shrink ** (i + 1) if objective.free[start + i] else 0.0
            else:
                values[i] = np.arcsin(values[i]) if is_ma else np.arctanh(values[i])
        start += size
    return point
