"""The Yule-Walker estimator: the autoregression whose first autocovariances are the sample's."""

from functools import partial

import numpy as np
from scipy.linalg import toeplitz

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.estimation.estimators.preliminary import Shape, Solution
from engine.identification.samples import lagged_products
from engine.theory.levinson import Autoregression, durbin_levinson


def yule_walker(values: FloatArray, shape: Shape) -> Solution:
    """Always stable, unless coefficients are held at zero: only the equations at the free lags are then solved."""
    gamma, lags = sample_autocovariance(values, shape.p), shape.ar_lags
    matrix = toeplitz(gamma)[np.ix_(lags, lags)]
    ar = autoregression(gamma).coefficients if shape.free.all() else np.linalg.solve(matrix, gamma[lags])
    sigma2 = float(gamma[0] - ar @ gamma[lags])
    return Solution(shape.process(ar, sigma2), partial(_covariance, matrix, sigma2, len(values)))


def _covariance(autocovariances: FloatArray, sigma2: float, n: int) -> FloatArray:
    return sigma2 * np.linalg.inv(autocovariances) / n


def sample_autocovariance(values: FloatArray, lags: int) -> FloatArray:
    """About zero, since any constant is already removed, and with divisor n, which keeps it positive definite."""
    return lagged_products(values, lags) / len(values)


def autoregression(gamma: FloatArray) -> Autoregression:
    result = durbin_levinson(gamma)
    if np.isnan(result.variances[-1]):
        raise InputError("Fewer lags already predict this series exactly. Lower the orders.")
    return result
