"""The periodogram, with the spectrum of a long autoregression over it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.arrays import FloatArray
from engine.identification.correlogram import autocorrelations, default_lags
from engine.identification.samples import as_values, observed, standardised, trimmed
from engine.theory.levinson import durbin_levinson
from engine.theory.moments import spectrum
from engine.theory.process import Process

MAX_FREQUENCIES = 2_500


@dataclass(frozen=True, eq=False)
class Periodogram:
    """Densities by frequency in cycles a step, on the scale where white noise has the level of its variance.

    `peak_period` is the length, in steps, of the cycle with the most power.
    """

    frequencies: FloatArray
    power: FloatArray
    ar_spectrum: FloatArray
    ar_order: int
    peak_period: float
    notes: tuple[str, ...]


def periodogram(y: Any) -> Periodogram:
    """|DFT|² / n at the Fourier frequencies, and the Yule-Walker spectrum of the order that AIC chooses."""
    values, spread = standardised(trimmed(as_values(y)), "A periodogram", 4)
    n, notes = len(observed(values)), []
    if n < len(values):
        notes.append("Gaps count as the mean, which spreads a little of each peak over the other frequencies.")
    power = np.abs(np.fft.rfft(np.nan_to_num(values))[1:]) ** 2 / n
    frequencies = np.arange(1, len(power) + 1) / len(values)
    peak = float(1 / frequencies[power.argmax()])
    if (width := -(-len(power) // MAX_FREQUENCIES)) > 1:
        starts = np.arange(0, len(power), width)
        sizes = np.diff(starts, append=len(power))
        power, frequencies = (np.add.reduceat(array, starts) / sizes for array in (power, frequencies))
        notes.append(f"Each point is the mean of {width:,} neighbouring frequencies.")

    acf = np.append(1.0, autocorrelations(values, min(default_lags(n), n - 2))[0])
    variances = durbin_levinson(acf).variances
    order = int(np.nanargmin(n * np.log(variances) + 2 * np.arange(len(acf))))
    coefficients = tuple(durbin_levinson(acf[: order + 1]).coefficients)
    smooth = spectrum(Process(ar=coefficients, sigma2=variances[order] * n / (n - order - 1)), frequencies).to_numpy()
    with np.errstate(over="ignore"):
        return Periodogram(frequencies, power * spread * spread, smooth * spread * spread, order, peak, tuple(notes))
