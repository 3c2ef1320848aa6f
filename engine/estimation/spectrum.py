"""Estimates of the spectrum: the periodogram, and the smooth spectrum of an autoregression."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import FloatArray
from engine.display import Displayable, Part, Table
from engine.errors import InputError, whole_number
from engine.estimation.estimators.preliminary import Shape
from engine.estimation.methods import METHODS, Family
from engine.identification.correlogram import autocorrelations, default_lags
from engine.identification.samples import observed, standardised, trimmed
from engine.theory.levinson import durbin_levinson
from engine.theory.moments import spectrum
from engine.theory.process import Process
from engine.timeline import align

MAX_FREQUENCIES = 2_500
PEAK_SIGNIFICANCE = 0.01
DEFAULT_AR_METHOD = "modified-covariance"  # it places sharp peaks best
AR_METHODS = {DEFAULT_AR_METHOD: METHODS[DEFAULT_AR_METHOD].label} | {
    name: method.label for name, method in METHODS.items() if method.family is Family.AUTOREGRESSIVE
}


@dataclass(frozen=True, eq=False)
class Periodogram(Displayable):
    """Densities by frequency in cycles a step, on the scale where white noise has the level of its variance.

    `peak_period` is the length, in steps, of the strongest cycle that passes Fisher's g test, or None where none does.
    """

    frequencies: FloatArray
    power: FloatArray
    ar_spectrum: FloatArray
    ar_order: int
    ar_method: str
    peak_period: float | None
    notes: tuple[str, ...]

    @property
    def table(self) -> pd.DataFrame:
        """By `frequency`: the cycle's `period` in steps, the `periodogram` and the `ar_spectrum`."""
        columns = {"period": 1 / self.frequencies, "periodogram": self.power, "ar_spectrum": self.ar_spectrum}
        return pd.DataFrame(columns, pd.Index(self.frequencies, name="frequency"))

    @property
    def conclusion(self) -> str:
        if self.peak_period is None:
            return "No single cycle stands out from the noise, by Fisher's g test."
        return f"The strongest cycle that passes Fisher's g test is {round(self.peak_period, 1):,.10g} steps long."

    def _parts(self) -> list[Part]:
        title = f"Periodogram, and the spectrum of an AR({self.ar_order}) by {self.ar_method}"
        return [title, self.conclusion, Table(self.table), *self.notes]


def periodogram(y: Any, method: str = DEFAULT_AR_METHOD, order: int | None = None) -> Periodogram:
    """Find cycles: |DFT|² / n at the Fourier frequencies, with the smooth spectrum of an autoregression.

    Args:
        y: A stationary series, with NaN for gaps.
        method: "modified-covariance", "yule-walker", "least-squares" or "burg". Where it cannot fit the series,
            Yule-Walker stands in, with a note.
        order: The autoregression's. None takes the one with the lowest AIC by Yule-Walker, whatever the method.

    Returns:
        A result with a `table` by frequency, the `peak_period`, the `ar_order` and `ar_method` used, and `notes`.

    Example:
        >>> import boxjenkins as bj
        >>> round(bj.periodogram(bj.example("lynx"), "burg").peak_period, 1)
        9.5
    """
    if not isinstance(method, str) or method not in AR_METHODS:
        raise InputError(f"There is no AR spectrum by {method!r}. Choose one of: {', '.join(AR_METHODS)}.")
    window = align(y)
    values, spread = standardised(trimmed(window.y.to_numpy()), "A periodogram", 4)
    n, filled, notes = len(observed(values)), np.nan_to_num(values), list(window.notes)
    if n < len(values):
        notes.append("Gaps count as the mean, which spreads a little of each peak over the other frequencies.")
    power = np.abs(np.fft.rfft(filled)[1:]) ** 2 / n
    frequencies = np.arange(1, len(power) + 1) / len(values)
    peak = _significant_period(filled, frequencies, power)
    if (width := -(-len(power) // MAX_FREQUENCIES)) > 1:
        starts = np.arange(0, len(power), width)
        sizes = np.diff(starts, append=len(power))
        power, frequencies = (np.add.reduceat(array, starts) / sizes for array in (power, frequencies))
        notes.append(f"Each point is the mean of {width:,} neighbouring frequencies.")

    process = _yule_walker(values, order)
    if method != "yule-walker":
        try:
            process = _autoregression(values, method, len(process.ar))
        except InputError as error:
            notes.append(f"The AR spectrum is Yule-Walker's. {error}")
            method = "yule-walker"
    smooth = spectrum(process, frequencies).to_numpy()
    with np.errstate(over="ignore"):
        power, smooth = power * spread * spread, smooth * spread * spread
    return Periodogram(frequencies, power, smooth, len(process.ar), method, peak, tuple(notes))


def _significant_period(values: FloatArray, frequencies: FloatArray, power: FloatArray) -> float | None:
    """Fisher's g test, of the periodogram over an AR(1)'s spectrum, so that mere persistence is not called a cycle."""
    correlation = float(values[1:] @ values[:-1] / (values @ values))
    ratios = power / spectrum(Process(ar=(correlation,)), frequencies).to_numpy()
    if len(values) % 2 == 0:
        ratios[-1] /= 2  # the ordinate at frequency 1/2 has one degree of freedom, where the others have two
    g, count = ratios / ratios.sum(), len(ratios)
    p_values = count * (1 - g) ** (count - 1)  # the first term of Fisher's series, which bounds it closely
    significant = np.flatnonzero(p_values < PEAK_SIGNIFICANCE)
    return float(1 / frequencies[significant[power[significant].argmax()]]) if len(significant) else None


def _yule_walker(values: FloatArray, order: int | None) -> Process:
    """From autocorrelations that allow for gaps, and with the variance of R's `spec.ar`."""
    n = len(observed(values))
    if order is not None:
        order = whole_number(order, "The AR spectrum's order", 1, min(limits.MAX_ORDER, (n - 1) // 2))
    acf = np.append(1.0, autocorrelations(values, order or min(default_lags(n), n - 2))[0])
    variances = durbin_levinson(acf).variances
    if order is None:
        order = int(np.nanargmin(n * np.log(variances) + 2 * np.arange(len(acf))))
    elif np.isnan(variances[order]):
        raise InputError(f"No AR({order}) has the autocorrelations that these gaps leave. Choose a lower order.")
    coefficients = tuple(durbin_levinson(acf[: order + 1]).coefficients)
    return Process(ar=coefficients, sigma2=variances[order] * n / (n - order - 1))


def _autoregression(values: FloatArray, name: str, order: int) -> Process:
    method, gaps = METHODS[name], np.isnan(values)
    assert method.solve
    if gaps.any():
        complete = np.count_nonzero(np.convolve(gaps, np.ones(order + 1), "valid") == 0)
        if not method.takes_gaps or complete < np.count_nonzero(~gaps) / 2:
            raise InputError(f"{method.label} cannot work across these gaps.")
    with suppress(InputError):  # its remedies are for a fit
        process = method.solve(values, Shape(order, 0, np.ones(order, bool))).process
        if process.sigma2 > np.finfo(np.float64).eps:
            return process
    raise InputError(f"{method.label} leaves no noise at order {order}: the series is too short or too regular.")
