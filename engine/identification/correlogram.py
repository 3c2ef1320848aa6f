"""The sample autocovariance, ACF and PACF, with their bands."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import BoolArray, FloatArray, IntArray
from engine.display import Displayable, Part, Table
from engine.errors import InputError, whole_number
from engine.identification.samples import as_values, lagged_products, standardised, trimmed
from engine.intervals import Z_95
from engine.theory.levinson import durbin_levinson

Divisor = Literal["n", "n-k"]
Bands = Literal["white-noise", "centred", "bartlett"]

MAX_LAGS = 4 * limits.MAX_PERIOD


@dataclass(frozen=True, eq=False)
class Correlogram(Displayable):
    """Each array has one item a lag, from lag 1. `variance` is the autocovariance at lag 0."""

    lags: IntArray
    autocovariance: FloatArray
    acf: FloatArray
    acf_lower: FloatArray
    acf_upper: FloatArray
    pacf: FloatArray
    pacf_lower: FloatArray
    pacf_upper: FloatArray
    variance: float
    n: int
    period: int
    notes: tuple[str, ...]

    @property
    def acf_significant(self) -> BoolArray:
        return (self.acf < self.acf_lower) | (self.acf > self.acf_upper)

    @property
    def pacf_significant(self) -> BoolArray:
        return (self.pacf < self.pacf_lower) | (self.pacf > self.pacf_upper)

    @property
    def seasonal_lags(self) -> IntArray:
        return self.lags[self.period - 1 :: self.period] if self.period > 1 else self.lags[:0]

    @property
    def table(self) -> pd.DataFrame:
        columns = ("autocovariance", "acf", "acf_lower", "acf_upper", "pacf", "pacf_lower", "pacf_upper")
        return pd.DataFrame({name: getattr(self, name) for name in columns}, pd.Index(self.lags, name="lag"))

    def _parts(self) -> Iterator[Part]:
        yield f"Sample ACF and PACF of {self.n:,} values. Those outside the 95% band are significant."
        outside = np.array(["", "ACF", "PACF", "both"])[self.acf_significant + 2 * self.pacf_significant]
        yield Table(self.table[["acf", "pacf"]].assign(significant=outside), "{:.3f}")
        yield from self.notes


def sample_correlogram(
    y: Any, lags: int | None = None, *, period: int = 1, divisor: Divisor = "n", bands: Bands = "white-noise"
) -> Correlogram:
    """The sample ACF and PACF up to `lags`, or as far as the series reaches.

    The 95% bands are ±1.96/√N ("white-noise"), -1/N ± 2/√N ("centred"), or "bartlett", which widen with the earlier
    autocorrelations and so test whether the ACF has cut off. The PACF always has white-noise bands.
    """
    for value, kind, name in ((divisor, Divisor, "divisor"), (bands, Bands, "kind of band")):
        if not isinstance(value, str) or value not in get_args(kind):
            raise InputError(f"{value!r} is not a {name}. Choose from: {', '.join(get_args(kind))}.")
    period = whole_number(period, "The seasonal period", 1, limits.MAX_PERIOD)
    values, spread = standardised(trimmed(as_values(y)), "A correlogram", 3)
    n = int(np.count_nonzero(~np.isnan(values)))
    wanted = default_lags(n, period) if lags is None else whole_number(lags, "The number of lags", 1, MAX_LAGS)
    steps = np.arange(1, min(wanted, len(values) - 1) + 1)
    acf, pairs = autocorrelations(values, len(steps))
    size = pairs + steps  # N at every lag, unless gaps take pairs away
    if divisor == "n-k":
        acf = acf * size / np.maximum(pairs, 1)
    pacf = durbin_levinson(np.append(1.0, acf)).partials

    band = Z_95 / np.sqrt(size)
    centre, half = np.zeros(len(steps)), band
    if bands == "centred":
        centre, half = -1 / size, 2 / np.sqrt(size)
    elif bands == "bartlett":
        half = band * np.sqrt(1 + 2 * np.append(0, np.nancumsum(acf[:-1] ** 2)))

    notes = []
    if n < len(values):
        notes.append("Each lag uses the pairs of values that have no gap, and its band allows for that.")
    if np.isnan(pacf[-1]):
        cause = (
            "The gaps make" if n < len(values) else "Dividing by N - k makes" if divisor == "n-k" else "Rounding makes"
        )
        notes.append(
            f"{cause} the autocorrelations inconsistent from lag {np.isnan(pacf).argmax() + 1}, so the PACF stops."
        )
    variance = spread * spread
    with np.errstate(invalid="ignore"):  # the variance of values beyond 1e154 overflows
        covariances = acf * variance
    return Correlogram(
        steps, covariances, acf, centre - half, centre + half, pacf, -band, band, variance, n, period, tuple(notes)
    )


def default_lags(n: int, period: int = 1) -> int:
    """10 log₁₀ n, as in R, or three seasons where half the series holds them."""
    return max(1, min(n - 1, max(int(10 * np.log10(max(n, 1))), min(3 * period + 1, n // 2))))


def autocorrelations(values: FloatArray, lags: int) -> tuple[FloatArray, FloatArray]:
    """The ACF of standardised values at lags 1 … `lags`, and the number of complete pairs at each.

    Across gaps the divisor is the number of pairs plus the lag, as in R. A lag with no pair is NaN.
    """
    steps, gaps = np.arange(1, lags + 1), np.isnan(values)
    if not gaps.any():
        return lagged_products(values, lags)[1:] / len(values), len(values) - steps.astype(np.float64)
    pairs = np.rint(lagged_products(1.0 - gaps, lags)[1:])
    acf = lagged_products(np.where(gaps, 0, values), lags)[1:] / (pairs + steps)
    return np.where(pairs > 0, np.clip(acf, -1, 1), np.nan), pairs
