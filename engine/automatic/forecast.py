"""`auto_forecast`: from a series to a forecast, with every choice made and explained."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from engine.automatic.combination import combine_forecasts
from engine.automatic.ensemble import Member, best_orders, structures, weighted_members
from engine.automatic.spikes import ends_in_a_jump, gross_spikes
from engine.display import Displayable, Part, Table
from engine.errors import InputError
from engine.estimation.fitting import fit
from engine.estimation.problem import build_problem
from engine.estimation.result import Fit
from engine.forecasting.forecast import checked_levels, forecast
from engine.forecasting.prediction import checked_horizon, predict_with_estimation_error
from engine.identification.samples import observed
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

SHORT_SERIES_LENGTH = 12
MAX_DIFFERENCED_PERIOD = 400
MAX_GAPS_TIMES_PERIOD = 5_000  # the cost of a fit grows with their product


@dataclass(frozen=True, eq=False)
class AutoForecast(Displayable):
    """`forecast` is the table that `engine.forecast` gives, except that `std_error` is in the data's units.

    `members` are the models that it combines, with their weights, heaviest first. `best` is the single model to
    inspect, fitted to the observations from position `start` on. `reasons` explain the choices, and `notes` say what
    to know before trusting the result.
    """

    forecast: pd.DataFrame
    best: Fit
    members: tuple[tuple[Model, float], ...]
    reasons: tuple[str, ...]
    notes: tuple[str, ...]
    start: int

    @property
    def model(self) -> Model:
        """The best single model, which is right for the whole series too."""
        return self.best.model

    @property
    def weights(self) -> pd.DataFrame:
        """`members` as a table, with the columns model, scale and weight."""
        rows = [(_label(model), transform_name(model.transform), weight) for model, weight in self.members]
        return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1), ["model", "scale", "weight"])

    def _parts(self) -> Iterator[Part]:
        yield "\n".join(self.reasons)
        yield Table(self.weights, "{:.0%}")
        yield Table(self.forecast, "{:.7g}")
        yield from self.notes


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
    """Forecast with a weighted combination of ARIMA models, whose intervals allow for not knowing which is right.

    Args:
        y: A Series or any sequence of numbers, with NaN for gaps.
        horizon: The number of steps ahead.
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
        `weights` the models combined. `reasons` explain the choices, and `notes` say what to beware of.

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
    notes = [*filter(None, [matching]), *_cautions(whole.y, start, horizon)]

    advice = advise(whole, cycles, given, country=country)
    if spikes := gross_spikes(window, advice.model, cycles):
        advice = advise(whole, cycles, replace(given, events=(*given.events, *spikes)), country=country)
        notes.append(_spike_note(window, spikes))
    base, reasons = advice.model, advice.reasons
    candidates = [*structures(y, base), *_long_season_structures(y, base, cycles)]
    if whole.y.min() <= 0:  # perhaps only before the latest stretch
        candidates = [model for model in candidates if model.transform != "log"]
    if exact := _exact_fit(window, [*_deterministic_models(y, base, cycles), *candidates]):
        table = forecast(exact, horizon, levels, future)
        notes += exact.problem.notes
        if y.min() == y.max():
            table.iloc[:, :-1] = y.min()  # not a rounding of it
        reason = f"{exact.model} on the {transform_name(exact.model.transform)} describes the series exactly."
        notes.append(
            "The series has no noise, so the prediction intervals have no width. They hold only while the pattern does."
        )
        return AutoForecast(table, exact, ((exact.model, 1.0),), (reason,), tuple(notes), start)

    groups = _fit_structures(window, candidates, report)
    members = weighted_members(groups)
    predictions = [predict_with_estimation_error(m.fit, horizon, future, arma=False) for m in members]
    scales, weights = [m.fit.model.transform for m in members], np.array([m.weight for m in members])
    columns = combine_forecasts(predictions, scales, weights, levels, y.max())
    if y.min() >= 0 and y.count() >= SHORT_SERIES_LENGTH and any((column < 0).any() for column in columns.values()):
        columns = {name: np.maximum(column, 0) for name, column in columns.items()}
        notes.append("The series has never been negative, so the forecast and its prediction intervals stop at zero.")

    best = fit(window, _best_single(groups, base))
    notes += best.problem.notes
    report(len(candidates), len(candidates))
    table = pd.DataFrame(columns, index)
    shares = tuple((member.fit.model, member.weight) for member in members)
    return AutoForecast(table, best, shares, (*reasons, *_summary(best, shares)), tuple(notes), start)


def given_terms(events: Any, terms: Any) -> Model:
    """The caller's regression terms, in a model that has nothing else."""
    if not isinstance(terms, Model | None):
        raise InputError(f"terms must be an engine.Model that holds the terms to keep, not {terms!r}.")
    model = (terms or Model((0, 0, 0))).preparation
    events = (*model.events, *Model((0, 0, 0), events=events).events)
    return replace(model, order=(0, 0, 0), seasonal=(0, 0, 0), transform=None, events=events)


