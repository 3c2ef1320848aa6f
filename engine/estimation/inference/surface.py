"""The profile log-likelihood over one coefficient, with its likelihood-ratio interval, and over two."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.estimation.fitting import fit_problem
from engine.estimation.inference.covariance import checked_names, chi_square
from engine.estimation.inference.profiling import Profiler
from engine.estimation.result import Fit
from engine.likelihood.sample import operations

CURVE_POINTS, GRID_POINTS, MIN_POINTS = 61, 31, 9
SURVEY_POINTS = 21
CONTOUR_LEVELS = (50, 80, 95, 99)
MAX_STANDARD_ERRORS = 30  # standard errors from the estimate
MAX_COEFFICIENT_RANGE = 4  # of an AR or MA coefficient, in a polynomial of order 2

# Effort, in multiplications. A call from Python costs as much as a short series does.
BUDGET, CEILING, CALL_OVERHEAD = 6e9, 4e10, 5e5
BOUND_POINTS = 25  # about how many points it takes to find four bounds

_SEARCHED = "At each point, every other coefficient and the noise variance are estimated again."
_ONE_RIDGE = (
    "The search follows the ridge from the maximum. With this many AR and MA terms, another ridge may be higher far "
    "from it, and the true region wider."
)
_PREDICTED = (
    "To save time on a fit of this size, the other AR and MA coefficients are not estimated again at each point, but "
    "moved to where their correlations predict. The true profile is at least this high."
)


@dataclass(frozen=True, eq=False)
class Profile:
    """`curve` is the log-likelihood by the coefficient's value. In the confidence interval it is above `cutoff`."""

    name: str
    curve: pd.Series
    estimate: float
    maximum: float
    cutoff: float
    lower: float
    upper: float
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Surface:
    """`loglik` has a column for each value of the first coefficient and a row for each of the second.

    It is NaN where the model is not causal and invertible. `contours` gives, for each percentage, the log-likelihood
    that bounds the joint confidence region.
    """

    names: tuple[str, str]
    loglik: pd.DataFrame
    estimate: tuple[float, float]
    maximum: float
    contours: dict[int, float]
    notes: tuple[str, ...]


def likelihood_profile(fit: Fit, name: str, level: float = 95) -> Profile:
    """The profile about the maximum-likelihood estimate, whichever method made the fit."""
    cut = chi_square(level, 1) / 2
    fit, points, search = _plan(fit, checked_names(fit, name), CURVE_POINTS)
    profiler = Profiler(fit, [name], search)
    notes, bounds = _notes(fit, profiler), []
    if _ONE_RIDGE in notes and points == CURVE_POINTS:
        profiler.survey(_axis(profiler, 2.5 * cut, SURVEY_POINTS)[:, None])
        notes.remove(_ONE_RIDGE)
    for side, word in ((-1, "lower"), (1, "upper")):
        bound, drop = _interval_bound(profiler, side, cut)
        if drop < cut - 0.05:
            unbounded = abs(bound - profiler.centre[0]) >= 0.99 * MAX_STANDARD_ERRORS * profiler.errors[0]
            if unbounded and name in fit.problem.terms:
                bound = side * np.inf
                notes.append(f"The likelihood is so flat that the confidence interval has no {word} bound.")
            else:
                notes.append(f"The {word} bound is where the search for stable and invertible models ends.")
        bounds.append(bound)
    values = _axis(profiler, 2.5 * cut, points)
    curve = pd.Series(fit.loglik - _drops(profiler, values[:, None]), pd.Index(values, name=name), name="loglik")
    lower, upper = bounds
    if (curve[(values < lower) | (values > upper)] > fit.loglik - cut + 0.05).any():
        notes.append("The likelihood rises above the cut-off again outside this interval, so those values fit too.")
    return Profile(name, curve, float(profiler.centre[0]), fit.loglik, fit.loglik - cut, lower, upper, tuple(notes))


