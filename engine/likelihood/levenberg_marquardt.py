"""The local optimiser: Levenberg-Marquardt on the scaled innovations, with a secant correction of its curvature.

Gauss-Newton alone crawls where the model is wrong or a root nears the unit circle, because the curvature that it
ignores is then large. The correction learns that part from successive gradients (Dennis, Gay and Welsch, 1981).
"""

import numpy as np

from engine.arrays import FloatArray
from engine.compiled import kernel
from engine.likelihood.algebra import dot, regression_coefficients, remove_component, solve_positive
from engine.likelihood.objective import Objective, evaluate, workspace
from engine.likelihood.reparameterisation import to_coefficients

DIFFERENCE_STEP = 1e-7
MAX_STEPS = 200
MAX_STEP_LENGTH = 1.0
SAME_MINIMUM_TOLERANCE = 0.03


@kernel
def minimise(
    objective: Objective, point: FloatArray, tolerance: float, known: FloatArray, meter: FloatArray
) -> tuple[float, int]:
    """Move `point` to a local minimum, until a step promises less than `tolerance` in log-likelihood.

    Stops early on nearing a row of `known`: the coefficients of a minimum, then its value. Returns the value and the
    number of steps, which is MAX_STEPS where it did not converge.
    """
    size = len(point)
    whitened, triangle = workspace(objective)
    coefficients, trial, step = np.empty(size), np.empty(size), np.zeros(size)
    negative_gradient, previous, change = np.zeros(size), np.zeros(size), np.zeros(size)
    gauss_newton, correction, hessian = np.zeros((size, size)), np.zeros((size, size)), np.zeros((size, size))
    jacobian = np.zeros((size, objective.columns.shape[1]))

    if not to_coefficients(objective, point, coefficients):
        return np.inf, 0
    value, log_determinant = evaluate(objective, coefficients, objective.columns, whitened, triangle, meter)
    if not np.isfinite(value):
        return value, 0
    damping, corrected, improvement = 0.0, False, np.inf
    for steps in range(MAX_STEPS):
        _linearise(
            objective, point, log_determinant, whitened, triangle, jacobian, negative_gradient, gauss_newton, meter
        )
        if steps:
            for i in range(size):
                change[i] = previous[i] - negative_gradient[i]
            corrected = _secant_update(correction, gauss_newton, step, change)
        else:  # cautious where the slope is steep, and next to none where the start is already near a minimum
            damping = min(0.02 * objective.used, np.sqrt(dot(negative_gradient, negative_gradient, size)))
        for i in range(size):
            previous[i] = negative_gradient[i]
            for j in range(size):
                hessian[i, j] = gauss_newton[i, j] + (correction[i, j] if corrected else 0.0)

        for _ in range(60):
            solved = solve_positive(hessian, damping, negative_gradient, step)
            if not solved or dot(step, step, size) > MAX_STEP_LENGTH**2:
                damping = 3 * damping + 1e-4
                continue
            expected = (dot(step, negative_gradient, size) + damping * dot(step, step, size)) / 2
            if expected < tolerance and (improvement < 30 * tolerance or expected < tolerance / 100):
                return value, steps
            for i in range(size):
                trial[i] = point[i] + step[i]
            if to_coefficients(objective, trial, coefficients):
                trial_value, log_determinant = evaluate(
                    objective, coefficients, objective.columns, whitened, triangle, meter
                )
                if trial_value < value:
                    break
            damping = 4 * damping + expected / dot(step, step, size)
        else:
            return value, steps
        improvement, value = value - trial_value, trial_value
        damping *= max(0.1, 1 - (2 * improvement / expected - 1) ** 3)
        for i in range(size):
            point[i] = trial[i]
        if matching_minimum(known, coefficients, value) >= 0:
            return value, steps + 1
    return value, MAX_STEPS


@kernel
def matching_minimum(known: FloatArray, coefficients: FloatArray, value: float) -> int:
    """The row of `known` that these coefficients are close to and no better than, or -1."""
    size = len(coefficients)
    for row in range(len(known)):
        close = known[row, size] - 0.01 < value < known[row, size] + 0.5
        for i in range(size):
            close = close and abs(known[row, i] - coefficients[i]) < SAME_MINIMUM_TOLERANCE
        if close:
            return row
    return -1


@kernel
def _linearise(
    objective: Objective,
    point: FloatArray,
    log_determinant: float,
    whitened: FloatArray,
    triangle: FloatArray,
    jacobian: FloatArray,
    negative_gradient: FloatArray,
    gauss_newton: FloatArray,
    meter: FloatArray,
) -> None:
    """Fill in minus the gradient and the Gauss-Newton matrix, given the evaluation at `point`.

    The regression terms are held at their best values and then projected out of the Jacobian. That gives the same
    gradient at a cost that does not grow with their number (Kaufman, 1975).
    """
    (count, n), dummies, size = objective.columns.shape, objective.dummies, len(point)
    columns = objective.columns
    if count > dummies + 1:
        columns = objective.columns[: dummies + 1].copy()
        slopes = regression_coefficients(triangle, dummies)
        for t in range(n):
            columns[dummies, t] = objective.columns[count - 1, t]
        for j in range(len(slopes)):
            for t in range(n):
                columns[dummies, t] -= slopes[j] * objective.columns[dummies + j, t]
    moved, moved_triangle = np.empty((dummies + 1, whitened.shape[1])), np.empty((dummies + 1, dummies + 1))
    coefficients, residuals = np.empty(size), whitened[count - 1]
    weight = objective.used / triangle[count - 1, count - 1] ** 2

    for i in range(size):
        if not objective.free[i]:
            continue
        centre, increment, value, moved_determinant = point[i], -DIFFERENCE_STEP, np.inf, 0.0
        for _ in range(2):  # the other way, where this one leaves the admissible region
            increment = -increment
            point[i] = centre + increment
            if to_coefficients(objective, point, coefficients):
                value, moved_determinant = evaluate(objective, coefficients, columns, moved, moved_triangle, meter)
            if value < np.inf:
                break
        point[i] = centre
        scale = np.exp((moved_determinant - log_determinant) / (2 * objective.used))
        for t in range(n):
            jacobian[i, t] = (moved[dummies, t] * scale - residuals[t]) / increment if value < np.inf else 0.0
        for j in range(dummies, count - 1):
            remove_component(jacobian[i], whitened[j], n)
        negative_gradient[i] = -weight * dot(jacobian[i], residuals, n)
        for j in range(i + 1):
            gauss_newton[i, j] = gauss_newton[j, i] = weight * dot(jacobian[i], jacobian[j], n)


@kernel
def _secant_update(correction: FloatArray, gauss_newton: FloatArray, step: FloatArray, change: FloatArray) -> bool:
    """Update the correction to fit the last change in the gradient. True where it had helped to predict that."""
    size = len(step)
    error = np.empty(size)
    predicted = 0.0
    for i in range(size):
        error[i] = change[i] - dot(gauss_newton[i], step, size)
        predicted += step[i] * dot(correction[i], step, size)
    observed, curvature = dot(error, step, size), dot(change, step, size)
    shrink = min(1.0, abs(observed / predicted)) if predicted else 1.0
    for i in range(size):
        for j in range(size):
            correction[i, j] *= shrink
        error[i] -= dot(correction[i], step, size)
    if curvature > 0:
        along = dot(error, step, size) / curvature
        for i in range(size):
            for j in range(size):
                correction[i, j] += (error[i] * change[j] + change[i] * (error[j] - along * change[j])) / curvature
    return abs(observed - predicted) < abs(observed)
