"""Disrupted spells: runs of outliers, such as spring 2020, that are better left out than modelled.

Leaving a value out is the same as giving it a pulse of its own. So a regression of the residuals on the traces of
successive pulses says, for every range at once, how much of their sum of squares leaving it out would remove.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular, toeplitz

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.errors import InputError
from engine.estimation.problem import build_problem
from engine.estimation.result import Fit
from engine.likelihood.filtering import run_filter
from engine.selection.grid import fit_from
from engine.selection.outliers import robust_scale
from engine.theory.weights import lag_filter
from engine.timeline import Timeline
from engine.timeline.frequency import DAY_SECONDS, YEAR_DAYS
from engine.timeline.spells import Spell

MIN_RESIDUALS = 20
MAX_SPELLS = 3
MAX_STEPS = 400
MAX_SHARE = 1 / 3  # of the series
MAX_STARTS = 6
MAX_CONFIRMATIONS = 3
MIN_START = 3.5  # the residual, in robust standard deviations, at which a spell may start
# In units of the noise variance: what each value must remove from the sum of squares, what the spell must remove
# beyond that, and by how much it must beat a level shift or a pair of single outliers.
COST_OF_A_VALUE = 3.0
MIN_SCORE = 40.0
MIN_LEAD = 10.0
CLEAR_SCORE_OF_A_VALUE = 16.0
MIN_ONE_SIDED = 0.7
MIN_DISTANCE = 3.0  # in standard deviations of the run's own noise
MIN_RECURRENCE = 0.2  # of the spell's excess, at the same time of another year
_MOVING_DAYS = 35  # by which Easter can move
_REFITS = 3
_RIDGE = 1e-8  # a value that bears on no residual has a trace of zeros


@dataclass(frozen=True)
class Disruption:
    """`size` is the mean distance of its values from what the rest implies, on the modelling scale.

    `is_ongoing` says that it runs to the last value, so that nothing shows whether the series will come back.
    """

    spell: Spell
    size: float
    is_ongoing: bool


class _Run(NamedTuple):
    """Rows of the window, from `first` up to `stop`.

    `sizes` are its values' distances from what the rest implies, and `spread` their standard error per unit of noise.
    """

    first: int
    stop: int
    score: float
    lead: float
    sizes: FloatArray
    spread: float


def find_disruptions(fit: Fit) -> tuple[Disruption, ...]:
    """The spells that the model cannot explain, in order of time.

    A spell strays to one side, is explained neither by a level shift nor by two outliers, and does not come back at
    the same time of other years. Each is confirmed by fitting the model again without it.
    """
    found: list[Disruption] = []
    window = fit.window
    while len(found) < MAX_SPELLS and fit.n_used >= MIN_RESIDUALS and fit.sigma2 and not fit.problem.is_exact:
        if (confirmed := _strongest(fit)) is None:
            break
        run, without = confirmed
        spell = Spell.between(window.timeline, window.start + run.first, window.start + run.stop - 1)
        found.append(Disruption(spell, float(run.sizes.mean()), bool(window.y.iloc[run.stop :].isna().all())))
        fit = without
    return tuple(sorted(found, key=lambda one: one.spell.positions(window.timeline).start))


def _strongest(fit: Fit) -> tuple[_Run, Fit] | None:
    """The best run that passes, and the fit without it."""
    residuals = fit.innovations.to_numpy()
    scale = robust_scale(residuals[~np.isnan(residuals)])
    runs = [_best_run(fit, residuals, start, scale) for start in _starts(np.nan_to_num(residuals) / scale)]
    runs = list({run[:2]: run for run in runs}.values())
    tried = np.zeros(len(residuals), bool)
    for run in sorted(runs, key=lambda run: -run.score)[:MAX_CONFIRMATIONS]:
        # A fit bends towards a spell, which then looks weaker than it is.
        if run.score < MIN_SCORE / 4 or run.stop - run.first < 2 or tried[run.first : run.stop].all():
            continue
        tried[run.first : run.stop] = True
        try:
            if confirmed := _confirmed(fit, run):
                return confirmed
        except InputError:  # too little is left to fit
            continue
    return None


def _starts(z: FloatArray) -> list[int]:
    """The largest residuals, but for those beside a larger one."""
    size = np.abs(z)
    starts: list[int] = []
    while len(starts) < MAX_STARTS and size.max() > MIN_START:
        starts.append(at := int(size.argmax()))
        size[max(at - 1, 0) : at + 2] = 0
    return starts


def _confirmed(fit: Fit, run: _Run) -> tuple[_Run, Fit] | None:
    """Fit without the run and find its ends again, until they settle."""
    for _ in range(_REFITS):
        without = _without(fit, run)
        rest = without.innovations.dropna().to_numpy()
        if not without.sigma2 or len(rest) < MIN_RESIDUALS * (1 - MAX_SHARE):
            return None
        positions = np.arange(len(fit.window))
        effects = without.estimate.regression @ without.problem.design + without.problem.prepared.removed(positions)
        is_used = ~np.isnan(fit.regression_errors)
        residuals = run_filter(
            np.where(is_used, fit.problem.prepared.scaled - effects, np.nan), without.process
        ).residuals
        before, run = run, _best_run(without, residuals, run.first, float(np.sqrt(without.sigma2)), is_used)
        if run.score < MIN_SCORE or len(run.sizes) < _fewest_values(fit.window.timeline):
            return None
        if run[:2] == before[:2]:
            break
    else:
        without = _without(fit, run)
    if run.lead < MIN_LEAD or _is_stormy(run, residuals) or _recurs(run, residuals, without):
        return None
    return run, without


def _without(fit: Fit, run: _Run) -> Fit:
    y = fit.window.y.copy()
    y.iloc[run.first : run.stop] = np.nan
    return fit_from(build_problem(replace(fit.window, y=y, drops_terms=True), fit.model), fit.estimate.arma)


def _fewest_values(timeline: Timeline) -> int:
    return 2 if timeline.frequency.months >= 3 else 3


def _best_run(fit: Fit, residuals: FloatArray, start: int, scale: float, has_value: BoolArray | None = None) -> _Run:
    """From `start`, the best end for the start and the best start for the end, in turn."""
    n, process = len(residuals), fit.process
    has_value = ~np.isnan(fit.regression_errors) if has_value is None else has_value
    longest = max(min(MAX_STEPS, int(MAX_SHARE * has_value.sum())), 2)
    low, high = max(start - longest, 0), min(start + longest, n)
    end = min(high + 4 * fit.model.longest_lag + 50, high + 2 * MAX_STEPS, n)
    ar = np.convolve(process.ar_polynomial, process.difference_polynomial)
    trace = lag_filter(ar, process.ma_polynomial, np.eye(1, end - low)[0])
    trace[np.abs(trace) < 1e-12] = 0  # denormal numbers are slow
    usable = ~np.isnan(residuals[low:end])
    z, rows = residuals[low:end][usable] / scale, low + np.flatnonzero(has_value[low:high])
    pulses = toeplitz(trace, np.eye(1, high - low)[0])[np.ix_(usable, rows - low)]
    gram, products = pulses.T @ pulses + _RIDGE * np.eye(len(rows)), pulses.T @ z

    def furthest(columns: IntArray) -> tuple[int, float]:
        """In a Cholesky factor, each column is net of those before it."""
        factor = np.linalg.cholesky(gram[np.ix_(columns, columns)])
        scores = np.cumsum(solve_triangular(factor, products[columns], lower=True) ** 2 - COST_OF_A_VALUE)
        return int(columns[scores.argmax()]), float(scores.max())

    first = min(int(np.searchsorted(rows, start)), len(rows) - 1)
    candidates = []
    for last in (furthest(np.arange(first, len(rows))[:longest])[0], max(first - 1, 0)):  # it may be the recovery
        opening = furthest(np.arange(last, -1, -1)[:longest])[0]
        closing, score = furthest(np.arange(opening, len(rows))[:longest])
        candidates.append((score, opening, closing))
    score, first, last = max(candidates)
    own = slice(first, last + 1)
    shifts = toeplitz(np.cumsum(trace), np.eye(1, high - low)[0] * trace[0])[
        np.ix_(usable, rows[first : last + 2] - low)
    ]
    inverse = np.linalg.inv(gram[own, own])
    lead = score - _rival_score(pulses[:, own], shifts, z)
    sizes, spread = scale * inverse @ products[own], float(np.sqrt(inverse.diagonal().mean()))
    return _Run(int(rows[first]), int(rows[last]) + 1, score, lead, sizes, spread)


def _rival_score(pulses: FloatArray, shifts: FloatArray, z: FloatArray) -> float:
    """Of the best level shift or outlier, with one more outlier where that is less than the whole run."""
    scores = []
    for traces in (shifts, pulses):
        columns = [traces[:, np.argmax((z @ traces) ** 2 / (np.sum(traces**2, axis=0) + _RIDGE))]]
        if pulses.shape[1] > 2:
            rest = pulses - np.outer(columns[0], columns[0] @ pulses) / (columns[0] @ columns[0] + _RIDGE)
            columns.append(pulses[:, np.argmax((z @ rest) ** 2 / (np.sum(rest**2, axis=0) + _RIDGE))])
        design = np.transpose(columns)
        scores.append(z @ design @ np.linalg.lstsq(design, z)[0] - COST_OF_A_VALUE * len(columns))
    return float(max(scores))


def _is_stormy(run: _Run, residuals: FloatArray) -> bool:
    """Whether the run is only noisier than the rest: it strays both ways, or no further than its own noise would."""
    if abs(run.sizes.sum()) < MIN_ONE_SIDED * np.abs(run.sizes).sum():
        return True
    inside = residuals[run.first : run.stop]
    if run.score >= CLEAR_SCORE_OF_A_VALUE * len(run.sizes) or np.isnan(inside).all():
        return False
    return abs(run.sizes.mean()) < MIN_DISTANCE * run.spread * robust_scale(inside[~np.isnan(inside)])


def _recurs(run: _Run, residuals: FloatArray, without: Fit) -> bool:
    """Whether most other years are disturbed near the same dates, as they are at Christmas or Easter."""
    window = without.window
    if window.timeline.times is None:
        return False
    times = window.timeline.spans(window.start, window.stop).to_numpy()
    days = (times - times[run.first]) / np.timedelta64(DAY_SECONDS, "s")
    margin = 0 if window.timeline.frequency.months >= 1 else _MOVING_DAYS
    rest = without.innovations.to_numpy()
    variance = robust_scale(rest[~np.isnan(rest)]) ** 2
    own = np.nansum(residuals[run.first : run.stop + 1] ** 2 / variance - 1)
    repeats = []
    for year in range(int(days[0] / YEAR_DAYS) - 1, int(days[-1] / YEAR_DAYS) + 2):
        first, stop = np.searchsorted(days - year * YEAR_DAYS, [-margin - 2, days[run.stop - 1] + margin + 2])
        if year and np.count_nonzero(~np.isnan(rest[first:stop])) >= len(run.sizes):
            excess = np.nan_to_num(rest[first : stop + 1] ** 2 / variance - 1)
            repeats.append(np.convolve(excess, np.ones(run.stop + 1 - run.first)).max() >= MIN_RECURRENCE * own)
    return bool(repeats) and 2 * sum(repeats) >= len(repeats)
