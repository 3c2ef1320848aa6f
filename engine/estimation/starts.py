"""Starting values for the iterative methods, from a preliminary estimator or by SPSS's recipe."""

import numpy as np

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.estimation.estimators.moments import extended_yule_walker, filtered_covariance
from engine.estimation.estimators.preliminary import Shape, free_coefficients, stationary_part
from engine.estimation.estimators.yule_walker import autoregression, sample_autocovariance
from engine.estimation.methods import METHODS, Family
from engine.estimation.problem import Problem

STARTS = {name: method.label for name, method in METHODS.items() if method.solve} | {"spss": "SPSS's recipe"}


def starting_values(problem: Problem, start: str) -> tuple[FloatArray, tuple[str, ...]]:
    """A vector in the order of `Model.arma_names`, and a note for any part that had to start at zero.

    The ordinary terms are estimated from the ordinary lags, and the seasonal terms from the seasonal lags.
    """
    (p, _, q), (seasonal_p, _, seasonal_q) = problem.model.order, problem.model.seasonal
    parts, notes = [], []
    for kind, ar, ma, step in (("ordinary", p, q, 1), ("seasonal", seasonal_p, seasonal_q, problem.model.period)):
        part = np.zeros(ar + ma)
        try:
            if ar + ma:
                # A gap counts as the mean here, which affects only where the search starts.
                values = np.nan_to_num(stationary_part(problem).values)
                part = _estimates(_season_by_season(values, step, ar + ma), ar, ma, start)
        except InputError:
            notes.append(f"{STARTS[start]} has no solution for the {kind} terms, so their search started from zero.")
        parts.append(part)
    return np.concatenate(parts) * free_coefficients(problem), tuple(notes)


def _season_by_season(values: FloatArray, period: int, spacing: int) -> FloatArray:
    """Each season's values in turn, kept apart by zeros, so that lag k of the result is lag k·period of the series."""
    if period == 1:
        return values
    padded = np.append(values, np.zeros(-len(values) % period + spacing * period))
    return padded.reshape(-1, period).T.ravel()


def _estimates(values: FloatArray, p: int, q: int, start: str) -> FloatArray:
    if start == "spss":
        return _spss_recipe(sample_autocovariance(values, p + q), p, q)
    method = METHODS[start]
    assert method.solve
    estimated = 0 if method.family is Family.AUTOREGRESSIVE else q
    process = method.solve(values, Shape(p, estimated, np.ones(p + estimated, bool))).process
    return np.concatenate([process.ar, process.ma, np.zeros(q - estimated)])


def _spss_recipe(gamma: FloatArray, p: int, q: int) -> FloatArray:
    """θ(k) is the covariance of the AR-filtered series with the shock k steps before, which an AR(p + q) stands for."""
    ar, long = extended_yule_walker(gamma, p, q), autoregression(gamma)
    polynomial, whitening = np.append(1, -ar), np.append(1, -long.coefficients)
    ma = [filtered_covariance(gamma, polynomial, whitening, lag) / long.variances[-1] for lag in range(1, q + 1)]
    return np.append(ar, ma)
