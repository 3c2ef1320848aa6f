"""Durbin's estimator: a long autoregression stands in for the shocks, which makes the model a linear regression."""

from functools import partial

import numpy as np

from engine.arrays import FloatArray
from engine.estimation.estimators.delta_method import delta_covariance, directions
from engine.estimation.estimators.depth import checked_depth, depth_notes
from engine.estimation.estimators.preliminary import Shape, Solution
from engine.estimation.estimators.regression import lagged, regress
from engine.estimation.estimators.yule_walker import autoregression, sample_autocovariance
from engine.theory.process import Process
from engine.theory.weights import lag_filter


def durbin(values: FloatArray, shape: Shape, depth: int | None = None) -> Solution:
    """Regress the series, less its current shock, on its own past and the past shocks."""
    return regress_on_shocks(values, shape, depth, less_current_shock=True)


def regress_on_shocks(values: FloatArray, shape: Shape, depth: int | None, *, less_current_shock: bool) -> Solution:
    order = checked_depth(depth, len(values), shape)
    long_ar = autoregression(sample_autocovariance(values, order)).coefficients
    shocks = np.convolve(values, np.append(1, -long_ar))[: len(values)]
    start = order + shape.q
    predictors = lagged(values, shape.ar_lags, start) + lagged(shocks, shape.ma_lags, start)
    response = values[start:]
    estimates = regress(response - shocks[start:] if less_current_shock else response, predictors).coefficients
    errors = response - sum(estimate * column for estimate, column in zip(estimates, predictors, strict=True))
    process = shape.process(estimates, float(np.mean(errors**2)))
    return Solution(
        process, partial(_covariance, process, shape, len(response)), depth_notes(depth, len(values), process)
    )


def _covariance(process: Process, shape: Shape, n: int) -> FloatArray:
    """The regression minimises the length of θ(B) (u - D δ), so its weights are θ(1/B) θ(B) D."""
    ma, one = process.ma_polynomial, np.ones(1)
    weights = [lag_filter(ma, one, lag_filter(ma, one, row)[::-1])[::-1] for row in directions(process, shape)]
    return delta_covariance(np.array(weights), process, shape, n)
