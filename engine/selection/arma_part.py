"""What a model's AR and MA terms must describe: the prepared series, less the effects of its regression terms."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.estimation.design import past_design, removes_pattern_first
from engine.estimation.fitting import fit
from engine.identification.samples import is_constant
from engine.model import Model
from engine.preparation.pipeline import prepare
from engine.selection.seasons import arma_period
from engine.timeline import Window


def has_regression(window: Window, model: Model) -> bool:
    return bool(model.terms) or window.regressors is not None


def arma_part(window: Window, model: Model) -> tuple[pd.Series, Model, tuple[str, ...]]:
    """A series, the preparation that it still needs, and notes on how it was found.

    A trend or seasonal means beside other terms are estimated with them, exactly as a fit does it.
    """
    steps = model.on(window.timeline).preparation
    if not has_regression(window, steps):
        return window.y, steps, window.notes
    regression = fit(window, steps)
    errors = window.with_values(regression.regression_errors).y
    return errors, Model(steps.order, steps.seasonal, arma_period(steps)), regression.problem.notes


def regression_errors(window: Window, model: Model) -> FloatArray:
    """The prepared series less its least-squares regression: it is the errors that have to be stationary."""
    prepared = prepare(window.y, model, remove_pattern=removes_pattern_first(model, window))
    values = prepared.values
    if model.terms or window.regressors is not None:
        plain = replace(model, order=(0, 0, 0), seasonal=(0, 0, 0), constant=True)
        if model.transfers or any(term.denominator for term in model.terms):
            with suppress(InputError):  # the model's own fit will name the cause
                return _least_squares_errors(window, plain)
        design = past_design(plain, window).values
        seen = np.isfinite(values) & np.isfinite(design).all(axis=0)
        if not seen.any():
            return values
        design[:, ~seen] = 0
        design[1:] -= design[1:, seen].mean(axis=1, keepdims=True)
        design /= np.maximum(np.abs(design[:, seen]).max(axis=1, keepdims=True), 1e-300)
        values = np.where(seen, values - np.linalg.lstsq(design[:, seen].T, values[seen])[0] @ design, np.nan)
    # What an exact fit leaves is rounding, which the tests would take for a signal.
    is_exact = values is not prepared.scaled and is_constant(values / 100 + np.nanmax(np.abs(prepared.scaled)))
    return values * 0 if is_exact else values


def _least_squares_errors(window: Window, plain: Model) -> FloatArray:
    """With white noise, maximum likelihood is nonlinear least squares."""
    regression = fit(replace(window, drops_terms=True), plain)
    return 0 * regression.regression_errors if regression.problem.is_exact else regression.regression_errors
