"""The covariance of the estimates, from the observed information."""

import numpy as np

from engine.arrays import FloatArray
from engine.compiled import kernel
from engine.likelihood.algebra import dot, regression_coefficients, solve_positive
from engine.likelihood.objective import Objective, evaluate, workspace


@kernel
def observed_covariance(objective: Objective, coefficients: FloatArray, scaling: FloatArray) -> FloatArray:
    """The inverse Hessian for the ARMA and regression coefficients, or an empty array where there is none.

    Only the ARMA block needs differences. With V its inverse at the best regression terms β, and G = ∂β/∂(ARMA), the
    other blocks are G V and σ² (X'X)⁻¹ + G V G'. `scaling` is the R that standardised the columns.
    """
    size, count = len(coefficients), len(scaling) - 1
    whitened, triangle = workspace(objective)
    hessian, slopes = np.eye(size), np.zeros((count, size))
    step = 2e-4
    while not _differentiate(objective, coefficients, step, scaling, whitened, triangle, hessian, slopes):
        step /= 8
        if step < 1e-6:
            return np.empty((0, 0))

    covariance, unit = np.zeros((size + count, size + count)), np.zeros(size)
    for i in range(size):
        if objective.free[i]:
            unit[i] = 1.0
            # Curvature this slight is rounding error on a flat ridge.
            if not solve_positive(hessian, -1e-3, unit, covariance[i]):
                return np.empty((0, 0))
            solve_positive(hessian, 0.0, unit, covariance[i])
            unit[i] = 0.0
    for j in range(count):
        for i in range(size):
            covariance[size + j, i] = covariance[i, size + j] = dot(slopes[j], covariance[i], size)

    evaluate(objective, coefficients, objective.columns, whitened, triangle)
    factor = in_original_units(triangle, scaling)
    inverse = np.zeros((count, count))
    for j in range(count):
        for i in range(j, -1, -1):
            total = 1.0 if i == j else 0.0
            for k in range(i + 1, j + 1):
                total -= factor[i, k] * inverse[k, j]
            inverse[i, j] = total / factor[i, i]
    sigma2 = factor[count, count] ** 2 / objective.used
    for i in range(count):
        for j in range(count):
            given_arma = sigma2 * dot(inverse[i], inverse[j], count)
            covariance[size + i, size + j] = given_arma + dot(slopes[i], covariance[size + j], size)
    return covariance


@kernel
def in_original_units(triangle: FloatArray, scaling: FloatArray) -> FloatArray:
    """R of the whitened regressors and series, as they were before they were standardised."""
    count = len(scaling)
    first = len(triangle) - count
    result = np.zeros((count, count))
    for i in range(count):
        for k in range(i, count):
            for j in range(k, count):
                result[i, j] += triangle[first + i, first + k] * scaling[k, j]
    return result


@kernel
def regression_at(objective: Objective, coefficients: FloatArray, scaling: FloatArray) -> tuple[FloatArray, float]:
    """The generalised least-squares regression terms at these ARMA coefficients, and the residual sum of squares."""
    whitened, triangle = workspace(objective)
    evaluate(objective, coefficients, objective.columns, whitened, triangle)
    factor = in_original_units(triangle, scaling)
    return regression_coefficients(factor, np.intp(0)), factor[-1, -1] ** 2


@kernel
def _differentiate(
    objective: Objective,
    coefficients: FloatArray,
    step: float,
    scaling: FloatArray,
    whitened: FloatArray,
    triangle: FloatArray,
    hessian: FloatArray,
    slopes: FloatArray,
) -> bool:
    """Central differences. False where a step leaves the causal region."""
    centre = evaluate(objective, coefficients, objective.columns, whitened, triangle)[0]
    moved = coefficients.copy()
    for i in range(len(coefficients)):
        for j in range(i, -1, -1):
            if not (objective.free[i] and objective.free[j]):
                continue
            total = -2 * centre
            for direction in (1.0, -1.0):
                moved[i], moved[j] = coefficients[i] + direction * step, coefficients[j] + direction * step
                total += evaluate(objective, moved, objective.columns, whitened, triangle)[0]
                if i == j and len(slopes):
                    terms = regression_coefficients(in_original_units(triangle, scaling), np.intp(0))
                    for k in range(len(terms)):
                        slopes[k, i] = (slopes[k, i] if direction < 0 else 0.0) + direction * terms[k] / (2 * step)
            moved[i], moved[j] = coefficients[i], coefficients[j]
            if not np.isfinite(total):
                return False
            bend = total / step**2
            hessian[i, j] = hessian[j, i] = bend if i == j else (bend - hessian[i, i] - hessian[j, j]) / 2
    return True
