"""The filters that split an ARIMA process into trend, season and remainder (Hillmer and Tiao, 1982).

Each autoregressive root goes to one component, and partial fractions divide the spectrum to match. The trend and
season are canonical: they give up all the white noise that they can. The best estimate of each then keeps, at every
frequency, its share of the spectrum (the Wiener-Kolmogorov filter).
"""

from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.fft import irfft, next_fast_len, rfft

from engine.arrays import FloatArray
from engine.theory.process import Process, lag_polynomial

# Moduli of inverse roots. A filter for an MA root on the unit circle would never die away.
MAX_MA_MODULUS = 0.99
MIN_TREND_MODULUS = 0.5
MIN_SEASONAL_MODULUS = 0.9  # of an ordinary AR root at a seasonal frequency
MIN_SEASONAL_AR = 0.2
MIN_TREND_CYCLE = 20  # steps, and at least two seasons
_NEAR_HARMONIC = 0.06  # of the distance between two seasonal frequencies
_NEGLIGIBLE = 1e-7

Roots = NDArray[np.complex128]
Factors = list[FloatArray]  # polynomials, kept apart because their product loses precision near its roots


class Filters(NamedTuple):
    """Symmetric weights of one odd length, with the present in the middle. None for a component that is absent."""

    trend: FloatArray | None
    season: FloatArray | None


def component_filters(process: Process) -> Filters:
    """Where no canonical split exists, as happens with a positive seasonal MA term, shares are kept within 0 and 1."""
    trend, season, rest = _autoregressive_factors(process)
    ordinary, seasonal = _invertible(process.ma), _invertible(process.sma)
    ma = [_polynomial(ordinary), _polynomial(seasonal, process.period)]
    steps = _memory(ordinary) + process.period * _memory(seasonal) + sum(map(len, [*trend, *season, *rest]))
    reach = process.period * next_fast_len(max(steps, 512) // process.period + 16)
    season_share = _share(season, trend + rest, ma, 2 * reach)
    trend_share = np.minimum(_share(trend, season + rest, ma, 2 * reach), 1 - season_share)
    # At a unit root the shares are known, and a rounding error there would grow with the series' forecasts.
    if process.d + process.seasonal_d:
        trend_share[0], season_share[0] = 1, 0
    if process.seasonal_d:
        harmonics = slice(2 * reach // process.period, None, 2 * reach // process.period)
        trend_share[harmonics], season_share[harmonics] = 0, 1
    return Filters(_weights(trend_share) if trend else None, _weights(season_share) if season else None)


def _autoregressive_factors(process: Process) -> tuple[Factors, Factors, Factors]:
    """Those of the trend, the season and the remainder. 1 - rˢBˢ is (1 - rB)(1 + rB + … + rˢ⁻¹Bˢ⁻¹)."""
    period = process.period
    roots = _inverse_roots(process.sar, -1)
    repeats = (np.abs(roots.imag) < 1e-6) & (roots.real >= MIN_SEASONAL_AR)
    rates = [1.0] * process.seasonal_d + list(roots[repeats].real ** (1 / period))
    trend = [np.array([1, -rate]) for rate in [1.0] * process.d + rates]
    season: Factors = [np.asarray(rate ** np.arange(period), np.float64) for rate in rates]
    rest = [_polynomial(roots[~repeats], period)]

    roots = _inverse_roots(process.ar, -1)
    modulus, frequency = np.abs(roots), np.abs(np.angle(roots)) / (2 * np.pi)
    harmonic = np.round(frequency * period)
    is_slow = (modulus >= MIN_TREND_MODULUS) & (frequency < 1 / max(MIN_TREND_CYCLE, 2 * period))
    is_near = (harmonic >= 1) & (np.abs(frequency * period - harmonic) < _NEAR_HARMONIC)
    is_seasonal = is_near & (modulus >= MIN_SEASONAL_MODULUS)
    for factors, own in ((trend, is_slow), (season, is_seasonal), (rest, ~is_slow & ~is_seasonal)):
        if own.any():
            factors.append(_polynomial(roots[own]))
    return trend, season, rest


def _share(own: Factors, others: Factors, ma: Factors, size: int) -> FloatArray:
    """Of the spectrum N / UV = A/U + R/V, the share that A/U holds above its minimum, at each Fourier frequency."""
    if not own:
        return np.zeros(size // 2 + 1)
    coefficients = _partial_fraction(*map(_autocovariances, (ma, own, others)))
    top = 2 * rfft(coefficients, size).real - coefficients[0]
    bottom = _squared_gain(own, size)
    is_finite = bottom > 1e-18
    floor = np.min(top[is_finite] / bottom[is_finite])
    return np.clip((top - floor * bottom) * _squared_gain(others, size) / _squared_gain(ma, size), 0, 1)


def _partial_fraction(n: FloatArray, u: FloatArray, v: FloatArray) -> FloatArray:
    """A in N = AV + RU, of lower degree than U. Each is symmetric in B and 1/B, and given from lag 0."""
    degree = len(u) - 1
    size = max(len(n), degree + len(v) - 1)
    lags = np.arange(size)[:, None]

    def times(known: FloatArray, count: int) -> FloatArray:
        padded, powers = np.pad(known, (0, 2 * size)), np.arange(count)
        return padded[np.abs(lags - powers)] + np.where(powers > 0, padded[lags + powers], 0)

    system = np.hstack([times(v, degree), times(u, size - degree)])
    return np.asarray(np.linalg.solve(system, np.pad(n, (0, size - len(n))))[:degree], np.float64)


def _autocovariances(factors: Factors) -> FloatArray:
    product = np.trim_zeros(reduce(np.convolve, factors, np.ones(1)), "b")
    return np.correlate(product, product, "full")[len(product) - 1 :].astype(np.float64)


def _squared_gain(factors: Factors, size: int) -> FloatArray:
    return np.prod([np.abs(rfft(factor, size)) ** 2 for factor in factors], axis=0)


def _weights(share: FloatArray) -> FloatArray:
    circular = irfft(share)
    half = circular[: len(share)].copy()
    half[-1] /= 2  # the furthest lag stands for both ends
    return np.concatenate([half[:0:-1], half])


def _inverse_roots(coefficients: tuple[float, ...], sign: int) -> Roots:
    return np.roots(np.trim_zeros(lag_polynomial(coefficients, sign), "b")).astype(np.complex128)


def _invertible(ma: tuple[float, ...]) -> Roots:
    """Reflecting a root in the unit circle leaves the spectrum's shape as it is."""
    roots = _inverse_roots(ma, 1)
    modulus = np.abs(roots)
    return roots / modulus * np.minimum(np.minimum(modulus, 1 / modulus), MAX_MA_MODULUS)


def _polynomial(inverse_roots: Roots, step: int = 1) -> FloatArray:
    return lag_polynomial(tuple(np.atleast_1d(np.poly(inverse_roots)).real[1:]), 1, step)


def _memory(inverse_roots: Roots) -> int:
    """The lags over which dividing by the polynomial dies away."""
    return len(inverse_roots) + int(np.log(_NEGLIGIBLE) / np.log(np.abs(inverse_roots).max(initial=0.1)))
