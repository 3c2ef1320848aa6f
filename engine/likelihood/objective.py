"""What the iterative estimators minimise, with the variance and the regression terms profiled out."""

from typing import NamedTuple

import numpy as np

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.compiled import kernel
from engine.likelihood.algebra import orthonormalise
from engine.likelihood.kalman import kalman_filter
from engine.likelihood.melard import conditional_innovations, exact_innovations
from engine.likelihood.metering import metered, spend
from engine.likelihood.polynomials import expand

LIKELIHOOD, UNCONDITIONAL, CONDITIONAL = 0, 1, 2


class Objective(NamedTuple):
    """A model's shape and its data, as the kernels take them.

    `columns` has a row for each gap's dummy, then each regressor, then the series. They are already differenced,
    unless `differences` is not empty: then the series has NaN gaps and no dummies, and goes through the Kalman filter.
    """

    criterion: int
    orders: IntArray
    free: BoolArray
    columns: FloatArray
    dummies: int
    differences: FloatArray
    used: int  # the number of terms in the sum of squares


@kernel
def workspace(objective: Objective) -> tuple[FloatArray, FloatArray]:
    """Room for the whitened columns, and for their triangular factor."""
    orders, (count, n) = objective.orders, objective.columns.shape
    spare = max(orders[0] + orders[2] * orders[4], orders[1] + orders[3] * orders[4])
    return np.empty((count, n + spare)), np.zeros((count, count))


@kernel
def evaluate(
    objective: Objective,
    coefficients: FloatArray,
    columns: FloatArray,
    whitened: FloatArray,
    triangle: FloatArray,
    meter: FloatArray,
) -> tuple[float, float]:
    """The criterion, in units of negative log-likelihood, and the log-determinant within it.

    Leaves the residuals of the generalised regression in the last used row of `whitened`, and its R in `triangle`.
    The criterion is infinite where the coefficients are not admissible, or the work is cancelled.
    """
    ar, ma = expand(coefficients, objective.orders)
    count, n = columns.shape
    if not spend(meter, float(n * (count + 2) * (len(ar) + len(ma) + count + 20))):
        return np.inf, 0.0
    out = whitened[:count]
    if objective.criterion == CONDITIONAL:
        conditional_innovations(ar, ma, columns, out)
        log_determinant = 0.0
    elif len(objective.differences):
        log_determinant = _filtered_innovations(ar, ma, objective.differences, columns, out, meter)
    else:
        log_determinant = exact_innovations(ar, ma, columns, out)
    if np.isnan(log_determinant):
        return np.inf, 0.0
    orthonormalise(whitened, count, n, triangle)
    # Integrating over a missing value is regressing on its dummy, plus this term (Gómez, Maravall and Peña, 1999).
    for i in range(objective.dummies):
        log_determinant += 2 * np.log(triangle[i, i])
    if objective.criterion != LIKELIHOOD:
        log_determinant = 0.0
    value = objective.used * np.log(triangle[count - 1, count - 1]) + log_determinant / 2
    return (value if value < np.inf else np.inf), log_determinant


def profiles(objective: Objective, coefficients: FloatArray) -> tuple[FloatArray, FloatArray]:
    """For each row of coefficients: the criterion, and R of the whitened regressors and series."""
    return metered(_profiles, objective, coefficients)


@kernel
def _profiles(objective: Objective, coefficients: FloatArray, meter: FloatArray) -> tuple[FloatArray, FloatArray]:
    whitened, triangle = workspace(objective)
    first, count = objective.dummies, len(triangle) - objective.dummies
    values, triangles = np.empty(len(coefficients)), np.empty((len(coefficients), count, count))
    for row in range(len(coefficients)):
        values[row] = evaluate(objective, coefficients[row], objective.columns, whitened, triangle, meter)[0]
        for i in range(count):
            for j in range(count):
                triangles[row, i, j] = triangle[first + i, first + j]
    return values, triangles


def profile(objective: Objective, coefficients: FloatArray) -> tuple[float, FloatArray]:
    """`profiles` at one point."""
    values, triangles = profiles(objective, np.array(coefficients, np.float64, ndmin=2))
    return values[0], triangles[0]


@kernel
def _filtered_innovations(
    ar: FloatArray, ma: FloatArray, differences: FloatArray, columns: FloatArray, out: FloatArray, meter: FloatArray
) -> float:
    count, n = columns.shape
    variances = np.empty(n)
    if kalman_filter(ar, ma, differences, columns, out, variances, meter)[0] < 0:
        return np.nan
    log_determinant = 0.0
    for t in range(n):
        counts = variances[t] != np.inf and not np.isnan(columns[count - 1, t])
        if counts:
            log_determinant += np.log(variances[t])
        for row in range(count):
            out[row, t] = (columns[row, t] - out[row, t]) / np.sqrt(variances[t]) if counts else 0.0
    return log_determinant
