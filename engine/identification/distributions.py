"""The large-sample null distributions of the unit-root statistics."""

from functools import cache
from typing import Literal

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import ndtr

from engine.arrays import FloatArray

Deterministic = Literal["constant", "trend"]

# MacKinnon (1994): the probit of the p-value as a polynomial in the statistic, one below a break and one above it.
# Outside the range the polynomials turn back. Each row: range, break, lower polynomial, upper polynomial.
_MACKINNON = {
    "constant": ((-18.83, 2.74), -1.61, (2.1659, 1.4412, 0.038269), (1.7339, 0.93202, -0.12745, -0.010368)),
    "trend": ((-16.18, 0.7), -2.89, (3.2512, 1.6047, 0.049588), (2.5261, 0.61654, -0.37956, -0.060285)),
}


def dickey_fuller_p_value(statistic: float, deterministic: Deterministic) -> float:
    (lowest, highest), join, lower, upper = _MACKINNON[deterministic]
    return float(ndtr(polyval(min(max(statistic, lowest), highest), lower if statistic <= join else upper)))


def kpss_p_value(statistic: float, deterministic: Deterministic) -> float:
    """The exact tail of the limiting distribution, where published tables cover only 0.01 to 0.10."""
    if statistic < 0.003:  # the series below has not converged, and the tail is 1 to twelve places
        return 1.0
    nodes, weights = _smirnov_rule(deterministic)
    return min(1.0, max(0.0, float(weights @ np.exp(-statistic / 2 * nodes))))


@cache
def _smirnov_rule(deterministic: Deterministic) -> tuple[FloatArray, FloatArray]:
    """Nodes λ and weights w such that P(X > x) = Σ w exp(-λx/2).

    The limit is the integral of a squared Brownian bridge, of the second level where there is a trend. Smirnov's
    formula gives its tail as an alternating sum of ∫ exp(-λx/2) / (πλ √-D(λ)) dλ between pairs of zeros of the Fredholm
    determinant D. Chebyshev nodes absorb the singularities at the ends.
    """
    k, points = np.arange(1, 41)[:, None], 32
    if deterministic == "constant":
        left, right = (2 * k - 1) * np.pi, 2 * k * np.pi
    else:
        half = (k + 0.5) * np.pi
        for _ in range(15):  # the roots of tan z = z
            half = k * np.pi + np.arctan(half)
        left, right = 2 * k * np.pi, 2 * half
    root = (left + right) / 2 + (right - left) / 2 * np.cos((np.arange(points) + 0.5) * np.pi / points)
    if deterministic == "constant":
        determinant = np.sin(root) / root
    else:
        determinant = 12 * (2 - root * np.sin(root) - 2 * np.cos(root)) / root**4
    weights = (-1.0) ** (k + 1) * 2 / (points * root) * np.sqrt((root - left) * (right - root) / -determinant)
    return (root**2).ravel(), weights.ravel()
