"""The Durbin-Levinson recursion."""

from typing import NamedTuple

import numpy as np

from engine.arrays import FloatArray


class Autoregression(NamedTuple):
    """The best linear predictor from p past values."""

    coefficients: FloatArray  # φ₁ … φₚ
    partials: FloatArray  # the partial autocorrelations at lags 1 … p
    variances: FloatArray  # the prediction error variances of orders 0 … p


def durbin_levinson(autocovariances: FloatArray) -> Autoregression:
    """Solve the Yule-Walker equations of every order up to p, given the autocovariances at lags 0 … p.

    Where the sequence stops being positive definite, as one estimated across gaps can, the partials and variances are
    NaN from that order on, and the coefficients are those of the last sound order, followed by zeros.
    """
    order = len(autocovariances) - 1
    coefficients, partials, variances = np.zeros(order), np.full(order, np.nan), np.full(order + 1, np.nan)
    variances[0] = autocovariances[0]
    for k in range(order):
        unexplained = autocovariances[k + 1] - coefficients[:k] @ autocovariances[k:0:-1]
        if not abs(unexplained) < variances[k]:
            break
        partial = unexplained / variances[k]
        coefficients[:k] -= partial * coefficients[:k][::-1]
        coefficients[k] = partials[k] = partial
        variances[k + 1] = variances[k] * (1 - partial**2)
    return Autoregression(coefficients, partials, variances)
