"""Where the search for the highest peak starts, and how long it goes on.

Rival peaks of an ARMA likelihood come from a few causes: an MA root on the unit circle, or an AR and an MA root that
nearly cancel and so carve a spike or a notch in the spectrum. One start of each kind finds more than random starts do.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from engine.arrays import FloatArray
from engine.estimation.problem import Problem
from engine.likelihood.algebra import regression_coefficients
from engine.likelihood.multistart import find_local_minima
from engine.likelihood.sample import Sample, build_sample, operations

# Inverse roots (AR, MA) of real pairs, the most fruitful first.
REAL_PAIRS = ((0.9, 0.99), (-0.9, -0.99), (0.99, 0.9), (-0.95, -0.6), (0.6, 0.99))
# Complex pairs: their moduli, and their angles as shares of π. Real series have most of their detail at low ones.
NOTCH = (0.85, 0.985)
NOTCH_ANGLES = (0.08, 0.75, 0.29, 0.17, 0.58, 0.04, 0.42, 0.92, 0.23, 0.5, 0.83, 0.66)

RESTART_OPERATIONS = 1e10  # about two seconds
SCREENING_WINDOW = 600  # a series several times longer is screened on its latest values
SCREENING_LOGLIK_GAP = 12.0  # how far a peak may trail there, in log-likelihood, and still be tried on the whole series


def search_minima(problem: Problem, sample: Sample) -> FloatArray:
    """The peaks that restarts reach, best first, as `find_local_minima` gives them."""
    model = problem.model
    starts, patience = _starts(model.order[0], model.order[2], model.seasonal[0], model.seasonal[2])
    window = max(SCREENING_WINDOW, 10 * model.longest_lag)
    if len(starts) > 1 and len(problem.y) > 3 * window:
        starts = _screened(problem, sample, starts, patience, window)
        patience = len(starts)
    return find_local_minima(sample.objective, _affordable(starts, problem, sample), patience)


def _screened(problem: Problem, sample: Sample, starts: FloatArray, patience: int, window: int) -> FloatArray:
    errors = problem.prepared.values - np.einsum("i,ij->j", regression_coefficients(sample.scaling, 0), problem.design)
    recent = errors[np.flatnonzero(~np.isnan(errors))[-window:][0] :]
    part = build_sample(recent, np.empty((0, len(recent))), problem.model, sample.objective.criterion)
    minima = find_local_minima(part.objective, _affordable(starts, problem, part), patience)
    minima = minima[minima[:, -1] < minima[:, -1].min(initial=np.inf) + SCREENING_LOGLIK_GAP][:3]
    # The boundary is level across, so a descent that started right on it would stay there.
    candidates = 0.995 * minima[:, :-1]
    return candidates if len(minima) == 1 else np.vstack([starts[:1], candidates])


def _affordable(starts: FloatArray, problem: Problem, sample: Sample) -> FloatArray:
    one_descent = 12 * (starts.shape[1] + 1) * operations(sample.objective, problem.model)
    return starts[: max(2, int(RESTART_OPERATIONS / one_descent))]


@lru_cache(maxsize=512)
def _starts(p: int, q: int, seasonal_p: int, seasonal_q: int) -> tuple[FloatArray, int]:
    """The starts, one coefficient vector a row, and how many must agree for the rest to be skipped."""

    def pair(ar: Sequence[complex], ma: Sequence[complex], seasonal: bool = False) -> FloatArray:
        if seasonal:
            return np.concatenate([np.zeros(p + q), -_polynomial(ar, seasonal_p), _polynomial(ma, seasonal_q)])
        return np.concatenate([-_polynomial(ar, p), _polynomial(ma, q), np.zeros(seasonal_p + seasonal_q)])

    first, rest = [pair([], [])], []
    if p and q:
        real = [pair([ar], [ma]) for ar, ma in REAL_PAIRS]
        first, rest = first + real[:3], real[3:]
    elif q:
        first += [pair([], [ma]) for ma in (0.99, -0.99)[:q]]
    if seasonal_q:
        seasonal = [pair([ar], [ma], seasonal=True) for ar, ma in REAL_PAIRS[: 3 if seasonal_p else 1]]
        early = 1 if seasonal_p or not q else 0
        first, rest = first + seasonal[:early], rest + seasonal[early:]
    if q > 2 or (q == 2 and p >= 2):
        turns = np.exp(1j * np.pi * np.outer(NOTCH_ANGLES, [1, -1]))
        notches = [pair(NOTCH[0] * turn, NOTCH[1] * turn) for turn in turns]
        first, rest = first + notches[:3], rest + notches[3:]
    return np.array(first + rest), len(first)


def _polynomial(inverse_roots: Sequence[complex], order: int) -> FloatArray:
    """The coefficients after the leading 1, or zeros where the order has no room for these roots."""
    coefficients = np.zeros(order)
    if 0 < len(inverse_roots) <= order:
        coefficients[: len(inverse_roots)] = np.poly(inverse_roots)[1:].real
    return coefficients
