"""Rational lag filters, and the psi and pi weights that they give."""

import numpy as np

from engine.arrays import FloatArray
from engine.compiled import kernel
from engine.theory.process import Process


def psi_weights(process: Process, count: int) -> FloatArray:
    """ψ₀ = 1, ψ₁, …, `count` in all: the effect of one shock on later values, differences included."""
    return _expansion(process.ma_polynomial, _full_ar_polynomial(process), count)


def pi_weights(process: Process, count: int) -> FloatArray:
    """π₀ = 1, π₁, …, `count` in all, where ε = π(B) y. The next forecast gives the weight -πⱼ to the value j back."""
    return _expansion(_full_ar_polynomial(process), process.ma_polynomial, count)


def lag_filter(numerator: FloatArray, denominator: FloatArray, values: FloatArray) -> FloatArray:
    """numerator(B) / denominator(B) applied to values that are zero before the start. The denominator starts with 1.

    Unlike `scipy.signal.lfilter` it skips zero coefficients, so a period of 365 costs no more than one of 4.
    """
    return _sparse_filter(*(np.array(array, np.float64) for array in (numerator, denominator, values)))


def _full_ar_polynomial(process: Process) -> FloatArray:
    return np.convolve(process.ar_polynomial, process.difference_polynomial)


def _expansion(numerator: FloatArray, denominator: FloatArray, count: int) -> FloatArray:
    impulse = np.zeros(count)
    impulse[:1] = 1
    return lag_filter(numerator, denominator, impulse)


@kernel
def _sparse_filter(numerator: FloatArray, denominator: FloatArray, values: FloatArray) -> FloatArray:
    input_lags, feedback_lags = np.nonzero(numerator)[0], np.nonzero(denominator)[0][1:]
    output = np.empty(len(values))
    for t in range(len(values)):
        total = 0.0
        for lag in input_lags:
            if lag <= t:
                total += numerator[lag] * values[t - lag]
        for lag in feedback_lags:
            if lag <= t:
                total -= denominator[lag] * output[t - lag]
        output[t] = total
    return output
