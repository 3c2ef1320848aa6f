"""A seasonal ARIMA process with known coefficients, and its lag polynomials."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray
from engine.lazy import lazy
from engine.model import Model


@dataclass(frozen=True)
class Process:
    """φ(B) Φ(Bˢ) (1 - B)ᵈ (1 - Bˢ)ᴰ y = θ(B) Θ(Bˢ) ε, in R's signs. It need not be causal or invertible.

    Each polynomial is an array of the coefficients of 1, B, B², …. It is kept, so copy it to change it.
    """

    ar: tuple[float, ...] = ()
    ma: tuple[float, ...] = ()
    sar: tuple[float, ...] = ()
    sma: tuple[float, ...] = ()
    period: int = 1
    d: int = 0
    seasonal_d: int = 0
    sigma2: float = 1.0

    @lazy
    def ar_polynomial(self) -> FloatArray:
        """φ(B) Φ(Bˢ), without the differences."""
        return self._product(self.ar, self.sar, -1)

    @lazy
    def ma_polynomial(self) -> FloatArray:
        """θ(B) Θ(Bˢ)."""
        return self._product(self.ma, self.sma, 1)

    @lazy
    def difference_polynomial(self) -> FloatArray:
        """(1 - B)ᵈ (1 - Bˢ)ᴰ."""
        return difference_polynomial(self.d, self.seasonal_d, self.period)

    def _product(self, ordinary: tuple[float, ...], seasonal: tuple[float, ...], sign: int) -> FloatArray:
        polynomial = lag_polynomial(ordinary, sign)
        return np.convolve(polynomial, lag_polynomial(seasonal, sign, self.period)) if len(seasonal) else polynomial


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
    polynomial = np.zeros(d + seasonal_d * period + 1)
    polynomial[0] = 1
    for step in [1] * d + [period] * seasonal_d:
        polynomial[step:] = polynomial[step:] - polynomial[:-step]
    return polynomial
