"""Seeded simulation of a seasonal ARIMA process."""

from functools import lru_cache

import numpy as np

from engine import limits
from engine.arrays import FloatArray
from engine.errors import InputError, whole_number
from engine.theory.moments import autocovariance
from engine.theory.process import Process
from engine.theory.weights import lag_filter

# An explosive path ends here, while its squares can still be summed.
MAX_MAGNITUDE = 1e100


def simulate(process: Process, n: int, seed: int | np.random.Generator, *, constant: float = 0.0) -> FloatArray:
    """`n` values driven by Gaussian shocks. `constant` is the mean of the series after its differences.

    A causal ARMA part starts in its stationary distribution, so no burn-in is needed. Any other starts from zero, as
    do the differences, and an explosive path is NaN once it passes 1e100. One seed gives the same `n` shocks to every
    process, so a path changes smoothly with the coefficients.
    """
    n = whole_number(n, "The length", 1, limits.MAX_OBSERVATIONS)
    if not isinstance(seed, np.random.Generator):
        seed = whole_number(seed, "The seed", 0, 2**63)
    if not 0 <= process.sigma2 < np.inf:
        raise InputError(f"The variance of the shocks is {process.sigma2:g}. Choose a positive number.")
    random = np.random.default_rng(seed)
    ar, ma = process.ar_polynomial, process.ma_polynomial
    shocks = random.standard_normal(n)
    start = _stationary_start(tuple(process.ar), tuple(process.sar), process.period)
    if start is None:
        earlier = np.zeros(0)
    else:
        # These inputs make the filter's first p outputs a draw from the stationary AR process.
        forcing = lag_filter(ar, np.ones(1), start @ random.standard_normal(len(start)))
        earlier = np.append(forcing, random.standard_normal(len(ma) - 1))
    autoregression = lag_filter(np.ones(1), ar, np.sqrt(process.sigma2) * np.append(earlier, shocks))
    arma = lag_filter(ma, np.ones(1), autoregression)[-n:]
    path = lag_filter(np.ones(1), process.difference_polynomial, arma + constant)
    path[np.logical_or.accumulate(~(np.abs(path) < MAX_MAGNITUDE))] = np.nan
    return path


@lru_cache(maxsize=2)  # replications share one process
def _stationary_start(ar: tuple[float, ...], sar: tuple[float, ...], period: int) -> FloatArray | None:
    """The Cholesky factor of the covariance of p successive values of the AR part, or None where it has none."""
    lags = np.arange(len(ar) + len(sar) * period)
    try:
        gamma = autocovariance(Process(ar=ar, sar=sar, period=period), len(lags))
        return np.linalg.cholesky(gamma[np.abs(lags[:, None] - lags)])
    except (InputError, np.linalg.LinAlgError):
        return None