def likelihood_surface(fit: Fit, first: str, second: str) -> Surface:
    """The profile over a grid about the maximum-likelihood estimates, wide enough for the 99% region."""
    names = checked_names(fit, first, second)
    fit, points, search = _plan(fit, names, GRID_POINTS)
    cuts = {level: chi_square(level, 2) / 2 for level in CONTOUR_LEVELS}
    across, down = (_axis(Profiler(fit, [name], search), 1.3 * max(cuts.values()), points) for name in names)
    profiler = Profiler(fit, names, search)
    drops = _drops(profiler, np.stack(np.meshgrid(across, down), axis=-1).reshape(-1, 2)).reshape(points, points)
    loglik = pd.DataFrame(fit.loglik - drops, pd.Index(down, name=second), pd.Index(across, name=first))
    estimate = float(profiler.centre[0]), float(profiler.centre[1])
    contours = {level: fit.loglik - cut for level, cut in cuts.items()}
    return Surface((first, second), loglik, estimate, fit.loglik, contours, tuple(_notes(fit, profiler)))


def _plan(fit: Fit, names: list[str], most: int) -> tuple[Fit, int, bool]:
    """The maximum-likelihood fit, the points on each axis, and whether the budget allows a search at each."""
    if fit.problem.is_exact:
        raise InputError("The series follows this model exactly, so its likelihood has no peak to draw.")
    one = operations(fit.problem.sample.objective, fit.model) + CALL_OVERHEAD
    one *= 4 if len(fit.problem.deltas) else 1  # each point builds its own columns
    least = MIN_POINTS ** len(names) + BOUND_POINTS
    if one * least > CEILING:
        raise InputError(
            "Drawing the likelihood of a fit of this size would take too long. With so much data the standard errors "
            "and the confidence ellipse describe it well. To draw it, use only the recent data."
        )
    others = fit.model.arma_count + len(fit.problem.deltas) - sum(name not in fit.problem.terms for name in names)
    searching = one * (4 * others + 7 if others else 1)
    search = not others or searching * least <= 2 * BUDGET
    affordable = max(BUDGET / (searching if search else one) - BOUND_POINTS, 0) ** (1 / len(names))
    points = int(np.clip(affordable, MIN_POINTS, most))
    return fit if fit.method == "ml" else fit_problem(fit.problem, "ml"), points, search


def _notes(fit: Fit, profiler: Profiler) -> list[str]:
    if not profiler.search:
        return [_PREDICTED]
    is_mixed = fit.model.order[0] and fit.model.order[2]
    return [_SEARCHED, _ONE_RIDGE] if is_mixed and len(profiler.others) > 1 else [_SEARCHED]


def _axis(profiler: Profiler, cut: float, points: int) -> FloatArray:
    return np.linspace(_interval_bound(profiler, -1, cut)[0], _interval_bound(profiler, 1, cut)[0], points)


def _interval_bound(profiler: Profiler, side: int, cut: float) -> tuple[float, float]:
    """Where the profile has dropped by `cut` on one side, or else where it ends, and the drop there."""
    centre, unit, target = float(profiler.centre[0]), side * float(profiler.errors[0]), np.sqrt(2 * cut)
    inside = {0.0: 0.0}

    @cache
    def excess(distance: float) -> float:
        """On the scale of a z statistic, where the profile is nearly a straight line."""
        drop = profiler.drop(np.array([centre + unit * distance])) if distance else 0.0
        if drop <= cut + 1e-3:
            inside[distance] = drop
        return float(np.sqrt(2 * np.clip(drop, 0, 4 * cut)) - target)

    # ARMA coefficients are of order 1, so a long stride could leap off their ridge, whatever the standard error.
    stride = min(0.55 * target, 0.1 / abs(unit)) if profiler.is_arma[0] else 0.55 * target
    # Beside a unit root the standard error is tiny, yet a flat ridge can run right across the admissible range.
    near, furthest = (
        0.0,
        max(MAX_STANDARD_ERRORS, MAX_COEFFICIENT_RANGE / abs(unit)) if profiler.is_arma[0] else MAX_STANDARD_ERRORS,
    )
    while near < furthest:
        far = min(near + max(stride, near / 4), furthest)
        if excess(far) > 0:
            brentq(excess, near, far, xtol=1e-4 * stride)
            break
        near = far
    return centre + unit * max(inside), inside[max(inside)]


def _drops(profiler: Profiler, points: FloatArray) -> FloatArray:
    """Solved from the centre outwards, so that each point has a neighbour to start from."""
    drops = np.empty(len(points))
    for i in np.argsort((((points - profiler.centre) / profiler.errors) ** 2).sum(axis=1)):
        drops[i] = profiler.drop(points[i])
    return np.where(np.isfinite(drops), drops, np.nan)
