"""Lag polynomials inside the kernels: products, partial autocorrelations and the filter's starting values.

`orders` is (p, q, P, Q, period). A coefficient vector runs ar, ma, sar, sma. An expanded `ar` or `ma` holds the
coefficients of lags 1, 2, … in R's signs.
"""

import numpy as np

from engine.arrays import FloatArray, IntArray
from engine.compiled import kernel

# How much the AR part may inflate the noise variance. The recursions subtract numbers of this size to get one near 1,
# so beyond it they give a wrong likelihood, and often a high one that an optimiser would seek out.
MAX_AR_GAIN = 1e10


@kernel
def expand(coefficients: FloatArray, orders: IntArray) -> tuple[FloatArray, FloatArray]:
    """φ(B)Φ(Bˢ) and θ(B)Θ(Bˢ), multiplied out."""
    p, q, seasonal_p, seasonal_q, period = orders[0], orders[1], orders[2], orders[3], orders[4]
    ar = _product(coefficients[:p], coefficients[p + q : p + q + seasonal_p], period, -1.0)
    ma = _product(coefficients[p : p + q], coefficients[p + q + seasonal_p :][:seasonal_q], period, 1.0)
    return ar, ma


@kernel
def _product(ordinary: FloatArray, seasonal: FloatArray, period: int, sign: float) -> FloatArray:
    result = np.zeros(len(ordinary) + period * len(seasonal))
    for i in range(len(ordinary)):
        result[i] = ordinary[i]
    for j in range(len(seasonal)):
        lag = (j + 1) * period
        result[lag - 1] += seasonal[j]
        for i in range(len(ordinary)):
            result[lag + i] += sign * seasonal[j] * ordinary[i]
    return result


@kernel
def raise_order(values: FloatArray, order: int) -> None:
    """One Durbin-Levinson step in place: AR(order) coefficients and the next partial become AR(order + 1)."""
    partial = values[order]
    for i in range((order + 1) // 2):
        low, high = values[i], values[order - 1 - i]
        values[i], values[order - 1 - i] = low - partial * high, high - partial * low


@kernel
def to_partials(values: FloatArray) -> bool:
    """Turn AR coefficients into partial autocorrelations in place. False where the model is not causal."""
    for order in range(len(values) - 1, -1, -1):
        partial = values[order]
        if not abs(partial) < 1:
            return False
        scale = 1 / (1 - partial * partial)
        for i in range((order + 1) // 2):
            low, high = values[i], values[order - 1 - i]
            values[i], values[order - 1 - i] = (low + partial * high) * scale, (high + partial * low) * scale
    return True


@kernel
def autocovariance(ar: FloatArray, ma: FloatArray, gamma: FloatArray) -> bool:
    """Fill `gamma` from lag 0, for unit noise variance. False where the model is not safely causal.

    The AR part's autocovariance comes from its partial autocorrelations, and is then filtered by the MA part's.
    """
    p, q = len(ar), len(ma)
    steps = ar.copy()
    if not to_partials(steps):
        return False
    pure = np.zeros(max(len(gamma) + q, p + 1))
    variance = 1.0
    for order in range(p):
        variance /= 1 - steps[order] ** 2
    if not variance < MAX_AR_GAIN:
        return False
    pure[0] = variance
    for order in range(p):
        total = steps[order] * variance
        for i in range(order):
            total += steps[i] * pure[order - i]
        pure[order + 1] = total
        variance *= 1 - steps[order] ** 2
        raise_order(steps, order)
    for lag in range(p + 1, len(pure) if p else 0):
        total = 0.0
        for i in range(p):
            total += ar[i] * pure[lag - 1 - i]
        pure[lag] = total

    for lag in range(len(gamma)):
        gamma[lag] = 0.0
    for shift in range(q + 1):
        weight = ma[shift - 1] if shift else 1.0
        for i in range(q - shift):
            weight += ma[i] * ma[i + shift]
        if shift == 0:
            weight /= 2  # the two directions below coincide
        if weight != 0:
            for lag in range(len(gamma)):
                gamma[lag] += weight * (pure[lag + shift] + pure[abs(lag - shift)])
    return True


@kernel
def first_covariances(ar: FloatArray, ma: FloatArray, covariances: FloatArray) -> bool:
    """Fill in the covariances of the first observation with each element of the filter's state: φ(B) applied to γ."""
    if not autocovariance(ar, ma, covariances):
        return False
    for lag in range(len(covariances) - 1, 0, -1):
        total = 0.0
        for i in range(min(lag, len(ar))):
            total += ar[i] * covariances[lag - 1 - i]
        covariances[lag] -= total
    return True
