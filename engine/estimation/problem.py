"""What every estimator is given, checked once, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import BoolArray, FloatArray
from engine.errors import InputError
from engine.estimation.collinearity import ROUNDING, fault, redundant
from engine.estimation.design import Design, columns_at, delta_names, past_design, removes_pattern_first, split_deltas
from engine.likelihood.objective import LIKELIHOOD
from engine.likelihood.sample import Sample, build_sample
from engine.model import Model
from engine.preparation.pipeline import Prepared, prepare
from engine.terms.constant import Constant
from engine.terms.regressor import Regressor
from engine.terms.seasonal_means import SeasonalMeans
from engine.terms.term import Steps, Term
from engine.terms.transfer import Transfer
from engine.timeline import Window, align

_UNCHANGING = "never changes in the observations used"
_DELTA_STEP = 1e-7


class LeftOut(NamedTuple):
    """A column that could not be estimated. `reason` follows its name in a sentence."""

    name: str
    term: Term
    reason: str


@dataclass(frozen=True, eq=False)
class Problem:
    """A model and its data, with `sample` set up for the likelihood.

    `design` has a row for each name in `terms`, and `owners` gives the Term that each row comes from. Where estimates
    are applied to other data, `original` is the problem that gave them. Its timeline places the terms, and has this
    one's first step at position `offset`.

    `design` and `sample` hold at the given `deltas`, which follow `delta_names`. A Fit's are the estimated ones.
    """

    window: Window
    model: Model
    prepared: Prepared
    terms: tuple[str, ...]
    owners: tuple[Term, ...]
    design: FloatArray
    left_out: tuple[LeftOut, ...]
    sample: Sample
    has_gaps: bool
    is_exact: bool  # the differences and the regression leave no noise at all
    original: "Problem | None" = None
    offset: int = 0
    deltas: FloatArray = field(default_factory=lambda: np.zeros(0))

    @property
    def delta_names(self) -> tuple[str, ...]:
        return delta_names(self.owners, self.estimated.window.timeline) if len(self.deltas) else ()

    @property
    def denominators(self) -> dict[Term, FloatArray]:
        """The deltas of each term that has any."""
        return self.split(self.deltas)

    @property
    def regression_count(self) -> int:
        """The number of coefficients beside the AR and MA ones."""
        return len(self.terms) + len(self.deltas)

    @property
    def inputs(self) -> dict[str, int]:
        """The regressors in use, each with the steps before it acts."""
        return {name: delay for term in self.owners for name, delay in term.inputs().items()}

    @property
    def estimated(self) -> "Problem":
        """The problem that the estimates come from."""
        return self.original or self

    @property
    def y(self) -> pd.Series:
        return self.window.y

    @property
    def used(self) -> int:
        """The number of observations in the likelihood."""
        return self.sample.objective.used

    @property
    def notes(self) -> tuple[str, ...]:
        """What was made of the dates, and which terms are not in the fit."""
        notes = [
            f"{one.name!r} {one.reason}, so the model leaves it out." for one in self.left_out if one.term.is_effect
        ]
        if omitted := [name for name in self.model.omitted if all(one.name != name for one in self.left_out)]:
            notes.append(f"The model leaves out {', '.join(map(repr, omitted))}.")
        for term in dict.fromkeys(one.term for one in self.left_out if not one.term.is_effect):
            if term not in self.owners:
                label = term.label(self.estimated.window.timeline)
                notes.append(f"The model leaves out the {label}, which would add nothing to the rest of it here.")
        notes += filter(None, (term.note(self.window) for term in dict.fromkeys(self.owners)))
        return (*self.window.notes, *notes)

    def steps_ahead(self, horizon: int, regressors: Any) -> tuple[Steps, str]:
        """With the future values of the regressors in use, and any note on how their rows were matched."""
        future, note = self.window.future_regressors(regressors, horizon, self.inputs)
        first, earlier = self.offset + self.window.stop, self.window.regressors
        return Steps(self.estimated.window, first, first + horizon, future, self.denominators, earlier), note

    def design_at(self, steps: Steps) -> FloatArray:
        steps = replace(steps, deltas=self.denominators) if len(self.deltas) else steps
        return columns_at(steps, self.terms, self.owners)

    def split(self, deltas: FloatArray) -> dict[Term, FloatArray]:
        return split_deltas(self.owners, deltas) if len(deltas) else {}

    def at(self, deltas: FloatArray) -> "Problem":
        """The same problem with other denominators."""
        assert len(deltas) == len(self.deltas), "an estimate carries a delta for each of the problem's delta_names"
        if not len(deltas) or np.array_equal(deltas, self.deltas):
            return self
        design = self._design_with(deltas, self.design)
        sample = build_sample(self.prepared.values, design, self.model, LIKELIHOOD)
        return replace(self, design=design, sample=sample, is_exact=_is_exact(sample, self.prepared), deltas=deltas)

    def sample_at(self, deltas: FloatArray) -> Sample:
        if np.array_equal(deltas, self.deltas):
            return self.sample
        return build_sample(self.prepared.values, self._design_with(deltas, self.design), self.model, LIKELIHOOD)

    def delta_slopes(self, regression: FloatArray, steps: Steps | None = None) -> FloatArray:
        """The derivative of the regression's effect by each delta, one a row, in the past or at these steps.

        For small errors, a delta is the coefficient of this column.
        """
        design = self.design if steps is None else self.design_at(steps)
        slopes = np.empty((len(self.deltas), design.shape[1]))
        for row, nudge in enumerate(_DELTA_STEP * np.eye(len(self.deltas))):
            above, below = (self._design_with(self.deltas + sign * nudge, design, steps) for sign in (1, -1))
            slopes[row] = np.einsum("i,ij->j", regression, above - below) / (2 * _DELTA_STEP)
        return slopes

    def _design_with(self, deltas: FloatArray, design: FloatArray, steps: Steps | None = None) -> FloatArray:
        first, design, parts = self.offset + self.window.start, design.copy(), self.split(deltas)
        past = Steps(self.estimated.window, first, first + len(self.window), self.window.regressors, parts)
        for term in parts:
            columns = term.columns(past if steps is None else replace(steps, deltas=parts))
            for row, name in enumerate(self.terms):
                if name in columns and self.owners[row] == term:
                    design[row] = columns[name]
        return design


@dataclass(frozen=True, eq=False)
class Estimate:
    """`arma` follows `Model.arma_names`, with zeros in place, and `regression` follows `Problem.terms`.

    `deltas` follows `Problem.delta_names`. `covariance` is called only when needed. It gives the covariance of all
    three together, or a sentence on why there is none. `loglik` may be left out, and the Fit then works it out.
    """

    arma: FloatArray
    regression: FloatArray
    sigma2: float
    covariance: Callable[[], FloatArray | str]
    notes: tuple[str, ...] = ()
    loglik: float | None = None
    deltas: FloatArray = field(default_factory=lambda: np.zeros(0))


def build_problem(y: Any, model: Model, regressors: Any = None) -> Problem:
    """Check that the data can bear the model, and prepare both. `y` may be a Window, which holds its regressors."""
    if not isinstance(model, Model):
        raise InputError(f"The model must be an engine.Model, such as Model(order=(1, 1, 1)), not {model!r}.")
    window = align(y, regressors)
    model, length = model.on(window.timeline), len(window)
    prepared = prepare(window.y, model, remove_pattern=removes_pattern_first(model, window))
    design = past_design(model, window)
    prepared = without_unknown(prepared, design, window)
    missing = np.isnan(prepared.values)
    observed = length - int(np.count_nonzero(missing))
    if observed < length and (model.seasonal[1] or any(isinstance(term, SeasonalMeans) for term in design.owners)):
        _check_length(model, length, observed, 0)
        _check_seasons(missing, model)
    if window.regressors is not None:
        check_regressors(design, missing, window)
    _checked_size(prepared.scaled, "The series")
    design, sample, left_out = _estimable(design, prepared.values, model, window, missing)
    # What only this stretch cannot estimate stays in the model, which has to be right on the whole series.
    lasting = [one.name for one in left_out if one.term.is_effect and (window.is_whole or one.reason != _UNCHANGING)]
    model = replace(model, omitted=(*model.omitted, *lasting)) if lasting else model
    deltas = np.array([delta for term in dict.fromkeys(design.owners) for delta in term.starting_deltas])
    if len(deltas):
        _check_length(model, length, observed, len(design.names) + len(deltas))
        if taken := set(delta_names(design.owners, window.timeline)) & set(design.names):
            raise InputError(f"The regressor {min(taken)!r} has the name of one of the model's own terms. Rename it.")
    is_exact = _is_exact(sample, prepared)
    columns = design.names, design.owners, design.values
    return Problem(window, model, prepared, *columns, left_out, sample, observed < length, is_exact, deltas=deltas)


def _is_exact(sample: Sample, prepared: Prepared) -> bool:
    size, observed = np.fmax.reduce(np.abs(prepared.scaled)), np.count_nonzero(~np.isnan(prepared.values))
    return bool(sample.scaling[-1, -1] <= ROUNDING * size * observed**0.5)


def without_unknown(prepared: Prepared, design: Design, window: Window) -> Prepared:
    """With a gap in `values` for each response whose lagged inputs are not known. `scaled` keeps them."""
    for term in dict.fromkeys(design.owners):
        if (unknown := term.unknown(window)) is not None and unknown.any():
            prepared = replace(prepared, values=np.where(unknown, np.nan, prepared.values))
            if np.isnan(prepared.values).all():
                raise InputError(
                    f"The lags of {term.label(window.timeline)!r} reach back beyond its values for every one of the "
                    f"{len(window):,} observations. Shorten the delay, or add data."
                )
    return prepared


def _estimable(
    design: Design, values: FloatArray, model: Model, window: Window, missing: BoolArray
) -> tuple[Design, Sample, tuple[LeftOut, ...]]:
    """Without the columns that say nothing new. One that the caller wants an effect for is refused instead."""
    left_out: list[LeftOut] = []
    observed = len(values) - int(np.count_nonzero(missing))
    is_plain = all(isinstance(term, Constant) for term in design.owners)

    def without(unwanted: BoolArray, reason: Callable[[int], str]) -> Design:
        for j in np.flatnonzero(unwanted).tolist():
            name, term = design.names[j], design.owners[j]
            if term.is_effect and not window.drops_terms:
                raise InputError(f"The regressor {name!r} {reason(j)}, so its effect cannot be estimated. Drop it.")
            left_out.append(LeftOut(name, term, reason(j) if term.is_effect else "says nothing new"))
        return design.subset(~unwanted)

    if window.drops_terms and not is_plain and observed:
        seen = design.values[:, ~missing]
        is_constant = np.array([isinstance(term, Constant) for term in design.owners])
        # In a model with no level of its own, a column of ones stands in for the mean.
        is_level = seen.any(axis=1) & (not (window.start or model.differences or is_constant.any()))
        design = without((np.ptp(seen, axis=1) == 0) & ~is_constant & ~is_level, lambda j: _UNCHANGING)
    _check_length(model, len(values), observed, len(design.names))
    sample = build_sample(values, design.values, model, LIKELIHOOD)
    while not is_plain and (unwanted := redundant(design, sample.scaling)).any():
        design = without(unwanted, partial(fault, design, sample.scaling, model=model))
        sample = build_sample(values, design.values, model, LIKELIHOOD)
    return design, sample, tuple(left_out)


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
    if counts.min() < max(model.seasonal[1], 1):
        use, name = ("to difference", "difference") if model.seasonal[1] else ("for a mean", "means")
        raise InputError(
            f"The gaps leave step {counts.argmin() + 1} of the season with too few values {use}. "
            f"Drop the seasonal {name}, or choose a period in which every season is observed."
        )


def _checked_size(values: FloatArray, subject: str) -> float:
    size = float(np.fmax.reduce(np.abs(values)))
    if size and not 1 / limits.MAX_MAGNITUDE <= size <= limits.MAX_MAGNITUDE:
        raise InputError(f"{subject} is of size {size:.0e}, too extreme to work with its squares. Change its units.")
    return size


def check_regressors(design: Design, missing: BoolArray, window: Window) -> None:
    for name, term, column in zip(design.names, design.owners, design.values, strict=True):
        if isinstance(term, Transfer):
            _checked_size(column, f"The regressor {term.regressor!r}")
        if not isinstance(term, Regressor):
            continue
        if (absent := ~np.isfinite(column) & ~missing).any():
            raise InputError(
                f"The regressor {term.name!r} has no value at {window.label(int(absent.argmax()))}, where the series "
                "has one. Fill it in, narrow the dates, or drop the regressor."
            )
        _checked_size(np.where(missing, 0, column), f"The regressor {name!r}")
