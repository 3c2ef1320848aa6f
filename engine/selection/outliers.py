"""Additive outliers, level shifts and temporary changes, after Chen and Liu (1993).

An event leaves a known trace in a model's residuals, so a regression on that trace tests for it at every date at once.
The strongest candidates are then confirmed by fitting the model again with them.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from engine.arrays import FloatArray
from engine.display import Displayable, Part, Table
from engine.errors import InputError
from engine.estimation.problem import build_problem
from engine.estimation.result import Fit
from engine.likelihood.filtering import run_filter
from engine.likelihood.objective import LIKELIHOOD, profile
from engine.likelihood.sample import build_sample
from engine.model import Model
from engine.progress import Progress, checked_progress
from engine.selection.grid import fit_from
from engine.terms.constant import Constant
from engine.terms.event import RATES, Event, EventKind
from engine.theory.weights import lag_filter
from engine.timeline import Window
from engine.wording import counted

KIND_NAMES = {"pulse": "additive outlier", "step": "level shift", "decay": "temporary change", "ramp": "ramp"}

# The chance of finding anything at all in a clean series, shared among all dates and kinds.
FAMILYWISE_ERROR_RATE = 0.05
MAX_EVENTS = 20
MIN_RESIDUALS = 12
# A model fitted without an event bends to hide it, so on short series weaker candidates get a refit too.
MIN_STATISTIC_FOR_REFIT = 2.5
MAX_N_FOR_REFITS = 2_000
_DENORMAL_FLOOR = 1e-100  # keeps a fading response away from denormal numbers, which are slow


@dataclass(frozen=True)
class Outlier:
    """`size` is on the modelling scale, and `statistic` is the size in standard errors."""

    event: Event
    size: float
    statistic: float


@dataclass(frozen=True, eq=False)
class Outliers(Displayable):
    """What was `found`, in order of time, and the `fit` with all of it as events."""

    found: tuple[Outlier, ...]
    fit: Fit
    threshold: float
    notes: tuple[str, ...] = ()

    @property
    def events(self) -> tuple[Event, ...]:
        return tuple(outlier.event for outlier in self.found)

    @property
    def table(self) -> pd.DataFrame:
        """One row an outlier, indexed by its time, with the value observed there."""
        window = self.fit.window
        y, positions = window.y, [_row(event, window) for event in self.events]
        rows = [
            (window.label(at), KIND_NAMES[o.event.kind], y.iloc[at], o.size, o.statistic)
            for o, at in zip(self.found, positions, strict=True)
        ]
        return pd.DataFrame(rows, y.index[positions], ["when", "kind", "value", "size", "statistic"])

    def _parts(self) -> Iterator[Part]:
        if self.found:
            yield f"Found {counted(len(self.found), 'event')}. Sizes are on the modelling scale."
            yield Table(self.table.set_index("when"), "{:.5g}")
        else:
            yield "No outliers, level shifts or temporary changes stand out."
        yield from self.notes


def find_outliers(fit: Fit, *, progress: Progress | None = None) -> Outliers:
    """Find the additive outliers, level shifts and temporary changes that a fit's model lacks (Chen and Liu, 1993).

    Args:
        fit: What `fit` returned. Whatever its method, each candidate is confirmed by maximum likelihood.
        progress: Called as `progress(found, most)` before each round. An exception from it stops the work.

    Returns:
        The findings. `events` are ready for `Model(events=...)`, beside any that the model already has. `table`
        gives each one's size and t statistic, and `fit` is the model fitted with them all.

    Example:
        >>> import boxjenkins as bj
        >>> found = bj.find_outliers(bj.fit(bj.example("nile"), bj.Model((1, 0, 0))))
        >>> found.table[["when", "kind"]].to_numpy().tolist()
        [['1899', 'level shift']]
    """
    if not isinstance(fit, Fit):
        raise InputError(f"find_outliers needs the result of fit, not a {type(fit).__name__}. Fit a model first.")
    return detect_outliers(fit.window, fit.model, progress=progress)


def detect_outliers(y: Any, model: Model, regressors: Any = None, *, progress: Progress | None = None) -> Outliers:
    """The events that the model lacks. Its own events are kept, and not reported again. The time is linear in n."""
    problem = build_problem(y, model, regressors)
    n, report = problem.used, checked_progress(progress)
    most = min(MAX_EVENTS, n // 6)
    report(0, most)
    # The likelihood ratio of one regression term, at the t value that Bonferroni's rule asks for.
    freedom = max(n - model.arma_count - problem.regression_count - 1, 1)
    threshold = float(-stdtrit(freedom, FAMILYWISE_ERROR_RATE / (2 * len(RATES) * n)))
    gain_needed = n / 2 * np.log1p(threshold**2 / freedom)
    plain = current = fit_from(problem, np.zeros(len(model.arma_names)))
    if n < MIN_RESIDUALS:
        return Outliers((), plain, threshold, (f"Telling outliers from noise needs {MIN_RESIDUALS} or more values.",))

    while (room := most - len(_new_events(current, model))) > 0 and current.sigma2:
        report(most - room, most)
        clear, doubtful = _candidates(current, threshold, room)
        larger = _best_trial(current, [clear], 0.0) if clear else None
        larger = larger or _best_trial(current, [[event] for event in doubtful], gain_needed)
        if larger is None:
            break
        current = larger
    full = len(_new_events(current, model)) >= most
    notes = (f"The search stops at {most} events. So many suggest heavy tails or a poor model.",) if full else ()

    while found := _estimate_sizes(current, model):
        weakest = min(found, key=lambda outlier: abs(outlier.statistic))
        if abs(weakest.statistic) >= threshold:
            break
        kept = tuple(event for event in current.model.events if event != weakest.event)
        current = _with_events(current, kept) or plain
    found.sort(key=lambda outlier: outlier.event.at(problem.window.timeline))
    return Outliers(tuple(found), current, threshold, notes)


def _candidates(fit: Fit, threshold: float, room: int) -> tuple[list[Event], list[Event]]:
    """The events that are clear at these coefficients, each net of the last, and the strongest of each kind."""
    usable = ~np.isnan(fit.innovations.to_numpy())
    residuals = np.where(usable, fit.innovations.to_numpy(), 0.0)
    n, process = len(residuals), fit.process
    ar = np.convolve(process.ar_polynomial, process.difference_polynomial)
    filters = {kind: (ar, np.convolve(process.ma_polynomial, [1, -rate])) for kind, rate in RATES.items()}
    traces = {kind: lag_filter(*filters[kind], np.eye(1, n)[0] + _DENORMAL_FLOOR) for kind in filters}

    def products(kind: EventKind, values: FloatArray) -> FloatArray:
        """With the trace of an event at each date: the same filter, run backwards."""
        return lag_filter(*filters[kind], values[::-1] + _DENORMAL_FLOOR * np.abs(values).max())[::-1]

    # At date t a trace has n - t steps left to run, and what the level terms explain of it does not count.
    levels, norms = _level_terms(fit), {}
    for kind, trace in traces.items():
        whole = np.cumsum(trace**2)[::-1]
        norms[kind] = np.sqrt(np.maximum(whole - sum(products(kind, row) ** 2 for row in levels), 1e-3 * whole))
    allowed = {kind: usable.copy() for kind in filters}
    allowed["pulse"] = ~np.isnan(fit.problem.prepared.values)
    # At the very end the three kinds are alike, and a pulse changes the forecast least.
    last = np.flatnonzero(usable)[-1]
    allowed["step"][[0, last]] = allowed["decay"][last] = False
    for event in fit.model.events:
        if event.kind in allowed and 0 <= (at := _row(event, fit.window)) < n:
            allowed[event.kind][at] = False

    clear: list[Event] = []
    doubtful: list[Event] = []
    spread = robust_scale(residuals[usable])
    while len(clear) < room:
        strongest = {}
        for kind in filters:
            scores = products(kind, residuals) / norms[kind] * allowed[kind]
            at = int(np.abs(scores).argmax())
            strongest[Event(kind, fit.window.timeline.row(fit.window.start + at))] = scores[at]
        event = max(strongest, key=lambda event: abs(strongest[event]))
        if not clear:
            floor = MIN_STATISTIC_FOR_REFIT if n <= MAX_N_FOR_REFITS else threshold - 1
            doubtful = [event for event, score in strongest.items() if abs(score) > floor * spread]
        if abs(strongest[event]) <= threshold * spread:
            break
        clear.append(event)
        if event.kind == "step":
            break  # a shift changes the whole fit, so the rest wait for the next round
        at = _row(event, fit.window)
        size = strongest[event] / norms[event.kind][at]
        residuals[at:] -= size * traces[event.kind][: n - at] * usable[at:]
        residuals -= (levels @ residuals) @ levels
        for dates in allowed.values():
            dates[at] = False
    return clear, doubtful


def _level_terms(fit: Fit) -> FloatArray:
    """The residuals' traces of the constant and the steps, made orthonormal, one a row."""
    owners, y = fit.problem.owners, fit.problem.prepared.values
    is_level = [isinstance(term, Constant) or (isinstance(term, Event) and term.kind == "step") for term in owners]
    traces = [run_filter(column + 0 * y, fit.process).residuals for column in fit.problem.design[is_level]]
    return np.linalg.qr(np.nan_to_num(traces).reshape(-1, len(y)).T)[0].T


