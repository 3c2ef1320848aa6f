"""Small dense algebra for the kernels. Calling BLAS on matrices this size is slower, and starts threads of its own."""

import numpy as np

from engine.arrays import FloatArray
from engine.compiled import kernel


@kernel
def dot(left: FloatArray, right: FloatArray, n: int) -> float:
    total = 0.0
    for t in range(n):
        total += left[t] * right[t]
    return total


@kernel
def remove_component(target: FloatArray, unit: FloatArray, n: int) -> float:
    """Make `target` orthogonal to a unit vector, and return how much of it was there."""
    amount = dot(target, unit, n)
    for t in range(n):
        target[t] -= amount * unit[t]
    return amount


@kernel
def orthonormalise(rows: FloatArray, count: int, n: int, triangle: FloatArray) -> None:
    """Modified Gram-Schmidt in place, with R written to `triangle`. The last row keeps its length."""
    for j in range(count):
        for i in range(j):
            triangle[i, j] = remove_component(rows[j], rows[i], n)
        length = triangle[j, j] = np.sqrt(dot(rows[j], rows[j], n))
        if j < count - 1:
            scale = 1 / length if length else 0.0
            for t in range(n):
                rows[j, t] *= scale


@kernel
def regression_coefficients(triangle: FloatArray, first: int | np.intp) -> FloatArray:
    """The coefficients of the last row on the rows from `first`, given R of them all."""
    last = len(triangle) - 1
    result = np.zeros(last - first)
    for i in range(last - 1, first - 1, -1):
        total = triangle[i, last]
        for j in range(i + 1, last):
            total -= triangle[i, j] * result[j - first]
        result[i - first] = total / triangle[i, i]
    return result


@kernel
def solve_positive(matrix: FloatArray, ridge: float, right: FloatArray, solution: FloatArray) -> bool:
    """Solve (matrix + ridge·I) x = right by Cholesky. False where that is not positive definite."""
    size = len(right)
    factor = np.empty((size, size))
    for i in range(size):
        for j in range(i + 1):
            total = matrix[i, j] - dot(factor[i], factor[j], j)
            if j < i:
                factor[i, j] = total / factor[j, j]
            elif total + ridge > 0:
                factor[i, i] = np.sqrt(total + ridge)
            else:
                return False
        solution[i] = (right[i] - dot(factor[i], solution, i)) / factor[i, i]
    for i in range(size - 1, -1, -1):
        for j in range(i + 1, size):
            solution[i] -= factor[j, i] * solution[j]
        solution[i] /= factor[i, i]
    return True
