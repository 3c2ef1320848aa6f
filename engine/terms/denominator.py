"""The denominator 1 − δ₁B − … − δᵣBʳ, which spreads a term's effect over later steps."""

import numpy as np

from engine.arrays import FloatArray
from engine.compiled import kernel

_FADED = 1e-30  # of the input's size. Cutting the response off there keeps it from denormal numbers, which are slow


def divided(values: FloatArray, deltas: FloatArray, level: float = 0.0) -> FloatArray:
    """values / δ(B), in the steady state of an input that had always been at `level`."""
    if not len(deltas):
        return values
    return _recursion(np.array(values, np.float64), np.array(deltas, np.float64), float(level))


def slowest_rate(deltas: FloatArray) -> float:
    """The largest inverse root: the share of a response that each step leaves, in the end. Under 1 is stable."""
    if len(deltas) < 2:
        return float(np.abs(deltas).sum())
    return float(np.abs(np.roots(np.concatenate([[1], -deltas]))).max(initial=0))


@kernel
def _recursion(values: FloatArray, deltas: FloatArray, level: float) -> FloatArray:
    size, remainder = 0.0, 1.0
    for t in range(len(values)):
        total = values[t] - level
        size = max(size, abs(total))
        for lag in range(1, min(len(deltas), t) + 1):
            total += deltas[lag - 1] * values[t - lag]
        values[t] = 0.0 if abs(total) < _FADED * size else total
    for delta in deltas:
        remainder -= delta
    for t in range(len(values)):
        values[t] += level / remainder
    return values
