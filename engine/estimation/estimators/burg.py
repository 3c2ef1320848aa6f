"""Burg's estimator of an autoregression, and its reflection coefficients."""

from functools import partial

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.estimation.estimators.preliminary import Shape, Solution, stationary_part
from engine.estimation.result import Fit
from engine.theory.asymptotics import asymptotic_covariance
from engine.theory.levinson import Autoregression


def burg(values: FloatArray, shape: Shape) -> Solution:
    """Minimise the forward and backward errors one order at a time, which keeps the model stable."""
    result = _recursion(values, shape.p)
    process = shape.process(result.coefficients, float(result.variances[-1]))
    return Solution(process, partial(asymptotic_covariance, process, len(values)))


def reflection_coefficients(fit: Fit) -> pd.DataFrame:
    """One row an order of a fit by Burg: `reflection`, the `partial` autocorrelation (its negative) and `sigma2`."""
    if fit.method != "burg" or fit.problem.is_exact:
        raise InputError("Reflection coefficients come from a fit by Burg's method to a series with some noise.")
    series, p = stationary_part(fit.problem), fit.model.order[0]
    _, partials, variances = _recursion(series.values, p)
    table = {"reflection": -partials, "partial": partials, "sigma2": variances[1:] * series.scale**2}
    return pd.DataFrame(table, pd.RangeIndex(1, p + 1, name="order"))


def _recursion(values: FloatArray, order: int) -> Autoregression:
    coefficients, partials = np.zeros(0), np.zeros(order)
    forward = backward = values
    for k in range(order):
        forward, backward = forward[1:], backward[:-1]
        energy = forward @ forward + backward @ backward
        if not energy > 1e-24 * len(values):
            raise InputError(f"AR({k}) already predicts this series exactly. Lower the order.")
        pacf = partials[k] = np.clip(2 * (forward @ backward) / energy, -1, 1)
        forward, backward = forward - pacf * backward, backward - pacf * forward
        coefficients = np.append(coefficients - pacf * coefficients[::-1], pacf)
    return Autoregression(coefficients, partials, np.mean(values**2) * np.cumprod([1, *(1 - partials**2)]))
