"""The three iterative estimators. They share one optimiser, and differ in what it minimises."""

from dataclasses import replace
from functools import partial

import numpy as np

from engine import limits
from engine.arrays import FloatArray
from engine.errors import InputError
from engine.estimation.estimators.denominators import best_deltas, joint_covariance
from engine.estimation.estimators.restarts import search_minima
from engine.estimation.problem import Estimate, Problem
from engine.likelihood.algebra import regression_coefficients
from engine.likelihood.information import observed_covariance, regression_at
from engine.likelihood.levenberg_marquardt import MAX_STEPS
from engine.likelihood.multistart import find_local_minima, refine_minimum
from engine.likelihood.objective import CONDITIONAL, LIKELIHOOD, UNCONDITIONAL, profile
from engine.likelihood.sample import Sample, build_sample, operations
from engine.wording import counted

FINE_TOLERANCE = 1e-8  # the last step's promised gain in log-likelihood
RIVAL_LOGLIK_GAP = 2.0  # a likelihood-ratio test cannot tell apart peaks closer than this
MAX_ALTERNATIONS = 4


def maximum_likelihood(problem: Problem, starts: FloatArray | None = None) -> Estimate:
    """Exact Gaussian maximum likelihood. `starts`, one coefficient vector a row, replace the search for rival peaks."""
    if not len(problem.deltas):
        return _given_deltas(problem, starts)
    check_cost(problem, problem.sample)
    arma = np.zeros(len(problem.model.arma_names)) if starts is None else np.array(starts, np.float64, ndmin=2)[0]
    # The search for the deltas follows one ridge of the ARMA coefficients, so it goes on from any higher one.
    for _ in range(MAX_ALTERNATIONS):
        problem, arma = best_deltas(problem, arma)
        if problem.is_exact:
            return noiseless(problem)
        estimate = _given_deltas(problem, None if starts is None else arma)
        gain = profile(problem.sample.objective, arma)[0] - profile(problem.sample.objective, estimate.arma)[0]
        if gain < -1e-4:
            estimate = _given_deltas(problem, arma)
        if gain < 1e-4:
            break
        arma = estimate.arma
    covariance = partial(joint_covariance, problem, estimate.arma, estimate.covariance)
    return replace(estimate, covariance=covariance, deltas=problem.deltas)


def noiseless(problem: Problem) -> Estimate:
    """For a series that the differences and the regression describe exactly."""
    regression = regression_coefficients(problem.sample.scaling, 0)
    return Estimate(np.zeros(len(problem.model.arma_names)), regression, 0.0, _no_noise, (), np.inf, problem.deltas)


def _no_noise() -> str:
    return (
        "The series follows this model exactly, with no noise left for AR or MA terms to describe. So there are no "
        "standard errors, and the prediction intervals have no width."
    )


def _given_deltas(problem: Problem, starts: FloatArray | None) -> Estimate:
    estimate, value = _minimise(problem, problem.sample, starts)
    if problem.has_gaps:
        return estimate  # the dummies' likelihood is off by a constant where gaps fall among the first values
    n, scale = problem.used, problem.sample.scaling[-1, -1]
    return replace(estimate, loglik=float(-value - n * np.log(scale) - n / 2 * (np.log(2 * np.pi / n) + 1)))


def unconditional_least_squares(problem: Problem, starts: FloatArray | None = None) -> Estimate:
    """The exact sum of squares: the likelihood without its determinant."""
    objective = problem.sample.objective._replace(criterion=UNCONDITIONAL)
    return _minimise(problem, problem.sample._replace(objective=objective), starts)[0]


def conditional_least_squares(problem: Problem, starts: FloatArray | None = None) -> Estimate:
    """The sum of squared residuals given the first p + P·period differences, for a series without inner gaps."""
    model = problem.model
    given = model.order[0] + model.seasonal[0] * model.period
    if (short := model.arma_count + len(problem.terms) + 1 + given - problem.used) > 0:
        raise InputError(
            f"Conditional least squares sets aside the first {counted(given, 'value')}, so {model} needs {short} more. "
            "Choose maximum likelihood, which uses them all."
        )
    return _minimise(problem, build_sample(problem.prepared.values, problem.design, model, CONDITIONAL), starts)[0]


def _minimise(problem: Problem, sample: Sample, starts: FloatArray | None) -> tuple[Estimate, float]:
    objective = sample.objective
    check_cost(problem, sample)
    minima = _local_minima(problem, sample, starts)
    if not len(minima):
        raise InputError(
            f"{problem.model} cannot be fitted to this series: the gaps or the regressors leave it undetermined. "
            "Choose lower orders, less differencing, or maximum likelihood."
        )
    arma, value, steps = refine_minimum(objective, minima[0, :-1], FINE_TOLERANCE)
    notes = _rival_notes(minima, arma, value) if objective.criterion == LIKELIHOOD else []
    if steps == MAX_STEPS:
        notes.append(
            f"The optimiser was still creeping along a flat ridge after {MAX_STEPS} steps, so other coefficients fit "
            "about as well. A model with fewer terms is likely to do."
        )
    regression, squares = regression_at(objective, arma, sample.scaling)
    return Estimate(arma, regression, squares / objective.used, partial(_covariance, sample, arma), tuple(notes)), value


def _local_minima(problem: Problem, sample: Sample, starts: FloatArray | None) -> FloatArray:
    if starts is not None:
        given = np.array(starts, np.float64, ndmin=2)
        return find_local_minima(sample.objective, np.vstack([given, np.zeros(given.shape[1])]), 1 + len(given))
    return search_minima(problem, sample)


def _rival_notes(minima: FloatArray, arma: FloatArray, value: float) -> list[str]:
    for minimum in minima[1:]:
        if minimum[-1] - value < RIVAL_LOGLIK_GAP and np.abs(minimum[:-1] - arma).max() > 0.25:
            return [
                f"The likelihood has a rival peak, only {max(minimum[-1] - value, 0):.2f} lower, with quite different "
                "coefficients. The data do not settle them, which often means that the model has too many terms."
            ]
    return []


def _covariance(sample: Sample, arma: FloatArray) -> FloatArray | str:
    covariance = observed_covariance(sample.objective, arma, sample.scaling)
    if covariance is not None:
        return covariance
    return (
        "There are no standard errors, because the fit does not worsen in every direction from these estimates: they "
        "lie on a boundary or a flat ridge. The forecasts still hold. Try a model with fewer terms."
    )


def check_cost(problem: Problem, sample: Sample) -> None:
    """Refuse a fit that would take minutes."""
    count = problem.model.arma_count
    evaluations = (12 * (count + 1) + count * (count + 1)) * (1 + 4 * len(problem.deltas))
    if evaluations * operations(sample.objective, problem.model) > limits.MAX_FIT_OPERATIONS:
        gaps = " Gaps make it dearer." if problem.has_gaps else ""
        raise InputError(
            f"Fitting {problem.model} to {len(problem.y):,} observations would take minutes.{gaps} "
            "Use only the recent data, lower the orders, or describe a long season with Fourier terms."
        )
