"""What every estimator is given, checked once, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import BoolArray, FloatArray, as_series
from engine.errors import InputError
from engine.estimation.design import as_regressors, design_matrix
from engine.likelihood.objective import LIKELIHOOD
from engine.likelihood.sample import Sample, build_sample
from engine.model import Model
from engine.preparation.pipeline import Prepared, prepare
from engine.timeline import time_label

# Rounding alone leaves about this share of a column's size once the others explain it.
ROUNDING = 1e-13
COLLINEAR = 1e-8


@dataclass(frozen=True, eq=False)
class Problem:
    """A model and its data. `design` has a row for each name in `terms`, and `sample` is set up for the likelihood."""

    y: pd.Series
    model: Model
    regressors: pd.DataFrame | None
    prepared: Prepared
    terms: tuple[str, ...]
    design: FloatArray
    sample: Sample
    has_gaps: bool
    is_exact: bool  # the differences and the regression leave no noise at all

    @property
    def used(self) -> int:
        """The number of observations in the likelihood."""
        return self.sample.objective.used


@dataclass(frozen=True, eq=False)
class Estimate:
    """`arma` follows `Model.arma_names`, with zeros in place, and `regression` follows `Problem.terms`.

    `covariance` is called only when needed. It gives the covariance of both together, or a sentence on why there is
    none. `loglik` may be left out, and the Fit then works it out.
    """

    arma: FloatArray
    regression: FloatArray
    sigma2: float
    covariance: Callable[[], FloatArray | str]
    notes: tuple[str, ...] = ()
    loglik: float | None = None


def pose(y: Any, model: Model, regressors: Any = None) -> Problem:
    """Check that the data can bear the model, and prepare both."""
    if not isinstance(model, Model):
        raise InputError(f"The model must be an engine.Model, such as Model(order=(1, 1, 1)), not {model!r}.")
    y = as_series(y).copy(deep=False)  # results are worked out lazily, so later edits by the caller must not reach them
    regressors = as_regressors(regressors, len(y), "observation")
    prepared = prepare(y, model)
    terms, design = design_matrix(model, y.index, np.arange(len(y)), regressors)
    missing = np.isnan(prepared.values)
    observed = len(y) - int(np.count_nonzero(missing))
    _check_length(model, len(y), observed, len(terms))
    if observed < len(y) and model.seasonal[1]:
        _check_seasons(missing, model)
    if regressors is not None:
        _check_regressors(terms, design, missing, y.index)
    size = _checked_size(prepared.scaled, "The series")

    sample = build_sample(prepared.values, design, model, LIKELIHOOD)
    if terms and terms != (model.constant_name,):
        _check_collinearity(terms, design, sample.scaling, model)
    is_exact = bool(sample.scaling[-1, -1] <= ROUNDING * size * observed**0.5)
    return Problem(y, model, regressors, prepared, terms, design, sample, observed < len(y), is_exact)


def _check_length(model: Model, length: int, observed: int, terms: int) -> None:
    needed = model.lost + model.arma_count + terms + 1
    if observed < needed:
        spent = f", of which differencing uses up {model.lost}" if model.lost else ""
        raise InputError(
            f"{model} needs at least {needed} values{spent}, but the series has {observed}. "
            "Choose lower orders or less differencing, or add data."
        )
    if any(model.seasonal) and model.period >= length:
        raise InputError(
            f"A season of {model.period} steps never repeats in {length} observations. "
            "Choose a shorter period, or drop the seasonal terms."
        )


def _check_seasons(missing: BoolArray, model: Model) -> None:
    counts = np.bincount(np.flatnonzero(~missing) % model.period, minlength=model.period)
    if counts.min() < model.seasonal[1]:
        raise InputError(
            f"The gaps leave step {counts.argmin() + 1} of the season with too few values to difference. "
            "Drop the seasonal difference, or choose a period in which every season is observed."
        )


def _checked_size(values: FloatArray, subject: str) -> float:
    size = float(np.fmax.reduce(np.abs(values)))
    if size and not 1 / limits.MAX_MAGNITUDE <= size <= limits.MAX_MAGNITUDE:
        raise InputError(f"{subject} is of size {size:.0e}, too extreme to work with its squares. Change its units.")
    return size


def _check_regressors(terms: tuple[str, ...], design: FloatArray, missing: BoolArray, index: pd.Index) -> None:
    for name, column in zip(terms, design, strict=True):
        if (absent := ~np.isfinite(column) & ~missing).any():
            raise InputError(
                f"The regressor {name!r} has no value at {time_label(index, int(absent.argmax()))}, where the series "
                "has one. Fill it in, narrow the dates, or drop the regressor."
            )
        _checked_size(column[~missing], f"The regressor {name!r}")


def _check_collinearity(terms: tuple[str, ...], design: FloatArray, scaling: FloatArray, model: Model) -> None:
    """Column j of `scaling` writes differenced term j on the earlier ones; the diagonal is the part that is new."""
    after = " once the series is differenced" if model.differences else ""
    for j, name in enumerate(terms):
        length, raw = np.linalg.norm(scaling[: j + 1, j]), np.sqrt(np.nansum(design[j] ** 2))
        if scaling[j, j] > max(COLLINEAR * length, 100 * ROUNDING * raw):
            continue
        partners = []
        if length > 100 * ROUNDING * raw:
            shares = np.linalg.solve(scaling[:j, :j], scaling[:j, j]) * np.linalg.norm(scaling[:j, :j], axis=0)
            partners = [terms[i] for i in np.flatnonzero(np.abs(shares) > 1e-6 * length)]
        if np.nanmin(design[j]) == np.nanmax(design[j]) or partners == ["mean"]:
            fault = "is constant wherever the series is observed"
        elif partners:
            fault = f"is collinear with {' and '.join(map(repr, partners))}{after}"
        else:
            fault = f"is zero wherever the series is observed{after}"
        raise InputError(f"The regressor {name!r} {fault}, so its effect cannot be estimated. Drop it.")
