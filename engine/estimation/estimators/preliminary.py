"""What the non-iterative estimators share: the regression terms come first, then an ARMA model of what they leave."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from engine.arrays import BoolArray, FloatArray
from engine.errors import InputError
from engine.estimation.estimators.regression import regress
from engine.estimation.problem import Estimate, Problem
from engine.identification.samples import observed, trimmed
from engine.likelihood.polynomials import to_partials
from engine.preparation.differencing import difference
from engine.theory.moments import autocovariance
from engine.theory.process import Process


class Shape(NamedTuple):
    """The orders of an ARMA model. `free` marks the coefficients, AR then MA, that are not held at zero."""

    p: int
    q: int
    free: BoolArray

    @property
    def ar_lags(self) -> list[int]:
        return (np.flatnonzero(self.free[: self.p]) + 1).tolist()

    @property
    def ma_lags(self) -> list[int]:
        return (np.flatnonzero(self.free[self.p :]) + 1).tolist()

    def process(self, estimates: FloatArray, sigma2: float = 1.0) -> Process:
        """The model with these values for its free coefficients."""
        values = np.zeros(self.p + self.q)
        values[self.free] = estimates
        return Process(tuple(values[: self.p].tolist()), tuple(values[self.p :].tolist()), sigma2=sigma2)


class Solution(NamedTuple):
    """`covariance` is that of the free coefficients. It is called only for a causal and invertible model.

    It must not be a lambda or a closure, which would keep the Fit from being pickled.
    """

    process: Process
    covariance: Callable[[], FloatArray]
    notes: tuple[str, ...] = ()


Solver = Callable[..., Solution]  # of a stationary series, a Shape and the method's own options


class Stationary(NamedTuple):
    """The differences less their least-squares regression, in units of `scale`, with the terms' differences."""

    values: FloatArray
    scale: float
    regression: FloatArray
    design: FloatArray
    triangle: FloatArray  # R of the design


def stationary_part(problem: Problem) -> Stationary:
    """A difference that touches a gap is itself a gap."""
    model = problem.model
    orders = model.order[1], model.seasonal[1], model.period
    differences = difference(problem.prepared.values, *orders)
    values, seen = trimmed(differences), ~np.isnan(differences)
    require(int(seen.sum()), len(problem.terms) + 1)
    design = difference(problem.design, *orders)[:, seen.argmax() :][:, : len(values)]
    line = regress(values, list(design))
    values = values - np.einsum("i,ij->j", line.coefficients, design)
    if not (scale := float(np.sqrt(np.mean(observed(values) ** 2)))):
        raise InputError("The values between the gaps leave no noise to describe. Choose maximum likelihood.")
    # The mean of a detrended series is zero, and should not be shown as the rounding error that it comes out as.
    negligible = np.abs(line.coefficients) * np.abs(np.nan_to_num(design)).max(axis=1) < 1e-10 * scale
    return Stationary(values / scale, scale, np.where(negligible, 0.0, line.coefficients), design, line.triangle)


def estimate_with(solve: Solver, problem: Problem, **options: Any) -> Estimate:
    p, _, q = problem.model.order
    shape, series = Shape(p, q, free_coefficients(problem)), stationary_part(problem)
    solution = solve(series.values, shape, **options)
    process = solution.process
    covariance = partial(_covariance, solution, shape, series)
    arma = np.array(process.ar + process.ma, np.float64)
    return Estimate(arma, series.regression, process.sigma2 * series.scale**2, covariance, solution.notes)


def free_coefficients(problem: Problem) -> BoolArray:
    return problem.sample.objective.free.copy()


def require(count: int, needed: int) -> None:
    if count < needed:
        raise InputError(
            f"This method needs at least {needed} values after differencing for this model, and there are {count}. "
            "Lower the orders, or choose maximum likelihood."
        )


def is_admissible(process: Process) -> bool:
    """Whether a non-seasonal model is causal and invertible."""
    return to_partials(np.array(process.ar, np.float64)) and to_partials(-np.array(process.ma, np.float64))


def _covariance(solution: Solution, shape: Shape, series: Stationary) -> FloatArray | str:
    """The regression errors are odd in the shocks and the ARMA errors even, so the two are uncorrelated."""
    if not is_admissible(solution.process):
        return "There are no standard errors: this method's formula holds only for a stable and invertible model."
    size, free = len(shape.free), np.flatnonzero(shape.free)
    covariance = np.zeros((size + len(series.design),) * 2)
    try:
        if len(free):
            covariance[np.ix_(free, free)] = solution.covariance()
        if len(series.design):
            covariance[size:, size:] = _regression_covariance(solution.process, series)
        variances = np.append(covariance[free, free], covariance.diagonal()[size:])
        if ((variances > 0) & (variances < np.inf)).all():
            return covariance
    except (InputError, np.linalg.LinAlgError):
        pass
    return (
        "There are no standard errors, because the estimates lie next to the unit circle or the AR and MA parts "
        "cancel. Try a model with fewer terms, or another difference."
    )


def _regression_covariance(process: Process, series: Stationary) -> FloatArray:
    """W Γ W' for the least-squares weights W: the usual formula is wrong where the errors are correlated."""
    inverse, n = np.linalg.inv(series.triangle), len(series.values)
    basis = np.einsum("ji,jt->it", inverse, np.where(np.isnan(series.values), 0, series.design))
    gamma = autocovariance(replace(process, sigma2=1.0), n - 1)
    reach = int(np.flatnonzero(np.abs(gamma) > 1e-14 * gamma[0])[-1])
    size = 1 << (n + reach).bit_length()  # Γ is Toeplitz, so its product is a convolution
    spectrum = 2 * np.fft.rfft(gamma[: reach + 1], size).real - gamma[0]
    middle = [np.einsum("it,t->i", basis, np.fft.irfft(np.fft.rfft(row, size) * spectrum)[:n]) for row in basis]
    return process.sigma2 * (series.scale * inverse) @ np.array(middle) @ (series.scale * inverse).T
