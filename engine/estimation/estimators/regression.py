"""Least squares on views of a series, a block at a time, so that no matrix of lags is ever held whole."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import FloatArray
from engine.errors import InputError

BLOCK = 8192
DEPENDENT = 1e-10  # the share of a column that is new, below which it is rounding


class Regression(NamedTuple):
    coefficients: FloatArray
    triangle: FloatArray  # R of the predictors
    mean_square: float

    def covariance(self) -> FloatArray:
        """σ² (X'X)⁻¹."""
        inverse = np.linalg.inv(self.triangle)
        return self.mean_square * inverse @ inverse.T


def lagged(values: FloatArray, lags: Iterable[int], start: int) -> list[FloatArray]:
    """For each lag, the values that many steps before each position from `start` on."""
    return [values[start - lag : len(values) - lag] for lag in lags]


def regress(response: FloatArray, predictors: Sequence[FloatArray]) -> Regression:
    """Rows with a gap are left out."""
    size, rows = len(predictors), 0
    triangle = np.zeros((size + 1, size + 1))
    for start in range(0, len(response), BLOCK):
        block = np.array([column[start : start + BLOCK] for column in (*predictors, response)]).T
        block = block[~np.isnan(block).any(axis=1)]
        triangle[:] = np.linalg.qr(np.vstack([triangle, block]), "r")
        rows += len(block)
    if rows <= size:
        raise InputError(
            f"This method's regression needs at least {size + 1} complete rows of lagged values, and the series gives "
            f"{rows}. Lower the orders, or choose maximum likelihood."
        )
    factor = triangle[:size, :size]
    if not (np.abs(factor.diagonal()) > DEPENDENT * np.linalg.norm(factor, axis=0)).all():
        raise InputError(
            "The terms in this method's regression repeat each other, so their coefficients cannot be told apart. "
            "Use fewer terms, or choose maximum likelihood."
        )
    coefficients = np.asarray(np.linalg.solve(factor, triangle[:size, size]), np.float64)
    return Regression(coefficients, factor, float(triangle[size, size] ** 2 / rows))
