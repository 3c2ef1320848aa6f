"""`fit`: from a series, a model and a method to a Fit."""

from dataclasses import replace
from typing import Any

import numpy as np

from engine.errors import InputError
from engine.estimation.estimators.iterative import noiseless
from engine.estimation.methods import METHODS, Family, method_options
from engine.estimation.problem import Problem, build_problem
from engine.estimation.result import Fit
from engine.estimation.starts import STARTS, starting_values
from engine.model import Model


def fit(
    y: Any,
    model: Model,
    method: str = "ml",
    regressors: Any = None,
    *,
    start: str | None = None,
    depth: int | None = None,
    refine: bool = True,
) -> Fit:
    """Estimate a model.

    Args:
        y: A Series or any sequence of numbers, with NaN for gaps. Dated rows are put in order, and absent dates
            are gaps.
        model: What to fit.
        method: The estimator. "ml" is exact maximum likelihood; `compare_methods` lists and runs the others.
        regressors: A table of exogenous variables, matched by date where it has the series' dates, and otherwise by
            position. A column of text or categories gets an effect for each level.
        start: A non-iterative method, or "spss", whose estimates start the search of "css", "uls" or "ml" in place
            of the search for rival peaks.
        depth: The number of lags in the long predictor of "innovations", "durbin" and "hannan-rissanen". None takes
            about (ln n)².
        refine: False stops "hannan-rissanen" after its regression, before the Gauss-Newton step.

    Returns:
        A `Fit`, to print, diagnose and forecast.

    Example:
        >>> import boxjenkins as bj
        >>> airline = bj.Model((0, 1, 1), (0, 1, 1), 12, "log")
        >>> bj.fit(bj.example("air_passengers"), airline).coefficients["estimate"].round(3).to_dict()
        {'ma1': -0.402, 'sma1': -0.557}
    """
    options = method_options(method, depth, refine)
    if start is not None:
        _check_start(method, start)
    return fit_problem(build_problem(y, model, regressors), method, start, **options)


def fit_problem(problem: Problem, method: str, start: str | None = None, **options: Any) -> Fit:
    """`fit` for data that are already checked, as several methods can share them."""
    chosen = METHODS[method]
    if reason := chosen.why_not(problem):
        raise InputError(reason)
    if problem.is_exact:
        return Fit(method, problem, noiseless(problem))
    if start is None:
        return Fit(method, problem, chosen.estimate(problem, **options), options)
    values, notes = starting_values(problem, start)
    estimate = chosen.estimate(problem, values[np.newaxis])
    return Fit(method, problem, replace(estimate, notes=notes + estimate.notes))


def _check_start(method: str, start: Any) -> None:
    if not isinstance(start, str) or start not in STARTS:
        raise InputError(f"Starting values cannot come from {start!r}. Choose one of: {', '.join(STARTS)}.")
    if METHODS[method].family is not Family.ITERATIVE:
        raise InputError(
            f"{METHODS[method].label} does not search, so it takes no starting values. "
            "Leave out start, or choose css, uls or ml."
        )
