"""`auto_forecast`: from a series to a forecast, with every choice made and explained."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from engine.automatic.candidates import Candidate, Member, list_candidates, plausible_scales
from engine.automatic.ensemble import Ensemble, fit_candidates, weigh
from engine.automatic.notes import cautions, reasons, spike_note
from engine.automatic.result import AutoForecast
from engine.automatic.spikes import gross_spikes
from engine.automatic.tuning import MAX_DIFFERENCED_PERIOD, MIN_SHOWN_WEIGHT, SHORT_SERIES_LENGTH
from engine.errors import InputError
from engine.estimation.fitting import fit
from engine.estimation.problem import build_problem
from engine.estimation.result import Fit
from engine.forecasting.forecast import checked_levels, forecast
from engine.forecasting.occasions import with_occasions
from engine.forecasting.prediction import checked_horizon
from engine.model import Model
from engine.preparation.transforms import transform_name
from engine.progress import Progress, checked_progress
from engine.selection.adviser import advise
from engine.selection.calendar import country_for
from engine.selection.ranking import rejection_reason
from engine.selection.recent import check_own_terms, recent_window
from engine.selection.seasons import seasonal_cycles
from engine.terms.event import Event
from engine.timeline import Window, align


def auto_forecast(
    y: Any,
    horizon: int,
    period: Any = None,
    *,
    levels: Iterable[float] = (80, 95),
    regressors: Any = None,
    future_regressors: Any = None,
    country: str | None = None,
    events: Iterable[Event] = (),
    terms: Model | None = None,
    progress: Progress | None = None,
) -> AutoForecast:
    """Forecast with a combination of ARIMA models, weighted by how well each would have forecast the recent past.

    Args:
        y: A Series or any sequence of numbers, with NaN for gaps.
        horizon: The number of steps ahead. The candidates are judged over as many, so the weights depend on it.
        period: The steps in a season, such as 12 or 52.18, or in several, such as (24, 168). None takes it from the
            dates, or else from the data.
        levels: Of the prediction intervals, in per cent.
        regressors: A table of exogenous variables, with one row an observation.
        future_regressors: Their values, with one row a future step.
        country: A code such as "US" or "ES-MD". Its holidays, trading days and Easter are kept where they help.
        events: Interventions that every candidate allows for, each an `Event`.
        terms: A `Model` whose regression terms every candidate keeps. Its orders, period and transform are not used.
        progress: Called as `progress(done, total)` on the caller's thread. An exception from it stops the work.

    Returns:
        The result. `forecast` is a table like that of `forecast`, `best` the `Fit` of the best single model and
        `weights` the models combined. `candidates` shows how each did lately, `reasons` explain the choices, and
        `notes` say what to beware of. `paths(count)` gives simulated futures, and `total()` the running total.

    Example:
        >>> import boxjenkins as bj
        >>> found = bj.auto_forecast(bj.example("uk_gas"), 8)
        >>> len(found.forecast), found.best.model.period
        (8, 4)
    """
    whole, horizon, levels = align(y, regressors), checked_horizon(horizon), checked_levels(levels)
    report, (future, matching) = checked_progress(progress), whole.future_regressors(future_regressors, horizon)
    if whole.y.count() < 2:
        raise InputError("One value says nothing of how a series moves. A forecast needs at least two, so add data.")
    given, country = given_terms(events, terms), country_for(whole.timeline, country)
    check_own_terms(whole, given)
    cycles = seasonal_cycles(whole, period)
    window = recent_window(whole, cycles)
    y, start, index = window.y, window.start - whole.start, whole.future_index(horizon)
    notes = [*filter(None, [matching]), *cautions(whole.y, start, horizon)]

    advice = advise(whole, cycles, given, country=country)
    if spikes := gross_spikes(window, advice.model, cycles):
        advice = advise(whole, cycles, replace(given, events=(*given.events, *spikes)), country=country)
        notes.append(spike_note(window, spikes))
    base = advice.model
    candidates = list(list_candidates(window, base, given, plausible_scales(whole.y, y, base.transform)))
    if exact := _exact_fit(window, _deterministic_models(y, base, cycles), candidates):
        return _exact_forecast(exact, horizon, levels, future, notes, start)

    ensemble = weigh(window, fit_candidates(window, candidates, report), horizon, future)
    columns = ensemble.combination.columns(levels)
    floor = 0.0 if y.min() >= 0 and y.count() >= SHORT_SERIES_LENGTH else -np.inf
    if any((column < floor).any() for column in columns.values()):
        columns = {name: np.maximum(column, floor) for name, column in columns.items()}
        notes.append("The series has never been negative, so the forecast and its prediction intervals stop at zero.")

    best = fit(window, _best_single(ensemble, base))
    notes += best.problem.notes
    report(len(candidates), len(candidates))
    return AutoForecast(
        with_occasions(pd.DataFrame(columns, index), best),
        best,
        ensemble.members,
        tuple(reasons(advice, ensemble, best.model)),
        tuple(notes),
        start,
        ensemble.table,
        ensemble.combination,
        tuple(levels),
        floor,
    )


def given_terms(events: Any, terms: Any) -> Model:
    """The caller's regression terms, in a model that has nothing else."""
    if not isinstance(terms, Model | None):
        raise InputError(f"terms must be an engine.Model that holds the terms to keep, not {terms!r}.")
    model = (terms or Model((0, 0, 0))).preparation
    events = (*model.events, *Model((0, 0, 0), events=events).events)
    return replace(model, order=(0, 0, 0), seasonal=(0, 0, 0), transform=None, events=events)


