"""Durbin's estimator: a long autoregression stands in for the shocks, which makes the model a linear regression."""

import numpy as np

from engine.arrays import FloatArray
from engine.estimation.estimators.delta_method import delta_covariance, directions
from engine.estimation.estimators.preliminary import Shape, Solution, require
from engine.estimation.estimators.regression import lagged, regress
from engine.estimation.estimators.yule_walker import autoregression, sample_autocovariance
from engine.theory.process import Process
from engine.theory.weights import lag_filter


def durbin(values: FloatArray, shape: Shape) -> Solution:
    """Regress the series, less its current shock, on its own past and the past shocks."""
    return regress_on_shocks(values, shape, less_current_shock=True)


def long_order(n: int, shape: Shape) -> int:
    """(ln n)² (Gómez and Maravall, 2001), but at most a quarter of the series and at least twice each order."""
    least = 2 * max(shape.p, shape.q)
    require(n, least + shape.p + 2 * shape.q + 2)
    return max(min(int(np.log(n) ** 2), n // 4), least)


def regress_on_shocks(values: FloatArray, shape: Shape, *, less_current_shock: bool) -> Solution:
    order = long_order(len(values), shape)
    long_ar = autoregression(sample_autocovariance(values, order)).coefficients
    shocks = np.convolve(values, np.append(1, -long_ar))[: len(values)]
    start = order + shape.q
    predictors = lagged(values, shape.ar_lags, start) + lagged(shocks, shape.ma_lags, start)
    response = values[start:]
    estimates = regress(response - shocks[start:] if less_current_shock else response, predictors).coefficients
    errors = response - sum(estimate * column for estimate, column in zip(estimates, predictors, strict=True))
    process = shape.process(estimates, float(np.mean(errors**2)))
    return Solution(process, lambda: delta_covariance(_weights(process, shape), process, shape, len(response)))


def _weights(process: Process, shape: Shape) -> FloatArray:
    """The regression minimises the length of θ(B) (u - D δ), so its weights are θ(1/B) θ(B) D."""
    ma, one = process.ma_polynomial, np.ones(1)
    return np.array([lag_filter(ma, one, lag_filter(ma, one, row)[::-1])[::-1] for row in directions(process, shape)])
