"""STL, the seasonal-trend decomposition by loess (Cleveland, Cleveland, McRae and Terpenning, 1990)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import FloatArray, as_series
from engine.compiled import kernel
from engine.errors import InputError, whole_number
from engine.identification.samples import as_values, observed, standardised

# The number of cycles over which the seasonal pattern is smoothed, as in R's mstl.
SEASONAL_WINDOW = 11
# Beyond this length a robust fit reweights 5 times, not R's 15.
LONG_SERIES = 100_000


@dataclass(frozen=True, eq=False)
class Decomposition:
    """`table` has the columns observed, trend, seasonal and remainder. The strengths run from 0 to 1."""

    table: pd.DataFrame
    period: int
    seasonal_strength: float
    trend_strength: float


def stl(y: Any, period: int, *, seasonal_window: int = SEASONAL_WINDOW, robust: bool = False) -> Decomposition:
    """Split a series into trend, season and remainder. `robust` keeps outliers out of the trend and season.

    The trend and season run through gaps, where the remainder is NaN.
    """
    y = as_series(y)
    window = whole_number(seasonal_window, "The seasonal window", 3, limits.MAX_OBSERVATIONS) | 1
    values, spread = _checked(y.to_numpy(), period)
    trend, seasonal = _components(values, int(period), window, robust)
    remainder = values - trend - seasonal
    level = np.mean(observed(y.to_numpy() - spread * values))
    columns = {"observed": y, "trend": level + spread * trend, "seasonal": spread * seasonal}
    table = pd.DataFrame(columns | {"remainder": spread * remainder}, y.index)
    return Decomposition(table, int(period), _strength(seasonal, remainder), _strength(trend, remainder))


def seasonal_strength(y: Any, period: int) -> float:
    """The share of the detrended variance that the STL season explains (Wang, Smith and Hyndman, 2006)."""
    values, _ = _checked(as_values(y), period)
    trend, seasonal = _components(values, int(period), SEASONAL_WINDOW, False)
    return _strength(seasonal, values - trend - seasonal)


def _checked(values: FloatArray, period: int) -> tuple[FloatArray, float]:
    if whole_number(period, "The seasonal period", 1, limits.MAX_PERIOD) == 1:
        raise InputError("A decomposition needs a seasonal period of 2 or more. Set the period, such as 12 for months.")
    return standardised(values, f"A decomposition with period {period}", 2 * int(period) + 1)


def _strength(component: FloatArray, remainder: FloatArray) -> float:
    together = observed(component + remainder).var()
    return max(0.0, float(1 - observed(remainder).var() / together)) if together > 1e-20 else 0.0


def _components(values: FloatArray, period: int, window: int, robust: bool) -> tuple[FloatArray, FloatArray]:
    """The paper's two loops, with the spans and the numbers of passes that R uses."""
    n, gaps = len(values), np.isnan(values)
    trend_window = int(np.ceil(1.5 * period / (1 - 1.5 / window))) | 1
    trend, seasonal, weights = np.zeros(n), np.zeros(n), np.ones(n)
    passes = 6 if robust or gaps.any() else 2
    for step in range(16 if robust and n <= LONG_SERIES else passes):
        if robust and step:
            size = np.abs(values - trend - seasonal)
            scaled = np.minimum(size / max(6 * np.median(size[~gaps]), 1e-12), 1)
            weights = np.where(gaps, 1, (1 - scaled**2) ** 2)
        filled = values
        if gaps.any():  # each pass bridges a gap in the seasonally adjusted series, and so with a better season
            filled = seasonal + np.interp(np.arange(n), np.flatnonzero(~gaps), (values - seasonal)[~gaps])
        cycles = _smooth_seasons(filled - trend, weights, period, window)
        low = _moving_average(_moving_average(_moving_average(cycles, period), period), 3)
        seasonal = cycles[period:-period] - _loess(low, np.ones(n), period | 1, True)
        trend = _loess(filled - seasonal, weights, trend_window, True)
    return trend, seasonal


def _moving_average(values: FloatArray, length: int) -> FloatArray:
    sums = np.append(0, np.cumsum(values))
    return (sums[length:] - sums[:-length]) / length


@kernel
def _local_fit(values: FloatArray, weights: FloatArray, span: int, linear: bool, at: int) -> float:
    """The tricube-weighted mean or line of the `span` points nearest to `at`; NaN where none has weight."""
    n = len(values)
    left = max(0, min(at - span // 2, n - span))
    right = min(n, left + span)
    reach = max(at - left, right - 1 - at) + max(0, span - n) // 2
    total = first = second = level = cross = 0.0
    for t in range(left, right):
        offset = float(t - at)
        distance = abs(offset) / reach
        closeness = 1 - distance * distance * distance
        weight = weights[t] * closeness * closeness * closeness if distance < 0.999 else 0.0
        total += weight
        first += weight * offset
        second += weight * offset * offset
        level += weight * values[t]
        cross += weight * offset * values[t]
    if total <= 0:
        return np.nan
    centre, mean = first / total, level / total
    variance = second / total - centre * centre
    if linear and variance > 1e-6 * reach * reach:
        return mean - centre * (cross / total - centre * mean) / variance
    return mean


@kernel
def _loess(values: FloatArray, weights: FloatArray, span: int, linear: bool) -> FloatArray:
    """Local fits at every tenth of a span, joined by straight lines, so that the cost does not grow with the span."""
    n = len(values)
    smooth, jump = np.empty(n), (span + 9) // 10
    previous = 0
    for position in range(0, n - 1 + jump, jump):
        at = min(position, n - 1)
        fitted = _local_fit(values, weights, span, linear, at)
        smooth[at] = values[at] if np.isnan(fitted) else fitted
        for t in range(previous + 1, at):
            smooth[t] = smooth[previous] + (smooth[at] - smooth[previous]) * (t - previous) / (at - previous)
        previous = at
    return smooth


@kernel
def _smooth_seasons(values: FloatArray, weights: FloatArray, period: int, span: int) -> FloatArray:
    """Each season's values smoothed across the cycles, and extended by one cycle at both ends."""
    cycles = np.empty(len(values) + 2 * period)
    for season in range(period):
        own, own_weights = values[season::period].copy(), weights[season::period].copy()
        smooth = _loess(own, own_weights, span, False)
        for cycle in range(-1, len(own) + 1):
            value = np.nan if 0 <= cycle < len(own) else _local_fit(own, own_weights, span, False, cycle)
            nearest = smooth[min(max(cycle, 0), len(own) - 1)]
            cycles[season + (cycle + 1) * period] = nearest if np.isnan(value) else value
    return cycles
