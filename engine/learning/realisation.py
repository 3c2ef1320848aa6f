"""One simulated path of a known process, with what the path shows beside what the theory says."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.estimation.spectrum import Periodogram, periodogram
from engine.identification.correlogram import Correlogram, sample_correlogram
from engine.learning.true_model import model_of
from engine.preparation.differencing import difference
from engine.theory import moments
from engine.theory.process import Process, lag_polynomial
from engine.theory.roots import Roots, find_roots
from engine.theory.simulation import simulate
from engine.theory.weights import pi_weights, psi_weights

MIN_DIFFERENCED_LENGTH = 10


class Theory(NamedTuple):
    """At the sample's lags and frequencies."""

    acf: FloatArray
    pacf: FloatArray
    spectrum: pd.Series


@dataclass(frozen=True, eq=False)
class Realisation:
    """`sample`, `power` and `theory` describe the path after its differences. `notes` says why `theory` is None.

    `roots` leaves the differences out, as a fit's do, and `all_roots` counts each as an AR root on the unit circle.
    """

    path: pd.Series
    roots: Roots
    all_roots: Roots
    sample: Correlogram
    power: Periodogram
    theory: Theory | None
    psi: FloatArray
    pi: FloatArray
    notes: tuple[str, ...]


def simulate_realisation(process: Process, n: int, seed: int, *, constant: float = 0.0) -> Realisation:
    """`constant` is the mean, or with one difference the drift a step. An explosive path ends before it overflows."""
    model, roots = model_of(process, bool(constant)), find_roots(process)
    if n < model.lost + MIN_DIFFERENCED_LENGTH:
        raise InputError(
            f"Differencing uses up {model.lost} values, so raise the length to {model.lost + MIN_DIFFERENCED_LENGTH}."
        )
    mean = constant * process.period if process.seasonal_d else constant
    path = pd.Series(simulate(process, n, seed, constant=mean), name="y").dropna()
    notes = []
    if len(path) < n:
        notes.append(f"The path passes 1e100 at observation {len(path) + 1:,}, so it ends there.")
    differences = difference(path.to_numpy(), process.d, process.seasonal_d, process.period)
    sample, power = sample_correlogram(differences, period=model.period), periodogram(differences)
    lags, theory = len(sample.lags), None
    try:
        spectrum = moments.spectrum(process, power.frequencies)
        # At an MA unit root the spectrum is zero, and rounding leaves a speck that would stretch a log scale.
        spectrum = spectrum.where(spectrum > 1e-14 * spectrum.median())
        theory = Theory(moments.acf(process, lags), moments.pacf(process, lags), spectrum)
    except InputError:
        notes.append(
            "Run forwards, this process has no steady variance, and so no ACF, PACF or spectrum of its own. "
            "The sample ones can still be worked out, but they estimate nothing."
        )
    psi, pi = psi_weights(process, lags + 1), pi_weights(process, lags + 1)
    return Realisation(path, roots, find_roots(_with_unit_roots(process)), sample, power, theory, psi, pi, tuple(notes))


def _with_unit_roots(process: Process) -> Process:
    def joined(coefficients: tuple[float, ...], differences: int) -> tuple[float, ...]:
        return tuple(-np.convolve(lag_polynomial(coefficients, -1), np.poly(np.ones(differences)))[1:])

    ar, sar = joined(process.ar, process.d), joined(process.sar, process.seasonal_d)
    return replace(process, ar=ar, sar=sar, d=0, seasonal_d=0)
