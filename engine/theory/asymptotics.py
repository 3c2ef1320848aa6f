"""The large-sample covariance of efficient estimates of seasonal ARMA coefficients."""

from itertools import combinations_with_replacement

import numpy as np

from engine.arrays import BoolArray, FloatArray
from engine.errors import InputError
from engine.theory.process import Process, lag_polynomial
from engine.theory.roots import find_roots


def asymptotic_covariance(process: Process, n: int, free: BoolArray | None = None) -> FloatArray:
    """The covariance from `n` observations, in the order ar, ma, sar, sma (Brockwell and Davis, section 8.8).

    It holds for maximum likelihood and least squares, and in a pure autoregression for Yule-Walker and Burg too.
    `free` marks the coefficients that are estimated where some are held at zero; only their rows come back.
    """
    matrix = information(process)
    if free is not None:
        matrix = matrix[np.ix_(free, free)]
    if matrix.size and not np.linalg.cond(matrix) < 1e12:
        raise InputError(
            "The AR and MA parts share a factor, so the coefficients cannot be told apart and have no covariance. "
            "Lower both orders by one."
        )
    return np.linalg.inv(matrix) / n


def information(process: Process) -> FloatArray:
    """The Fisher information of one observation: the covariance of the shocks passed through each inverse factor."""
    roots = find_roots(process)
    if not (roots.causal and roots.invertible):
        raise InputError(
            "The asymptotic covariance exists only for a causal and invertible model, and this one has a root on or "
            "inside the unit circle. Change the differencing, or lower the orders."
        )
    period = process.period
    factors = [(process.ar, -1, 1), (process.ma, 1, 1), (process.sar, -1, period), (process.sma, 1, period)]
    edges = np.cumsum([0, *(len(factor[0]) for factor in factors)])
    matrix = np.zeros((edges[-1], edges[-1]))
    for i, j in combinations_with_replacement(np.flatnonzero(np.diff(edges)), 2):
        (first, first_sign, first_step), (second, second_sign, second_step) = factors[i], factors[j]
        step = second_step // first_step  # two seasonal factors meet as ordinary ones do
        covariances = _cross_covariances(lag_polynomial(first, first_sign), lag_polynomial(second, second_sign, step))
        lead = step * np.arange(1, len(second) + 1) - np.arange(1, len(first) + 1)[:, None]
        block = covariances[len(first) + lead]
        matrix[edges[i] : edges[i + 1], edges[j] : edges[j + 1]] = block
        matrix[edges[j] : edges[j + 1], edges[i] : edges[i + 1]] = block.T
    return matrix


def _cross_covariances(a: FloatArray, b: FloatArray) -> FloatArray:
    """E x(t + h) y(t) for h from -p to q - 1, where a(B) x = b(B) y = ε, and the degrees are p and q.

    The two models give Σ bⱼ c(h + j) = 0 for h < 0, and Σ aᵢ c(h - i) = [h = 0] for h ≥ 0.
    """
    p, q = len(a) - 1, len(b) - 1
    equations, right = np.zeros((p + q, p + q)), np.zeros(p + q)
    for row in range(p):
        equations[row, row : row + q + 1] = b
    for row in range(q):
        equations[p + row, row : row + p + 1] = a[::-1]
    right[p] = 1
    return np.linalg.solve(equations, right).astype(np.float64)