def _long_season_structures(y: pd.Series, base: Model, cycles: tuple[float, ...]) -> Iterator[Model]:
    """Fourier terms are smooth and fixed. A seasonal difference follows sharp or shifting patterns, so both compete."""
    gaps = len(y) - y.count()
    for cycle in sorted((term.period for term in base.fourier), reverse=True):
        # A year of days drifts against the weekdays, so a difference over it would lose the weekly pattern.
        in_step = cycle % round(min((*cycles, cycle))) < 1
        affordable = cycle <= MAX_DIFFERENCED_PERIOD and gaps * cycle <= MAX_GAPS_TIMES_PERIOD
        if in_step and affordable and y.count() >= 2.5 * cycle:
            plain = replace(base, order=(0, 0, 0), seasonal=(0, 1, 0), period=round(cycle), fourier=())
            yield from (model for model in structures(y, plain) if model.transform == base.transform)
            return


def _deterministic_models(y: pd.Series, base: Model, cycles: tuple[float, ...]) -> Iterator[Model]:
    """A constant, a line and a repeating season. Without noise, a few values are enough to show them."""
    yield Model((0, 0, 0), period=base.period)
    yield Model((0, 1, 0), period=base.period, constant=True)
    for period in map(round, cycles):
        if period <= MAX_DIFFERENCED_PERIOD and y.count() >= max(2 * period, 6):
            yield from (Model((0, 0, 0), (0, 1, 0), period, constant=constant) for constant in (False, True))


def _exact_fit(window: Window, candidates: list[Model]) -> Fit | None:
    for model in candidates:
        with suppress(InputError):
            if build_problem(window, model).is_exact:
                return fit(window, model)
    return None


def _fit_structures(window: Window, candidates: list[Model], report: Progress) -> list[list[Member]]:
    groups, refusals = [], []
    for done, structure in enumerate(candidates):
        report(done, len(candidates))
        try:
            groups.append(best_orders(window, structure))
        except InputError as error:
            refusals.append(error)
    if not groups:
        raise refusals[0]
    return groups


def _best_single(groups: list[list[Member]], base: Model) -> Model:
    """The lowest AICc under the recommended preparation, so that the model agrees with the reasons given."""

    def preparation(model: Model) -> tuple[Any, ...]:
        return model.transform, model.order[1], model.seasonal[1], model.period

    fits = [member.fit for group in groups for member in group]
    agreeing = [f for f in fits if preparation(f.model) == preparation(base)] or [member.fit for member in groups[0]]
    ranked = sorted(agreeing, key=lambda f: f.aicc)
    return next((f for f in ranked if not rejection_reason(f)), ranked[0]).model


def _summary(best: Fit, members: tuple[tuple[Model, float], ...]) -> Iterator[str]:
    yield f"The best single model with this preparation is {best.model}."
    if len(members) > 1:
        yield (
            f"The forecast combines {len(members)} models, because the data leave the choice open and a combination "
            "usually errs less than any one. At each step it leaves out the highest and the lowest quarter of the "
            "weight, and its prediction intervals widen where the models disagree."
        )
    elif members[0][0] != best.model:
        yield f"The forecast comes from {_label(members[0][0])}, which predicts the series far better than any other."


def _cautions(y: pd.Series, start: int, horizon: int) -> Iterator[str]:
    values = y.to_numpy()[start:]
    seen = observed(values)
    if start:
        yield f"The models use the latest {len(values):,} of the {len(y):,} observations. Older ones would add little."
    if len(seen) < SHORT_SERIES_LENGTH:
        yield f"With only {len(seen)} values, the forecast and its prediction intervals are rough."
    elif horizon > len(seen):
        yield "The forecast runs further ahead than the data run back, so its later part is little more than a guess."
    if (gaps := len(values) - len(seen)) > len(values) / 10:
        yield f"The series lacks {gaps:,} of its {len(values):,} values. The models skip gaps, and fill in nothing."
    if np.isnan(values[-1]):
        yield "The series ends in a gap. The forecast starts after it, so even its first prediction interval is wide."
    if ends_in_a_jump(seen):
        yield "The last value is far beyond the series' usual movement. Check it, because the forecast rests on it."
    if 0.5 < (zeros := np.mean(seen == 0)) < 1:
        yield (
            f"{zeros:.0%} of the values are zero, which suits ARIMA badly. Read the forecast as an average rate, and "
            "expect the occasional value far above the prediction interval."
        )


def _spike_note(window: Window, spikes: tuple[Event, ...]) -> str:
    dates = ", ".join(window.timeline.label(spike.at(window.timeline)) for spike in spikes)
    return (
        f"The series has a spike far beyond its usual movement at {dates}. The models take that as an error or a "
        "one-off, so neither the forecast nor its prediction intervals allow for another."
    )


def _label(model: Model) -> str:
    return f"{model} + Fourier terms" if model.fourier else str(model)