def _deterministic_models(y: pd.Series, base: Model, cycles: tuple[float, ...]) -> Iterator[Model]:
    """A constant, a line and a repeating season. Without noise, a few values are enough to show them."""
    yield Model((0, 0, 0), period=base.period)
    yield Model((0, 1, 0), period=base.period, constant=True)
    for period in map(round, cycles):
        if period <= MAX_DIFFERENCED_PERIOD and y.count() >= max(2 * period, 6):
            yield from (Model((0, 0, 0), (0, 1, 0), period, constant=constant) for constant in (False, True))


def _exact_fit(window: Window, patterns: Iterable[Model], candidates: list[Candidate]) -> Fit | None:
    for model in patterns:
        with suppress(InputError):
            if build_problem(window, model).is_exact:
                return fit(window, model)
    for candidate in candidates:
        with suppress(InputError):
            if candidate.window is window and candidate.problem.is_exact:
                return fit(window, candidate.structure)
    return None


def _exact_forecast(
    exact: Fit, horizon: int, levels: list[float], future: Any, notes: list[str], start: int
) -> AutoForecast:
    window, model = exact.window, exact.model
    table = forecast(exact, horizon, levels, future)
    if window.y.min() == window.y.max():
        table.iloc[:, :-1] = window.y.min()  # not a rounding of it
    reason = f"{model} on the {transform_name(model.transform)} describes the series exactly."
    caution = (
        "The series has no noise, so the prediction intervals have no width. They hold only while the pattern does."
    )
    alone = weigh(window, {Candidate(model, "exact", window, 1.0): [Member(exact, 1.0)]}, horizon, future)
    cautioned = (*notes, *exact.problem.notes, caution)
    return AutoForecast(
        table, exact, alone.members, (reason,), cautioned, start, alone.table, alone.combination, tuple(levels), -np.inf
    )


def _best_single(ensemble: Ensemble, base: Model) -> Model:
    """The lowest AICc on the scale that carries the forecast, with the recommended differences and terms."""

    def preparation(model: Model) -> tuple[Any, ...]:
        return model.order[1], model.seasonal[1], model.period, model.fourier

    groups = [[m.fit for m in group] for c, group in ensemble.candidates.items() if c.window is ensemble.past.window]
    weights = {group[0].model.transform: ensemble.scale_weights[group[0].model.transform] for group in groups}
    scale = (
        base.transform if weights.get(base.transform, 0) >= MIN_SHOWN_WEIGHT else max(weights, key=weights.__getitem__)
    )
    groups = [group for group in groups if group[0].model.transform == scale]
    agreeing = [f for group in groups for f in group if preparation(f.model) == preparation(base)] or groups[0]
    ranked = sorted(agreeing, key=lambda f: f.aicc)
    return next((f for f in ranked if not rejection_reason(f)), ranked[0]).model
