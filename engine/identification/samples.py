"""Checks and scaling that every sample statistic shares."""

from typing import Any

import numpy as np

from engine.arrays import FloatArray, as_series
from engine.errors import InputError

# Values that differ by less than this share of their size differ only by rounding.
ROUNDING = 8 * np.finfo(np.float64).eps


def as_values(y: Any) -> FloatArray:
    """A series or any sequence as a float array with NaN for gaps, sparing an array the cost of a Series."""
    if isinstance(y, np.ndarray) and y.dtype == np.float64 and y.ndim == 1 and not np.isinf(y).any():
        return y
    return as_series(y).to_numpy()


def observed(values: FloatArray) -> FloatArray:
    """The values with their gaps closed up."""
    return values[~np.isnan(values)]


def trimmed(values: FloatArray) -> FloatArray:
    """The values from the first observation to the last."""
    seen = ~np.isnan(values)
    return values[seen.argmax() : len(values) - seen[::-1].argmax()] if seen.any() else values[:0]


def is_constant(values: FloatArray) -> bool:
    seen = observed(values)
    return not len(seen) or bool(seen.max() / 2 - seen.min() / 2 <= ROUNDING / 2 * np.abs(seen).max())


def standardised(values: FloatArray, purpose: str, needed: int) -> tuple[FloatArray, float]:
    """The values with mean 0 and variance 1, gaps kept, and their standard deviation.

    `purpose` names the statistic in the message for a series that is too short or constant.
    """
    seen = observed(values)
    if len(seen) < needed:
        raise InputError(
            f"{purpose} needs at least {needed:,} values, and has {len(seen):,}. Add data, or difference less."
        )
    if is_constant(seen):
        raise InputError(
            f"{purpose} needs values that vary, and these are all the same. Choose another column, or difference less."
        )
    # Scaling by a power of two loses nothing, and keeps the squares of huge and tiny values in range.
    exponent = int(np.frexp(np.abs(seen).max())[1])
    seen = np.ldexp(seen, -exponent)
    mean = seen.mean()
    centred = seen - mean
    spread = np.sqrt(centred @ centred / len(seen))
    return (np.ldexp(values, -exponent) - mean) / spread, float(np.ldexp(spread, exponent))


def lagged_products(values: FloatArray, lags: int) -> FloatArray:
    """Σ x(t) x(t + k) for k = 0 … `lags`."""
    if lags <= 100:
        return np.correlate(np.append(values, np.zeros(lags)), values, "valid")
    size = 1 << (len(values) + lags).bit_length()
    return np.fft.irfft(np.abs(np.fft.rfft(values, size)) ** 2, size)[: lags + 1]


def long_run_variance(centred: FloatArray, lags: int) -> float:
    """The Newey-West estimate of n times the variance of the mean."""
    products = lagged_products(centred, lags)
    return float(2 * products @ (1 - np.arange(lags + 1) / (lags + 1)) - products[0]) / len(centred)
