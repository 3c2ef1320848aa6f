"""`fit`: from a series, a model and a method to a Fit."""

from typing import Any

import numpy as np

from engine.errors import InputError
from engine.estimation.methods import METHODS
from engine.estimation.problem import Estimate, Problem, pose
from engine.estimation.result import Fit
from engine.likelihood.algebra import regression_coefficients
from engine.model import Model


def fit(y: Any, model: Model, method: str = "ml", regressors: Any = None) -> Fit:
    """Estimate a model from a Series or any sequence, with NaN for gaps.

    `regressors` is a DataFrame with one row an observation, matched by position.
    """
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"There is no method {method!r}. Choose one of: {', '.join(METHODS)}.")
    problem = pose(y, model, regressors)
    return Fit(method, problem, _noiseless(problem) if problem.is_exact else METHODS[method].estimate(problem))


def _noiseless(problem: Problem) -> Estimate:
    regression = regression_coefficients(problem.sample.scaling, 0)
    return Estimate(np.zeros(len(problem.model.arma_names)), regression, 0.0, _no_noise, loglik=np.inf)


def _no_noise() -> str:
    return (
        "The series follows this model exactly, with no noise left for AR or MA terms to describe. So there are no "
        "standard errors, and the forecast limits have no width."
    )
