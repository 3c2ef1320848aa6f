"""The exact diffuse Kalman filter, for series with gaps and for predictions. A step costs O(r²).

The differences are part of the AR polynomial, and the state is Harvey's: element i is what the past contributes to the
value i steps on. The unknown starting values have a flat prior. The first observations that bear on them pin them down
exactly, and the likelihood is that of the others given those.
"""

import numpy as np

from engine.arrays import FloatArray, IntArray
from engine.compiled import kernel
from engine.likelihood.metering import spend
from engine.likelihood.polynomials import first_covariances

ONE = np.uintp(1)


@kernel
def kalman_filter(
    ar: FloatArray,
    ma: FloatArray,
    differences: FloatArray,
    columns: FloatArray,
    out: FloatArray,
    variances: FloatArray,
    meter: FloatArray,
    origins: IntArray | None = None,
    states: FloatArray | None = None,
) -> tuple[int, FloatArray, FloatArray]:
    """Filter each row of `columns`, with gaps where the last row is NaN. `differences` is a polynomial 1, δ₁, δ₂, ….

    Writes one-step predictions to `out`, and their variances for unit noise, which are infinite where the prediction
    still depends on an unknown starting value. Returns how many starting values stay unknown (-1 where the AR part is
    not safely causal or the work is cancelled), the last state for each row, and the upper triangle of its covariance.

    `states[i]`, where given, receives the state after `origins[i]` steps. The origins rise.
    """
    count, n, unknown = len(columns), columns.shape[1], len(differences) - 1
    size = max(len(ar) + unknown, len(ma) + 1)
    state, covariance = np.zeros((count, size + 1)), np.zeros((size + 1, size + 1))
    noise, weights, diffuse = np.zeros(size), np.zeros(size), np.zeros((unknown, size + 1))
    noise[0] = 1.0
    for i in range(len(ma)):
        noise[i + 1] = ma[i]
    for i in range(len(ar) + 1):
        coefficient = -ar[i - 1] if i else 1.0
        for j in range(unknown + 1):
            if i + j:
                weights[i + j - 1] -= coefficient * differences[j]
            if j < unknown:
                diffuse[j, i + j] = coefficient
    if not _stationary_covariance(ar, ma, noise, covariance):
        return -1, state, covariance

    gain, cross = np.zeros(size), np.zeros(size)
    steady_state, kept = False, 0
    for t in range(n):
        observed = not np.isnan(columns[count - 1, t])
        variance = covariance[0, 0]
        pivot = _diffuse_pivot(diffuse, unknown)
        variances[t] = variance if pivot < 0 else np.inf
        if not (steady_state and observed):
            if not spend(meter, float(size * size)):
                return -1, state, covariance
            for i in range(size):
                cross[i] = covariance[0, i + 1]
                if not observed:
                    gain[i] = -weights[i]
                elif pivot < 0:
                    gain[i] = cross[i] / variance
                else:
                    gain[i] = diffuse[pivot, i + 1] / diffuse[pivot, 0]
            excess = _advance_covariance(covariance, gain, cross, variance, noise)
            steady_state = observed and unknown == 0 and excess < 1e-13 and variance < 1 + 1e-13
        for row in range(count):
            prediction = out[row, t] = state[row, 0]
            value = columns[row, t] if observed else prediction
            for i in range(np.uintp(size)):
                state[row, i] = state[row, i + ONE] + weights[i] * value + gain[i] * (value - prediction)
        if origins is not None and states is not None and kept < len(origins) and origins[kept] == t + 1:
            for row in range(count):
                for i in range(size):
                    states[kept, row, i] = state[row, i]
            kept += 1
        if observed and pivot >= 0:
            unknown -= 1
            for i in range(size):
                diffuse[pivot, i] = diffuse[unknown, i]
        for j in range(unknown):
            loading = 0.0 if pivot < 0 else diffuse[j, 0]
            for i in range(np.uintp(size)):
                diffuse[j, i] = diffuse[j, i + ONE] - gain[i] * loading
    return unknown, state, covariance


@kernel
def _stationary_covariance(ar: FloatArray, ma: FloatArray, noise: FloatArray, covariance: FloatArray) -> bool:
    """Solve P = T P T' + R R' from its first row, working back along each diagonal."""
    size = max(len(ar), len(ma) + 1)
    first = np.zeros(size + 1)
    if not first_covariances(ar, ma, first[:size]):
        return False
    for i in range(size - 1, -1, -1):
        ar_i = ar[i] if i < len(ar) else 0.0
        for j in range(i, size):
            ar_j = ar[j] if j < len(ar) else 0.0
            carried = ar_i * ar_j * first[0] + ar_i * first[j + 1] + ar_j * first[i + 1]
            covariance[i, j] = covariance[i + 1, j + 1] + carried + noise[i] * noise[j]
    return True


@kernel
def _diffuse_pivot(diffuse: FloatArray, unknown: int) -> int:
    """Which unknown starting value bears most on the next observation, or -1 if none does."""
    pivot, largest = -1, 1e-7
    for j in range(unknown):
        if abs(diffuse[j, 0]) > largest:
            pivot, largest = j, abs(diffuse[j, 0])
    return pivot


@kernel
def _advance_covariance(
    covariance: FloatArray, gain: FloatArray, cross: FloatArray, variance: float, noise: FloatArray
) -> float:
    """P ← shift(P) + F k k' - k c' - c k' + R R', true for any gain k. Returns the trace beyond that of R R'."""
    size, excess = np.uintp(len(gain)), 0.0
    for i in range(size):
        by_gain, by_cross, by_noise = variance * gain[i] - cross[i], gain[i], noise[i]
        for j in range(i, size):
            shifted = covariance[i + ONE, j + ONE]
            covariance[i, j] = shifted + by_gain * gain[j] - by_cross * cross[j] + by_noise * noise[j]
        excess += abs(covariance[i, i] - by_noise * by_noise)
    return excess
