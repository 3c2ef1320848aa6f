"""A seasonal ARIMA process with known coefficients, and its lag polynomials."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray
from engine.model import Model


@dataclass(frozen=True)
class Process:
    """φ(B) Φ(Bˢ) (1 - B)ᵈ (1 - Bˢ)ᴰ y = θ(B) Θ(Bˢ) ε, in R's signs. It need not be causal or invertible.

    Each polynomial is an array of the coefficients of 1, B, B², ….
    """

    ar: tuple[float, ...] = ()
    ma: tuple[float, ...] = ()
    sar: tuple[float, ...] = ()
    sma: tuple[float, ...] = ()
    period: int = 1
    d: int = 0
    seasonal_d: int = 0
    sigma2: float = 1.0

    @property
    def ar_polynomial(self) -> FloatArray:
        """φ(B) Φ(Bˢ), without the differences."""
        return np.convolve(lag_polynomial(self.ar, -1), lag_polynomial(self.sar, -1, self.period))

    @property
    def ma_polynomial(self) -> FloatArray:
        """θ(B) Θ(Bˢ)."""
        return np.convolve(lag_polynomial(self.ma, 1), lag_polynomial(self.sma, 1, self.period))

    @property
    def difference_polynomial(self) -> FloatArray:
        """(1 - B)ᵈ (1 - Bˢ)ᴰ."""
        return difference_polynomial(self.d, self.seasonal_d, self.period)


def model_process(model: Model, arma: Sequence[float], sigma2: float) -> Process:
    """The model's process at these coefficients, which are in the order of `Model.arma_names`."""
    (p, d, q), (seasonal_p, seasonal_d, _), values = model.order, model.seasonal, tuple(arma)
    groups = values[:p], values[p : p + q], values[p + q : p + q + seasonal_p], values[p + q + seasonal_p :]
    return Process(*groups, model.period, d, seasonal_d, sigma2)


def lag_polynomial(coefficients: tuple[float, ...], sign: int, step: int = 1) -> FloatArray:
    """1 ± c₁Bˢ ± c₂B²ˢ …, where s is `step`."""
    polynomial = np.zeros(len(coefficients) * step + 1)
    polynomial[0] = 1
    polynomial[step::step] = np.multiply(sign, coefficients)
    return polynomial


def difference_polynomial(d: int, seasonal_d: int, period: int) -> FloatArray:
    polynomial = np.ones(1)
    for step in [1] * d + [period] * seasonal_d:
        polynomial = np.convolve(polynomial, lag_polynomial((1.0,), -1, step))
    return polynomial
