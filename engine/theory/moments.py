"""The autocovariance, ACF, PACF and spectrum of a process, after its differences."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyval

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.theory.levinson import durbin_levinson
from engine.theory.process import Process, lag_polynomial
from engine.theory.roots import find_roots
from engine.theory.weights import lag_filter


def autocovariance(process: Process, lags: int) -> FloatArray:
    """γ(0) … γ(lags), exactly (Brockwell and Davis, section 3.3)."""
    if not find_roots(process).causal:
        raise InputError(
            "An AR root lies on or inside the unit circle, so the variance grows without limit and there is no ACF. "
            "Make the AR coefficients smaller, or use a difference for a unit root."
        )
    ar, ma = process.ar_polynomial, process.ma_polynomial
    p, q = len(ar) - 1, len(ma) - 1
    # Multiplying the model by y(t - k) and taking expectations gives Σ arⱼ γ(k - j) = forcing(k).
    forcing = np.zeros(max(lags, p, q) + 1)
    forcing[: q + 1] = np.correlate(ma, lag_filter(np.ones(1), ar, ma), "full")[q:]
    equations, rows = np.zeros((p + 1, p + 1)), np.arange(p + 1)
    for lag in np.flatnonzero(ar):
        equations[rows, np.abs(rows - lag)] += ar[lag]
    try:
        first = np.linalg.solve(equations, forcing[: p + 1])
    except np.linalg.LinAlgError:
        first = np.zeros(1)
    if not first[0] > 0:
        raise InputError("The AR roots are too near the unit circle to compute the ACF. Make the coefficients smaller.")
    forcing[: p + 1] = np.convolve(ar, first)[: p + 1]
    return process.sigma2 * lag_filter(np.ones(1), ar, forcing)[: lags + 1]


def acf(process: Process, lags: int) -> FloatArray:
    """The autocorrelations at lags 1 … `lags`, as a `Correlogram` holds them."""
    gamma = autocovariance(replace(process, sigma2=1.0), lags)
    return gamma[1:] / gamma[0]


def pacf(process: Process, lags: int) -> FloatArray:
    """The partial autocorrelations at lags 1 … `lags`."""
    return durbin_levinson(np.append(1.0, acf(process, lags))).partials


def spectrum(process: Process, frequencies: FloatArray | None = None) -> pd.Series:
    """σ² |θ Θ|² / |φ Φ|² by frequency in cycles a step, from 0 to 0.5 by default. White noise has the level σ²."""
    if frequencies is None:
        frequencies = np.linspace(0, 0.5, max(500, 10 * process.period) + 1)

    def gain(coefficients: tuple[float, ...], sign: int, step: int) -> FloatArray:
        return np.abs(polyval(np.exp(-2j * np.pi * step * frequencies), lag_polynomial(coefficients, sign))) ** 2

    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        density = process.sigma2 * gain(process.ma, 1, 1) * gain(process.sma, 1, process.period)
        density /= gain(process.ar, -1, 1) * gain(process.sar, -1, process.period)
    return pd.Series(density, pd.Index(frequencies, name="frequency"), name="density")
