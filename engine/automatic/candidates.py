"""The candidates of an automatic forecast, and the orders that stand for each.

Tests and criteria cannot settle the scale, the trend, the kind of season or how much history still matters, yet these
decide a forecast far more than the AR and MA orders do. So each plausible choice is a candidate.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.automatic import tuning
from engine.automatic.spikes import ends_in_a_jump
from engine.errors import InputError
from engine.estimation.problem import Problem
from engine.estimation.result import Fit
from engine.identification.samples import observed
from engine.lazy import lazy
from engine.model import Model, Transform
from engine.selection.grid import Grid, OrderSpec, fit_from, max_seasonal_order
from engine.selection.seasons import MIN_CYCLES
from engine.terms.event import Event
from engine.terms.fourier import Fourier
from engine.terms.term import Steps
from engine.timeline import Window

# Each kind of trend: d + D, whether it has a constant, and the fewest values that it needs after differencing.
TRENDS = {
    "mean": (0, True, 1),
    "level": (1, False, 1),
    "drift": (1, True, tuning.MIN_FOR_DRIFT),
    "damped": (1, False, tuning.MIN_FOR_CURVE),
    "changing slope": (2, False, tuning.MIN_FOR_CURVE),
}


@dataclass(frozen=True, eq=False)
class Candidate:
    """`structure` has no AR or MA terms yet, and is to be fitted to `window`."""

    structure: Model
    trend: str
    window: Window
    prior: float

    @lazy
    def grid(self) -> Grid:
        return Grid(self.window, self.structure)

    @property
    def problem(self) -> Problem:
        """That of the structure alone. Its orders all share the prepared data."""
        return self.grid.problem(OrderSpec(0, 0, 0, 0, bool(self.structure.constant)))


@dataclass(frozen=True, eq=False)
class Member:
    """One of a candidate's fits, and its share of the candidate's weight."""

    fit: Fit
    share: float


def list_candidates(window: Window, base: Model, given: Model, scales: list[Transform]) -> Iterator[Candidate]:
    """Plausible variations on the recommended preparation, simplest first. All keep the terms of `given`."""
    y, kept = window.y, set(given.on(window.timeline).terms) & set(base.terms)
    seasons = [(base, scales, 1.0), *((model, [base.transform], 1.0) for model in _long_season(y, base))]
    variants = [(window, *season) for season in seasons]
    variants += [(window, model, scales, tuning.OTHER_SEASON_PRIOR) for model in _other_season(y, base)]
    if recent := _recent_stretch(window, base):
        for model, on, _ in seasons:
            if len(recent) >= tuning.MIN_DIFFERENCED_CYCLES * model.seasonal[1] * model.period:
                fourier = tuple(term for term in model.fourier if len(recent) >= MIN_CYCLES * term.period)
                variants.append((recent, replace(model, fourier=fourier), on, tuning.RECENT_PRIOR))
    for stretch, model, on, prior in variants:
        if kept <= set(model.terms):
            for transform in on:
                for trend, structure in _trends(stretch.y, replace(model, transform=transform), base):
                    yield Candidate(structure, trend, stretch, prior * tuning.TREND_PRIORS[trend])


def plausible_scales(whole: pd.Series, y: pd.Series, recommended: Transform) -> list[Transform]:
    """A zero anywhere in the `whole` series rules out the log, since every model must suit all of it."""
    takes_log = whole.min() > 0 and y.max() > tuning.MIN_LOG_RANGE * y.min()
    scales: list[Transform] = [None, "log"] if takes_log else [None]
    return list(dict.fromkeys([*scales, recommended]))


def fit_candidate(candidate: Candidate, whole: Window) -> list[Member]:
    """Its best orders, the very best first, with shares that add up to 1. `whole` is the longest window in use."""
    grid = candidate.grid
    if len(candidate.window) < len(whole):
        problem = candidate.problem
        # An old event is over and done with, but a regressor that has lately stood still may move again.
        lost = any(one.term.is_effect and not isinstance(one.term, Event) for one in problem.left_out)
        if lost or problem.is_exact:
            raise InputError("The latest stretch shows too little to be fitted alone.")
    if candidate.trend == "damped":
        return [Member(fit_from(grid.problem(OrderSpec(1, 1, 0, 0, False)), np.array(tuning.DAMPED_START)), 1.0)]
    return _best_orders(grid, candidate)


def _trends(y: pd.Series, model: Model, base: Model) -> Iterator[tuple[str, Model]]:
    count, seasonal_d = y.count(), model.seasonal[1]
    is_stationary = not base.differences and count >= tuning.MIN_FOR_STATIONARITY
    for trend, (differences, constant, needed) in TRENDS.items():
        if trend == "mean" and (base.differences or seasonal_d):
            continue
        if is_stationary and trend not in ("mean", "level"):
            continue
        # A damped trend is ARIMA(1,1,1). Its season must be fixed, and its AR term would magnify a wild last value.
        if trend == "damped" and (model.period > 1 or ends_in_a_jump(observed(y.to_numpy()))):
            continue
        structure = replace(model, order=(0, differences - seasonal_d, 0), constant=constant)
        if count - structure.lost >= needed:
            yield trend, structure


def _long_season(y: pd.Series, base: Model) -> Iterator[Model]:
    """Fourier terms are smooth and fixed. A seasonal difference follows sharp or shifting patterns, so both compete."""
    cycles = sorted(term.period for term in base.fourier)
    gaps = len(y) - y.count()
    for cycle in reversed(cycles):
        # A year of days drifts against the weekdays, so a difference over it would lose the weekly pattern.
        in_step = cycle % (base.period if base.period > 1 else round(cycles[0])) < 1
        affordable = cycle <= tuning.MAX_DIFFERENCED_PERIOD and gaps * cycle <= tuning.MAX_GAPS_TIMES_PERIOD
        if in_step and affordable and y.count() >= tuning.MIN_DIFFERENCED_CYCLES * cycle:
            yield replace(base, order=(0, 0, 0), seasonal=(0, 1, 0), period=round(cycle), fourier=())
            return


def _other_season(y: pd.Series, base: Model) -> Iterator[Model]:
    """A fixed season where an adapting one is recommended, and the reverse."""
    period = base.period
    if period == 1 or base.seasonal_means or y.count() < tuning.MIN_DIFFERENCED_CYCLES * period:
        return
    longer = tuple(term for term in base.fourier if term.period % period)
    if base.seasonal[1]:
        yield replace(base, seasonal=(0, 0, 0), period=1, fourier=(Fourier(period, period // 2), *longer))
    else:
        yield replace(base, seasonal=(0, 1, 0), fourier=longer)


def _recent_stretch(window: Window, base: Model) -> Window | None:
    """None where it would show too little, or where the series is stationary and so has no old regime to forget."""
    length = max(int(tuning.RECENT_SHARE * len(window)), tuning.MIN_RECENT_CYCLES * base.period)
    if not base.differences or length > tuning.MAX_RECENT_SHARE * len(window):
        return None
    recent = window.between(window.stop - length)
    if recent.y.count() < tuning.MIN_RECENT_VALUES:
        return None
    # A stretch that has seen Christmas only once pools it with the minor holidays, and so forecasts too shallow a dip.
    return recent if _calendar_effects(window, base) <= _calendar_effects(recent, base) else None


def _calendar_effects(window: Window, model: Model) -> set[str]:
    steps = Steps(window, window.start, window.stop, window.regressors)
    return {name for term in model.calendar for name in term.columns(steps)}


def _best_orders(grid: Grid, candidate: Candidate) -> list[Member]:
    structure = candidate.structure
    screened = grid.screen(_orders(structure, observed(candidate.window.y.to_numpy())), tuning.MAX_OPERATIONS)
    if not screened:
        raise InputError(f"The gaps or the regressors leave {structure} undetermined. Fill in some of the gaps.")
    lowest = min(score for score, _ in screened.values())
    excess = {spec: score - lowest for spec, (score, _) in screened.items()}
    best = [spec for spec in excess if excess[spec] < tuning.MAX_BIC_GAP][: tuning.ORDERS_PER_CANDIDATE]
    odds = np.exp([-excess[spec] / (2 * tuning.ORDER_TEMPERATURE) for spec in best])
    shares = dict(zip(best, odds / odds.sum(), strict=True))
    # Orders picked from many partly fit noise. So half of a differenced candidate goes to its random walk or its
    # ARIMA(0, d, 1), which is exponential smoothing, unless the data reject them.
    simple = (spec for spec in excess if spec.p == 0 and spec.q <= 1 and excess[spec] < tuning.MAX_SMOOTHING_BIC_GAP)
    if structure.differences and (smoothing := next(simple, None)):
        shares = {spec: share / 2 for spec, share in shares.items()}
        shares[smoothing] = shares.get(smoothing, 0) + 1 / 2
    return [Member(fit_from(grid.problem(spec), screened[spec][1]), share) for spec, share in shares.items()]


def _orders(structure: Model, seen: FloatArray) -> list[OrderSpec]:
    if ends_in_a_jump(seen):  # AR and MA terms would be fitted to that one value, and would magnify it
        return [OrderSpec(0, 0, 0, 0, bool(structure.constant))]
    room, is_long = min(1, max_seasonal_order(structure, len(seen))), len(seen) >= tuning.MIN_N_FOR_HIGH_ORDERS
    most = 4 if is_long else 2 if room else 3
    # After a seasonal difference an MA term smooths the season; without one, it takes an AR term to carry it on.
    seasonal = [(0, 0), (0, 1)] if structure.seasonal[1] else [(0, 0), (1, 0), (1, 1)]
    return [
        OrderSpec(p, q, *orders, bool(structure.constant))
        for p, q, orders in product(range(5 if is_long else 3), range(3), seasonal if room else [(0, 0)])
        if p + q <= most
    ]
