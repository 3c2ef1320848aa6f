"""Maximum likelihood for the deltas of transfer functions and gradual events.

At given deltas the model is a regression with ARIMA errors, which the kernels maximise. This is the search round that:
a scan of each denominator's rate, and then quasi-Newton steps on the profile likelihood.
"""

from collections.abc import Callable
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

import numpy as np

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.estimation.problem import Problem, build_problem
from engine.likelihood.information import regression_at
from engine.likelihood.multistart import COARSE_TOLERANCE, refine_minimum
from engine.likelihood.objective import profile
from engine.likelihood.sample import Sample
from engine.terms.denominator import slowest_rate

# The partial autocorrelations at which each denominator is scanned: its first, and then its later ones.
FIRST_PARTIALS = (-0.9, -0.45, 0.15, 0.8, 0.97)
LATER_PARTIALS = (-0.85, -0.45, 0.35, 0.8)
MAX_PARTIAL = 1 - 1e-4
RIVAL_GAP = 3.0  # in log-likelihood: a second dip of the scan that is this close is followed too
LONG_SERIES = 5_000  # beyond it the scan holds the ARMA coefficients still
TOLERANCE = 1e-6
MAX_STEPS = 100
MAX_STEP_LENGTH = 0.4
GRADIENT_STEP, CURVATURE_STEP = 1e-7, 1e-4
TARGET_CURVATURE = 2e-3  # the second difference of the log-likelihood to aim for: far above the inner search's error


class Point(NamedTuple):
    """`angles` are the search's coordinates: each partial autocorrelation of a denominator is the sine of one."""

    value: float
    angles: FloatArray
    arma: FloatArray


def best_deltas(problem: Problem, arma: FloatArray) -> tuple[Problem, FloatArray]:
    """The problem at the deltas of the highest peak, and the AR and MA coefficients there."""
    pilot, arma = _pilot(problem, arma)
    start = _solved(problem, _angles(pilot), arma, COARSE_TOLERANCE)
    best = min((_descend(problem, point) for point in _scan(problem, start)), key=_value)
    return problem.at(_deltas(problem, best.angles)), best.arma


def _pilot(problem: Problem, arma: FloatArray) -> tuple[Problem, FloatArray]:
    """The end of a very long series gives a start that spares most steps on the whole of it."""
    if problem.used > 4 * LONG_SERIES:
        with suppress(InputError):
            recent = build_problem(problem.window.between(problem.window.stop - LONG_SERIES), problem.model)
            if recent.delta_names == problem.delta_names and not recent.is_exact:
                return best_deltas(recent, arma)
    return problem, arma


def joint_covariance(problem: Problem, arma: FloatArray, given: Callable[[], FloatArray | str]) -> FloatArray | str:
    """The inverse Hessian for the ARMA coefficients, the regression terms and the deltas, in that order.

    With C the covariance `given` the deltas, V the inverse Hessian of their profile likelihood, and G the slope of the
    other estimates by them, the blocks are C + G V G', G V and V.
    """
    if isinstance(conditional := given(), str):
        return conditional

    def solve(deltas: FloatArray) -> FloatArray:
        if any(slowest_rate(own) >= 1 for own in problem.split(deltas).values()):
            return np.full(1 + len(conditional), np.nan)
        sample = problem.sample_at(deltas)
        best, value, _ = refine_minimum(sample.objective, arma, 1e-11)
        regression = regression_at(sample.objective, best, sample.scaling)[0]
        return np.concatenate([[value + _offset(sample)], best, regression])

    centre, count = solve(problem.deltas), len(problem.deltas)
    room = min(1 - slowest_rate(own) for own in problem.split(problem.deltas).values())
    steps = min(1e-3, room / 10) * np.eye(count)
    for attempt in range(5):
        hessian, slopes = _differences(solve, problem.deltas, centre, steps)
        if not np.isfinite(hessian).all():
            steps /= 10
            continue
        curvatures, axes = np.linalg.eigh(hessian)
        is_in_scale = curvatures[0] > TARGET_CURVATURE / 30 and curvatures[-1] < TARGET_CURVATURE * 10
        if is_in_scale or (attempt > 1 and curvatures[0] > 1e-7):
            moves = np.vstack([slopes[:, 1:].T, steps.T])
            covariance = moves @ np.linalg.solve(hessian, moves.T)
            covariance[:-count, :-count] += conditional
            return covariance
        steps = axes.T @ steps
        wanted = np.sqrt(TARGET_CURVATURE / np.maximum(np.abs(curvatures), 1e-30))
        steps *= np.minimum(wanted, min(0.02, room / 5) / np.linalg.norm(steps, axis=1))[:, np.newaxis]
    return (
        "There are no standard errors, because the data do not settle how fast an effect builds up or dies away: "
        "the deltas lie on a boundary or a flat ridge. Lower the order of the denominator."
    )


