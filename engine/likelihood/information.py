"""The regression terms at the estimates, and the covariance of them all from the observed information."""

import numpy as np

from engine.arrays import FloatArray
from engine.compiled import kernel
from engine.likelihood.algebra import dot, regression_coefficients, solve_positive
from engine.likelihood.objective import Objective, profile, profiles

FIRST_STEP = 1e-4
MAX_STEP_LENGTH = 1e-2
MAX_CONDITION = 300
# Second differences of the log-likelihood: the size to aim for, and the size that could be rounding error.
TARGET_CURVATURE = 1e-5
ROUNDING = 1e-8


def regression_at(objective: Objective, coefficients: FloatArray, scaling: FloatArray) -> tuple[FloatArray, float]:
    """The generalised least-squares regression terms at these ARMA coefficients, and the residual sum of squares."""
    factor = _in_original_units(profile(objective, coefficients)[1], scaling)
    return regression_coefficients(factor, 0), factor[-1, -1] ** 2


def observed_covariance(objective: Objective, coefficients: FloatArray, scaling: FloatArray) -> FloatArray | None:
    """The inverse Hessian for the ARMA and regression coefficients, or None where it is not positive definite.

    Only the ARMA block needs differences. With V its inverse at the best regression terms β, and G = ∂β/∂(ARMA), the
    other blocks are G V and σ² (X'X)⁻¹ + G V G'. `scaling` is the R that standardised the columns.

    Near a unit root the likelihood is far steeper one way than another, and no single step suits both. The differences
    are then taken again along the principal axes, each with a step of its own.
    """
    steps = FIRST_STEP * np.eye(len(coefficients))[objective.free]
    for attempt in range(6):
        values, triangles = profiles(objective, _stencil(coefficients, steps))
        if values.max() == np.inf:  # a step left the causal region
            steps /= 10
            continue
        hessian = _second_differences(values, len(steps))
        covariance = _covariance(hessian, steps, triangles, scaling, objective.used)
        if len(covariance) == len(coefficients) + len(scaling) - 1:
            return covariance
        curvatures, axes = np.linalg.eigh(hessian)
        if attempt > 1 and curvatures[0] < ROUNDING:
            return None
        steps = axes.T @ steps
        wanted = np.sqrt(TARGET_CURVATURE / np.maximum(np.abs(curvatures), 1e-30))
        steps *= np.minimum(wanted, MAX_STEP_LENGTH / np.linalg.norm(steps, axis=1))[:, np.newaxis]
    return None


@kernel
def _stencil(centre: FloatArray, steps: FloatArray) -> FloatArray:
    """The centre, each step both ways, and then the sum of each pair of steps both ways."""
    count, row = len(steps), 1 + 2 * len(steps)
    points = np.empty((1 + count * (count + 1), len(centre)))
    for k in range(len(centre)):
        points[0, k] = centre[k]
    for i in range(count):
        for k in range(len(centre)):
            points[1 + 2 * i, k], points[2 + 2 * i, k] = centre[k] + steps[i, k], centre[k] - steps[i, k]
        for j in range(i):
            for k in range(len(centre)):
                both = steps[i, k] + steps[j, k]
                points[row, k], points[row + 1, k] = centre[k] + both, centre[k] - both
            row += 2
    return points


@kernel
def _second_differences(values: FloatArray, count: int) -> FloatArray:
    """The Hessian in units of the steps."""
    hessian, row = np.empty((count, count)), 1 + 2 * count
    for i in range(count):
        hessian[i, i] = values[1 + 2 * i] + values[2 + 2 * i] - 2 * values[0]
        for j in range(i):
            both = values[row] + values[row + 1] - 2 * values[0]
            hessian[i, j] = hessian[j, i] = (both - hessian[i, i] - hessian[j, j]) / 2
            row += 2
    return hessian


@kernel
def _covariance(
    hessian: FloatArray, steps: FloatArray, triangles: FloatArray, scaling: FloatArray, used: int
) -> FloatArray:
    """Empty where the Hessian is too ill-conditioned for its differences to be trusted."""
    (count, size), terms = steps.shape, len(scaling) - 1
    largest, solved = 0.0, np.zeros(count)
    for i in range(count):
        largest = max(largest, hessian[i, i])
    if not solve_positive(hessian, -max(ROUNDING, largest / MAX_CONDITION), np.zeros(count), solved):
        return np.empty((0, 0))

    sensitivities = np.empty((size + terms, count))  # how far each coefficient moves with each step
    for i in range(count):
        above = regression_coefficients(_in_original_units(triangles[1 + 2 * i], scaling), np.intp(0))
        below = regression_coefficients(_in_original_units(triangles[2 + 2 * i], scaling), np.intp(0))
        for j in range(size + terms):
            sensitivities[j, i] = steps[i, j] if j < size else (above[j - size] - below[j - size]) / 2
    covariance = np.empty((size + terms, size + terms))
    for i in range(size + terms):
        solve_positive(hessian, 0.0, sensitivities[i], solved)
        for j in range(i + 1):
            covariance[i, j] = covariance[j, i] = dot(sensitivities[j], solved, count)

    factor, inverse = _in_original_units(triangles[0], scaling), np.zeros((terms, terms))
    for j in range(terms):
        for i in range(j, -1, -1):
            total = 1.0 if i == j else 0.0
            for k in range(i + 1, j + 1):
                total -= factor[i, k] * inverse[k, j]
            inverse[i, j] = total / factor[i, i]
    for i in range(terms):
        for j in range(terms):
            covariance[size + i, size + j] += factor[terms, terms] ** 2 / used * dot(inverse[i], inverse[j], terms)
    return covariance


@kernel
def _in_original_units(triangle: FloatArray, scaling: FloatArray) -> FloatArray:
    """R of the whitened regressors and series, as they were before they were standardised."""
    count = len(scaling)
    result = np.zeros((count, count))
    for i in range(count):
        for k in range(i, count):
            for j in range(k, count):
                result[i, j] += triangle[i, k] * scaling[k, j]
    return result
