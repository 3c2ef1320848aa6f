"""Series with a known transfer function, made by SciPy's filter."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from engine import Model, Transfer

TRUTH = {"ar1": 0.5, "mean": 10.0, "x lag 3": 2.0, "x delta1": 0.6}
MODEL = Model((1, 0, 0), transfers=(Transfer("x", 3, 0, 1),))
SALES = Model((0, 1, 1), constant=True, transfers=(Transfer("lead", 3, 0, 1),))


def simulated(seed, n=200, omegas=(2.0,), deltas=(0.6,), delay=3, steady=False):
    """The response and its input, which is an AR(1) of mean zero. The noise is an AR(1) about 10.

    With `steady`, the input has always been at its first value, as the model assumes.
    """
    shocks = np.random.default_rng(seed).normal(size=(2, n + 100))
    x = lfilter([1], [1, -0.7], shocks[0])
    if steady:
        x[:100] = x[100]
    effect = lfilter([*[0] * delay, *omegas], [1, *-np.array(deltas)], x)
    y = 10 + effect + lfilter([1], [1, -0.5], shocks[1])
    return pd.Series(y[100:], name="y"), pd.DataFrame({"x": x[100:]})


def steady_filter(x, omegas, deltas, delay):
    """The transfer function's output, after a long run at the input's first value."""
    padded = np.concatenate([np.full(2000, np.asarray(x)[0]), x])
    return lfilter([*[0] * delay, *omegas], [1, *-np.array(deltas)], padded)[2000:]