def _scan(problem: Problem, start: Point) -> list[Point]:
    """The best point of a scan of each denominator in turn, and any other dips that are nearly as low."""
    best, dips, row = start, [], 0
    for term, own in problem.split(problem.deltas).items():
        line = _line(problem, best, row)
        if np.isfinite(best.value) and np.ptp([point.value for point in line]) < COARSE_TOLERANCE:
            _check_identified(problem, best, row, term.label(problem.window.timeline))
        dips += _dips(line)
        best = min(line, key=_value)
        # Peaks of higher order often lie far from the first-order one in both coordinates, so whole lines are scanned.
        for later in range(row + 1, row + len(own)):
            lines = [_line(problem, _moved(problem, best, later, partial), row) for partial in LATER_PARTIALS]
            dips += [point for line in lines for point in _dips(line)]
            best = min([best, *dips], key=_value)
        row += len(own)
    close = (point for point in dips if point is not best and point.value < best.value + RIVAL_GAP)
    return [best, *sorted(close, key=_value)[: 2 * len(best.angles)]]


def _line(problem: Problem, point: Point, row: int) -> list[Point]:
    line = [point, *(_moved(problem, point, row, partial) for partial in FIRST_PARTIALS)]
    return sorted(line, key=lambda other: other.angles[row])


def _moved(problem: Problem, point: Point, row: int, partial: float) -> Point:
    angles = point.angles.copy()
    angles[row] = np.arcsin(partial)
    if problem.used > LONG_SERIES:
        return Point(_fixed(problem, angles, point.arma), angles, point.arma)
    return _solved(problem, angles, point.arma, COARSE_TOLERANCE)


def _dips(line: list[Point]) -> list[Point]:
    values = [np.inf, *(point.value for point in line), np.inf]
    return [point for i, point in enumerate(line) if values[i] > point.value <= values[i + 2]]


def _check_identified(problem: Problem, point: Point, row: int, label: str) -> None:
    moved = point.angles + 0.3 * np.eye(len(point.angles))[row]
    if abs(_fixed(problem, moved, point.arma) - _fixed(problem, point.angles, point.arma)) < 1e-9:
        raise InputError(
            f"Nothing in the data shows how fast the effect of {label!r} builds up or dies away: too few values follow "
            "its change. Make the effect abrupt, with no denominator, or add later data."
        )


