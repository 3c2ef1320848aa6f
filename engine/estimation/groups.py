"""The like coefficients of one term as a group: one joint test, and their effects in units that people read."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from engine.arrays import FloatArray
from engine.estimation.problem import Problem
from engine.intervals import Z_95
from engine.preparation.transforms import untransformed
from engine.terms.term import Term

if TYPE_CHECKING:
    from engine.estimation.result import Fit

MAX_CYCLE_POINTS = 1_000


@dataclass(frozen=True)
class Group:
    """`names` are those of its coefficients."""

    label: str
    term: Term
    names: tuple[str, ...]

    @property
    def is_cycle(self) -> bool:
        """Whether its columns mean something only together, as a shape over one cycle."""
        return self.term.group == "season"


def groups_of(problem: Problem) -> tuple[Group, ...]:
    """Each term that has several like coefficients."""
    owned: dict[Term, list[str]] = {}
    for name, term in zip(problem.terms, problem.owners, strict=True):
        if term.has_like_columns:
            owned.setdefault(term, []).append(name)
    timeline = problem.window.timeline
    return tuple(Group(term.label(timeline), term, tuple(names)) for term, names in owned.items() if len(names) > 1)


def ungrouped(fit: "Fit") -> pd.DataFrame:
    """The rows of the table of coefficients that belong to no group."""
    grouped = [name for group in groups_of(fit.problem) for name in group.names]
    return fit.coefficients.drop(grouped) if grouped else fit.coefficients


def joint_tests(fit: "Fit") -> pd.DataFrame:
    """A row a group: Wald's test that all its effects are zero. NaN where there are no standard errors."""
    groups, rows = groups_of(fit.problem), []
    for group in groups:
        estimates, covariance = _estimates(fit, group)
        if len(weights := _contrasts(group).to_numpy()) < len(estimates):  # the rest is the series' own level
            estimates, covariance = weights @ estimates, weights @ covariance @ weights.T
        errors, statistic = np.sqrt(covariance.diagonal()), np.nan
        if (errors > 0).all():
            z = estimates / errors
            statistic = float(z @ np.linalg.pinv(covariance / np.outer(errors, errors), hermitian=True) @ z)
        rows.append((len(estimates), statistic, chdtrc(len(estimates), statistic)))
    return pd.DataFrame(rows, [group.label for group in groups], ["terms", "chi_squared", "p_value"])


def in_per_cent(fit: "Fit") -> bool:
    return fit.model.transform in ("log", 0)


def effects(fit: "Fit", group: Group) -> pd.DataFrame:
    """`effect`, with the `lower` and `upper` ends of its 95% confidence interval.

    A season has a row for each step of the latest cycle, and any other group one for each of its effects. They are in
    per cent after a log, and otherwise in the data's units: at the series' median, where there is a transform.
    """
    estimates, covariance = _estimates(fit, group)
    if group.is_cycle:
        index, weights = _latest_cycle(fit.problem, group)
    else:
        contrasts = _contrasts(group)
        index, weights = contrasts.index, contrasts.to_numpy()
    effect = weights @ estimates
    reach = Z_95 * np.sqrt(np.maximum(np.sum(weights @ covariance * weights, axis=1), 0))
    scaled = {"effect": effect, "lower": effect - reach, "upper": effect + reach}
    return pd.DataFrame({name: _readable(values, fit) for name, values in scaled.items()}, index)


def _contrasts(group: Group) -> pd.DataFrame:
    wanted = group.term.contrasts(group.names)
    return pd.DataFrame([[weights.get(name, 0.0) for name in group.names] for weights in wanted.values()], list(wanted))


def _estimates(fit: "Fit", group: Group) -> tuple[FloatArray, FloatArray]:
    names = list(group.names)
    unknown = np.full((len(names), len(names)), np.nan)
    covariance = unknown if fit.covariance is None else fit.covariance.loc[names, names].to_numpy()
    return fit.coefficients.loc[names, "estimate"].to_numpy(), covariance


def _latest_cycle(problem: Problem, group: Group) -> tuple[pd.Index, FloatArray]:
    window = problem.window
    length = min(round(getattr(group.term, "period", len(window))), len(window))
    kept = slice(-length, None, 1 + length // MAX_CYCLE_POINTS)
    return window.y.index[kept], problem.design[[term == group.term for term in problem.owners], kept].T


def _readable(effect: FloatArray, fit: "Fit") -> FloatArray:
    transform = fit.model.transform
    if transform is None:
        return effect
    if in_per_cent(fit):
        with np.errstate(over="ignore"):
            return 100 * np.expm1(effect)
    median = np.nanmedian(fit.problem.prepared.scaled, keepdims=True)
    return untransformed(median + effect, transform) - untransformed(median, transform)
