"""The large-sample covariance of the inefficient ARMA estimators, by the delta method.

To first order, all that a sample says about the model is in u(1), u(2), …, the autocorrelations of its true shocks,
which are independent with variance 1/n. A change δ in the coefficients explains the part D δ of them, where D holds
the weights of Bⁱ/φ(B) and Bʲ/θ(B). Each estimator solves A (u - D δ) = 0 for some weights A of its own, so its
covariance is (A D)⁻¹ A A' (A D)⁻ᵀ / n. The efficient choice is A = D'.
"""

import numpy as np

from engine.arrays import FloatArray
from engine.estimation.estimators.preliminary import Shape
from engine.theory.process import Process
from engine.theory.weights import lag_filter

# The weights die out geometrically. This many suffice for an inverse root of up to 0.998.
LAGS = 3000


def directions(process: Process, shape: Shape, lags: int = LAGS) -> FloatArray:
    """D': a row for each free coefficient, and a column for each lag from 1."""
    factors = ((process.ar_polynomial, shape.ar_lags), (process.ma_polynomial, shape.ma_lags))
    return np.array(
        [lag_filter(np.ones(1), factor, np.eye(1, lags, lag - 1)[0]) for factor, own in factors for lag in own]
    )


def delta_covariance(weights: FloatArray, process: Process, shape: Shape, n: int) -> FloatArray:
    """`weights` is A, with a column for each lag from 1."""
    response = np.linalg.solve(weights @ directions(process, shape, weights.shape[1]).T, weights)
    return response @ response.T / n