def _descend(problem: Problem, point: Point) -> Point:
    """BFGS. The gradient may hold the ARMA coefficients still, since they are at their best."""
    point, unit = _solved(problem, point.angles, point.arma, TOLERANCE / 10), np.eye(len(point.angles))
    if not np.isfinite(point.value):
        return point

    def held(angles: FloatArray) -> FloatArray:
        return np.array([_fixed(problem, angles, point.arma)])

    hessian, slopes = _differences(held, point.angles, np.array([point.value]), CURVATURE_STEP * unit)
    if not np.isfinite(hessian).all():
        return point
    curvatures, axes = np.linalg.eigh(hessian / CURVATURE_STEP**2)
    inverse, gradient = axes / np.maximum(np.abs(curvatures), 0.1) @ axes.T, slopes[:, 0] / CURVATURE_STEP
    for _ in range(MAX_STEPS):
        step = -inverse @ gradient
        if not -(gradient @ step) > TOLERANCE:
            break
        step *= min(1, MAX_STEP_LENGTH / np.linalg.norm(step))
        for _ in range(12):
            trial, promised = _solved(problem, point.angles + step, point.arma, TOLERANCE / 10), gradient @ step
            if trial.value < point.value + 0.01 * promised or -promised < TOLERANCE:
                break
            # To the bottom of the parabola through both values and the slope.
            step *= np.clip(np.nan_to_num(-promised / (2 * (trial.value - point.value - promised))), 0.1, 0.5)
        if not trial.value < point.value:
            break
        point, previous = trial, gradient
        gradient = np.array([held(point.angles + GRADIENT_STEP * row)[0] - point.value for row in unit]) / GRADIENT_STEP
        if (bend := (gradient - previous) @ step) > 0:
            turn = unit - np.outer(step, gradient - previous) / bend
            inverse = turn @ inverse @ turn.T + np.outer(step, step) / bend
        else:  # the likelihood is still steepening, so longer steps are safe
            inverse = 3 * inverse
    return point


def _differences(
    function: Callable[[FloatArray], FloatArray], centre: FloatArray, at_centre: FloatArray, steps: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """In units of the steps: the Hessian of the function's first value, and the slopes of them all, one step a row."""
    above, below = (np.array([function(centre + sign * step) for step in steps]) for sign in (1, -1))
    hessian = np.diag(above[:, 0] + below[:, 0] - 2 * at_centre[0])
    for i, j in combinations(range(len(steps)), 2):
        both = sum(function(centre + sign * (steps[i] + steps[j]))[0] for sign in (1, -1)) - 2 * at_centre[0]
        hessian[i, j] = hessian[j, i] = (both - hessian[i, i] - hessian[j, j]) / 2
    return hessian, (above - below) / 2


def _solved(problem: Problem, angles: FloatArray, arma: FloatArray, tolerance: float) -> Point:
    sample = problem.sample_at(_deltas(problem, angles))
    arma, value, _ = refine_minimum(sample.objective, arma, tolerance)
    value += _offset(sample)
    return Point(np.inf if np.isnan(value) else value, angles, arma)


def _fixed(problem: Problem, angles: FloatArray, arma: FloatArray) -> float:
    """Minus the log-likelihood, but for a constant that is the same at any deltas."""
    sample = problem.sample_at(_deltas(problem, angles))
    value = profile(sample.objective, arma)[0] + _offset(sample)
    return np.inf if np.isnan(value) else value


def _offset(sample: Sample) -> float:
    """The kernels see the series in a unit that depends on the columns."""
    return float(sample.objective.used * np.log(max(sample.scaling[-1, -1], 1e-300)))


def _value(point: Point) -> float:
    return point.value


def _deltas(problem: Problem, angles: FloatArray) -> FloatArray:
    """By the Durbin-Levinson recursion, so that every point gives stable denominators."""
    deltas = MAX_PARTIAL * np.sin(angles)
    for own in problem.split(deltas).values():
        for k in range(1, len(own)):
            own[:k] -= own[k] * own[:k][::-1]
    return deltas


def _angles(problem: Problem) -> FloatArray:
    partials = problem.deltas.copy()
    for own in problem.split(partials).values():
        for k in range(len(own) - 1, 0, -1):
            own[:k] = (own[:k] + own[k] * own[:k][::-1]) / (1 - own[k] ** 2)
    return np.arcsin(np.clip(partials / MAX_PARTIAL, -1, 1))
