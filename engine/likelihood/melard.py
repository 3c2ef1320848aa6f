"""Innovations of complete series: exact by Mélard's recursion in O(n·r), or conditional on the first values.

Both take one series a row in `columns`, and write to `out`, which has r = max(p, q) spare places at the end of a row.
Indices are unsigned because numba's check for a negative index stops a loop from vectorising.
"""

import numpy as np

from engine.arrays import FloatArray
from engine.compiled import kernel
from engine.likelihood.polynomials import first_covariances

ONE = np.uintp(1)
# A step changes the gain by about the square of the partial autocorrelation, so below this it changes nothing.
STEADY_STATE_TOLERANCE = 1e-8
NEGLIGIBLE = 1e-14  # what rounding leaves in the steady gain at a lag that the MA polynomial lacks


@kernel
def exact_innovations(ar: FloatArray, ma: FloatArray, columns: FloatArray, out: FloatArray) -> float:
    """Write the scaled innovations, and return the log-determinant of their covariance (NaN where it is unsafe).

    With F the innovation variance, g the gain times F, and L the rank-one change in the state's covariance:

        α = L[0] / F,    F ← F (1 - α²),    g ← g - α shift(L),    L ← shift(L) - α g
    """
    count, n, size = np.uintp(columns.shape[0]), np.uintp(columns.shape[1]), np.uintp(max(len(ar), len(ma)))
    change = np.empty(size + ONE)
    if not first_covariances(ar, ma, change):
        return np.nan
    variance = change[0]
    gain = change[1:].copy()
    for i in range(size):
        change[i] = gain[i] + (ar[i] * variance if i < len(ar) else 0.0)
    change[size] = 0.0
    _apply_ar(ar, columns, out)

    log_determinant, product, steady_steps, t = 0.0, 1.0, np.uintp(0), np.uintp(0)
    while t < n and steady_steps <= size:
        precision = 1 / variance
        scale = np.sqrt(precision)
        for row in range(count):
            innovation = out[row, t]
            out[row, t] = innovation * scale
            innovation *= precision
            for i in range(size):
                out[row, t + ONE + i] -= gain[i] * innovation
        product *= variance
        if product > 1e200:
            log_determinant, product = log_determinant + np.log(product), 1.0
        partial = change[0] * precision
        variance -= partial * change[0]
        for i in range(size):
            shifted, old_gain = change[i + ONE], gain[i]
            gain[i] = old_gain - partial * shifted
            change[i] = shifted - partial * old_gain
        steady_steps = steady_steps + ONE if abs(partial) < STEADY_STATE_TOLERANCE else np.uintp(0)
        t += ONE
    # No prediction beats the noise itself, so a variance below 1 shows that rounding has taken over.
    if not variance > 1 - 1e-5:
        return np.nan

    for i in range(size):
        gain[i] /= variance
    _invert_ma(gain[: len(ma)], out, t, n, 1 / np.sqrt(variance))
    return log_determinant + np.log(product) + (n - t) * np.log(variance)


@kernel
def conditional_innovations(ar: FloatArray, ma: FloatArray, columns: FloatArray, out: FloatArray) -> None:
    """Write the residuals given the first p values, with all earlier residuals taken as zero."""
    _apply_ar(ar, columns, out)
    for row in range(len(out)):
        for t in range(len(ar)):
            out[row, t] = 0.0
    _invert_ma(ma, out, np.uintp(0), np.uintp(columns.shape[1]), 1.0)


@kernel
def _apply_ar(ar: FloatArray, columns: FloatArray, out: FloatArray) -> None:
    n = np.uintp(columns.shape[1])
    for row in range(len(columns)):
        for t in range(n):
            out[row, t] = columns[row, t]
        for t in range(n, np.uintp(out.shape[1])):
            out[row, t] = 0.0
        for i in range(min(len(ar), columns.shape[1])):
            weight, lag = ar[i], np.uintp(i + 1)
            if weight != 0:
                for t in range(n - lag):
                    out[row, t + lag] -= weight * columns[row, t]


@kernel
def _invert_ma(ma: FloatArray, out: FloatArray, start: np.uintp, n: np.uintp, scale: float) -> None:
    size, first = np.uintp(len(ma)), ma[0] if len(ma) else 0.0
    lags, terms = np.empty(len(ma), np.uintp), np.uintp(0)
    for i in range(ONE, size):
        if abs(ma[i]) > NEGLIGIBLE:
            lags[terms] = i
            terms += ONE
    is_sparse = 3 * terms < size  # as a seasonal polynomial is. A dense one is quicker vectorised
    for row in range(len(out)):
        innovation = 0.0  # lag 1 stays in a register, since each step must wait for it
        if is_sparse:
            for t in range(start, n):
                innovation = out[row, t] - first * innovation
                out[row, t] = innovation * scale
                for j in range(terms):
                    out[row, t + ONE + lags[j]] -= ma[lags[j]] * innovation
        else:
            for t in range(start, n):
                innovation = out[row, t] - first * innovation
                out[row, t] = innovation * scale
                for i in range(ONE, size):
                    out[row, t + ONE + i] -= ma[i] * innovation
