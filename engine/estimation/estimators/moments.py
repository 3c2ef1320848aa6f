"""The method of moments: the ARMA model whose first p + q autocorrelations are the sample's."""

from functools import partial

import numpy as np
from numpy.polynomial.chebyshev import chebroots

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.estimation.estimators.delta_method import LAGS, delta_covariance
from engine.estimation.estimators.preliminary import Shape, Solution, is_admissible, require
from engine.estimation.estimators.yule_walker import sample_autocovariance
from engine.theory.moments import acf
from engine.theory.process import Process

_REMEDY = "Choose Hannan-Rissanen or maximum likelihood, or change the orders."


def moments(values: FloatArray, shape: Shape) -> Solution:
    """Only a causal and invertible solution is accepted, and often there is none."""
    p, q, _ = shape
    require(len(values), p + q + 2)
    gamma = sample_autocovariance(values, p + q)
    ar = extended_yule_walker(gamma, p, q)
    if not is_admissible(Process(tuple(ar))):
        raise InputError(
            f"The method of moments has no solution: no stationary ARMA({p},{q}) has these autocorrelations. {_REMEDY}"
        )
    polynomial = np.append(1, -ar)
    filtered = np.array([filtered_covariance(gamma, polynomial, polynomial, lag) for lag in range(q + 1)])
    if (ma := _invertible_factor(filtered)) is None:
        cause = f"no invertible ARMA({p},{q}) has these autocorrelations"
        if (p, q) == (0, 1):
            cause = f"the lag-1 autocorrelation is {gamma[1] / gamma[0]:.3f}, and an invertible MA(1)'s is within ±0.5"
        raise InputError(f"The method of moments has no solution: {cause}. {_REMEDY}")
    process = shape.process(np.append(ar, ma), float(filtered[0] / (1 + ma @ ma)))
    return Solution(process, partial(_covariance, process, shape, len(values)))


def extended_yule_walker(sequence: FloatArray, p: int, q: int, *, symmetric: bool = True) -> FloatArray:
    """The φ with s(k) = φ₁ s(k - 1) + … + φₚ s(k - p) for k = q + 1 … q + p. Before lag 0, s mirrors itself or is 0."""
    lags = q + np.arange(p)[:, None] - np.arange(p)
    matrix = sequence[np.abs(lags)] * (symmetric | (lags >= 0))
    if p and not np.linalg.svd(matrix, compute_uv=False)[-1] > 1e-12 * sequence[0]:
        raise InputError(f"The autocorrelations beyond lag {q} do not determine the AR coefficients. {_REMEDY}")
    return np.linalg.solve(matrix, sequence[q + 1 : q + p + 1])


def filtered_covariance(gamma: FloatArray, later: FloatArray, earlier: FloatArray, lag: int) -> float:
    """The covariance of later(B) y(t + lag) with earlier(B) y(t). Autocovariances beyond those given count as zero."""
    lags = np.abs(lag - np.arange(len(later))[:, None] + np.arange(len(earlier)))
    return float(later @ np.append(gamma, 0)[np.minimum(lags, len(gamma))] @ earlier)


def _invertible_factor(gamma: FloatArray) -> FloatArray | None:
    """The MA coefficients with these autocovariances, or None where their spectrum is not positive everywhere.

    The spectrum is a Chebyshev series in x = (z + 1/z) / 2, and each root in x gives a pair of roots z and 1/z.
    """
    x = chebroots(np.append(gamma[0], 2 * gamma[1:])).astype(np.complex128)
    outer = x + np.sqrt(x - 1) * np.sqrt(x + 1)
    if (np.abs(outer) < 1 + 1e-7).any():
        return None
    ma = np.atleast_1d(np.poly(1 / outer)).real[1:]
    return np.append(ma, np.zeros(len(gamma) - 1 - len(ma)))


def _covariance(process: Process, shape: Shape, n: int) -> FloatArray:
    """Bartlett's formula: the sample autocorrelation at lag k errs by Σ (ρ(k + j) + ρ(k - j) - 2 ρ(k) ρ(j)) u(j)."""
    count = shape.p + shape.q
    rho = np.append(1, acf(process, LAGS + count))
    k, j = np.arange(1, count + 1)[:, None], np.arange(1, LAGS + 1)
    return delta_covariance(rho[k + j] + rho[np.abs(k - j)] - 2 * rho[k] * rho[j], process, shape, n)