def _row(event: Event, window: Window) -> int:
    return event.at(window.timeline) - window.start


def robust_scale(residuals: FloatArray) -> float:
    """From the median deviation, so that several outliers cannot mask each other. Where most are equal, the usual."""
    usual = float(np.sqrt(np.mean(residuals**2)))
    robust = float(np.median(np.abs(residuals - np.median(residuals))) / ndtri(0.75))
    return robust if robust > 1e-9 * usual else usual


def _best_trial(current: Fit, trials: list[list[Event]], gain_needed: float) -> Fit | None:
    fits = (_with_events(current, (*current.model.events, *events)) for events in trials)
    better = [fit for fit in fits if fit is not None and fit.loglik > current.loglik + gain_needed]
    return max(better, key=lambda fit: fit.loglik, default=None)


def _with_events(current: Fit, events: tuple[Event, ...]) -> Fit | None:
    """None where the events are collinear, or too many for the data."""
    try:
        problem = build_problem(current.window, replace(current.model, events=events))
        if any(event not in problem.owners for event in events if event not in current.model.events):
            return None
        return fit_from(problem, current.estimate.arma)
    except InputError:
        return None


def _new_events(fit: Fit, model: Model) -> list[Event]:
    return [event for event in fit.model.events if event not in model.events]


def _estimate_sizes(fit: Fit, model: Model) -> list[Outlier]:
    """Standard errors are by generalised least squares at the fitted AR and MA terms, so they always exist."""
    events = _new_events(fit, model)
    if not events:
        return []
    rows = [fit.problem.owners.index(event) for event in events]
    sizes = fit.estimate.regression[rows]
    if fit.problem.is_exact:
        statistics = np.where(np.abs(sizes) > 1e-9 * np.abs(sizes).max(), np.copysign(np.inf, sizes), 0.0)
    else:
        problem, sample = fit.problem, fit.problem.sample
        if len(problem.deltas):
            design = np.vstack([problem.design, problem.delta_slopes(fit.estimate.regression)])
            sample = build_sample(problem.prepared.values, design, fit.model, LIKELIHOOD)
        factor = (profile(sample.objective, fit.estimate.arma)[1] @ sample.scaling)[:-1, :-1]
        freedom = max(fit.n_used - fit.model.arma_count - len(factor), 1)
        errors = np.linalg.norm(np.linalg.inv(factor), axis=1) * np.sqrt(fit.sigma2 * fit.n_used / freedom)
        statistics = sizes / errors[rows]
    return [Outlier(event, float(s), float(t)) for event, s, t in zip(events, sizes, statistics, strict=True)]
