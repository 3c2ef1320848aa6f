"""Which calendar terms earn their place, given the country.

Each is tried in a pilot model that suits most series, since the differences and orders are chosen only afterwards.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.estimation.estimators.denominators import best_deltas
from engine.estimation.problem import Problem, build_problem
from engine.likelihood.information import regression_at
from engine.likelihood.multistart import refine_minimum
from engine.model import Model
from engine.selection.grid import SCREENING_TOLERANCE
from engine.terms.calendar.countries import checked_country, place_name, year_of_holidays
from engine.terms.calendar.days import CalendarTerm, has_week_labels, require_dates, resolution
from engine.terms.calendar.easter import Easter
from engine.terms.calendar.holidays import Holidays
from engine.terms.calendar.moving import moving_holidays
from engine.terms.calendar.trading_days import TradingDays
from engine.terms.term import Steps
from engine.timeline import Timeline, Window

SIGNIFICANCE = 0.02  # for each kind of term, shared among its forms
EASTER_DAYS = (1, 8, 15)  # those that X-13 tries
MIN_YEARS_OF_MONTHS = 4
MIN_VALUES_PER_COEFFICIENT = 3


@dataclass(frozen=True, eq=False)
class CalendarChoice:
    """`effects` is what the chosen terms add to each step of the window, on the modelling scale."""

    terms: tuple[CalendarTerm, ...]
    reason: str
    effects: FloatArray | float = 0.0


class _Trial(NamedTuple):
    """`deviance` is minus twice the log-likelihood, but for a constant."""

    problem: Problem
    arma: FloatArray
    deviance: float

    @property
    def size(self) -> int:
        return len(self.arma) + self.problem.regression_count + 1

    @property
    def aicc(self) -> float:
        n = self.problem.used
        return self.deviance + 2 * self.size * n / max(n - self.size - 1, 1)


def country_for(timeline: Timeline, country: object) -> str | None:
    """The caller's country as a code, if the series can have one."""
    if country is None:
        return None
    code = checked_country(country)
    require_dates(timeline, f"the calendar of {place_name(code)}")
    return code


def choose_calendar(whole: Window, window: Window, model: Model, country: str) -> CalendarChoice:
    """Terms to add to the model's own. They are judged on `window`, and have to be known for all of `whole`."""
    unit = resolution(whole.timeline)
    if unit is None:
        return CalendarChoice((), "No calendar terms: the calendar hardly differs between steps as long as these.")
    if unit == "months" and window.y.count() * whole.timeline.frequency.months < 12 * MIN_YEARS_OF_MONTHS:
        return CalendarChoice((), f"No calendar terms: judging them needs {MIN_YEARS_OF_MONTHS} years of data.")
    try:
        current = _try(window, _pilot(window, model), None)
    except InputError:
        return CalendarChoice((), "No calendar terms: the series has too few values to judge them.")
    if current.problem.is_exact:
        return CalendarChoice((), "No calendar terms: the series has no noise for them to explain.")

    reasons, refusals = [], set()
    for subject, forms, level in _candidates(whole.timeline, model, country):
        try:
            forms[0].columns(Steps(whole, whole.start, whole.stop, whole.regressors))
            best = min((_try(window, _with(current.problem.model, form), current) for form in forms), key=_aicc)
        except InputError as error:
            reasons.append(f"Leave out {subject} too." if str(error) in refusals else f"Leave out {subject}. {error}")
            refusals.add(str(error))
            continue
        p = _p_value(current, best)
        if p < level / len(forms) and best.aicc < current.aicc:
            form = _described(best.problem.model.calendar[-1])
            reasons.append(f"Allow for {subject}{form}: AICc falls by {current.aicc - best.aicc:,.0f} ({_p_text(p)}).")
            current = best
        elif np.isnan(p):
            reasons.append(f"Leave out {subject}: the series has seen too little of the calendar to tell.")
        elif level == SIGNIFICANCE:
            reasons.append(f"Leave out {subject}: the series shows no clear effect ({_p_text(p)}).")
    chosen = current.problem.model.calendar[len(model.calendar) :]
    reason = " ".join(reasons) or "The model already has its calendar terms."
    return CalendarChoice(_merged(chosen), reason, _effects(current, chosen) if chosen and unit != "months" else 0.0)


def _candidates(timeline: Timeline, model: Model, country: str) -> Iterator[tuple[str, list[CalendarTerm], float]]:
    """Each kind that the model lacks: its name, its rival forms, and the level at which it is tested."""
    has = {type(term) for term in model.calendar}
    if resolution(timeline) != "months":
        forms: list[CalendarTerm] = [Holidays(country)]
        if has_week_labels(timeline):
            forms = [Holidays(country, week_label="first"), Holidays(country, week_label="last")]
        if Holidays not in has:
            yield f"the holidays of {place_name(country)}", forms, SIGNIFICANCE
        return
    moving = () if Holidays in has else moving_holidays(country)
    for name in moving:
        yield name, [Holidays(country, (name,))], SIGNIFICANCE / len(moving)
    if TradingDays not in has:
        yield "trading days", [TradingDays("weekdays"), TradingDays("each")], SIGNIFICANCE
    if Easter not in has and _keeps_christmas(country):
        yield "Easter", [Easter(days) for days in EASTER_DAYS], SIGNIFICANCE


def _keeps_christmas(country: str) -> bool:
    """Easter moves trade wherever Christmas is kept, even where it brings no day off."""
    year = year_of_holidays(country, 2024)
    return year is not None and any((one.day.month, one.day.day) == (12, 25) for one in year.holidays)


def _pilot(window: Window, model: Model) -> Model:
    """The airline model, with an AR term where steps are shorter than months. It follows any level and season."""
    period = model.period
    has_cycles = period > 1 and window.y.count() >= 4 * period and not model.seasonal_means
    is_seasonal = int(has_cycles and not any(term.period % period == 0 for term in model.fourier))
    order = (int(resolution(window.timeline) != "months"), 1, 1)
    return replace(model, order=order, seasonal=(0, is_seasonal, is_seasonal), constant=False, zeros=())


def _with(model: Model, term: CalendarTerm) -> Model:
    return replace(model, calendar=(*model.calendar, term))


def _try(window: Window, model: Model, nested: _Trial | None) -> _Trial:
    problem = build_problem(window, model)
    start = np.zeros(len(model.arma_names)) if nested is None else nested.arma
    if problem.is_exact:
        return _Trial(problem, start, -np.inf)
    if len(problem.deltas):
        problem, start = best_deltas(problem, start)
    arma, value, _ = refine_minimum(problem.sample.objective, start, SCREENING_TOLERANCE)
    return _Trial(problem, arma, 2 * (value + problem.used * np.log(problem.sample.scaling[-1, -1])))


def _aicc(trial: _Trial) -> float:
    return trial.aicc


def _p_value(smaller: _Trial, larger: _Trial) -> float:
    """Of the likelihood ratio, as an F test, which holds its level in short series. NaN where there is no test."""
    n, added = larger.problem.used, larger.size - smaller.size
    if added < 1 or n < MIN_VALUES_PER_COEFFICIENT * larger.size:
        return np.nan
    ratio = np.expm1(min(max(smaller.deviance - larger.deviance, 0) / n, 100))
    return float(fdtrc(added, n - larger.size, ratio * (n - larger.size) / added))


def _p_text(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def _described(term: CalendarTerm) -> str:
    if isinstance(term, TradingDays):
        return ", with an effect for each weekday" if term.kind == "each" else ", as weekdays against weekends"
    if isinstance(term, Easter):
        return ", over the day before it" if term.days == 1 else f", over the {term.days} days before it"
    if isinstance(term, Holidays) and term.week_label:
        return f", taking each date as the {term.week_label} day of its week"
    return ""


def _merged(terms: tuple[CalendarTerm, ...]) -> tuple[CalendarTerm, ...]:
    """Holidays that were tested one by one make one term."""
    single = [term for term in terms if isinstance(term, Holidays) and term.names]
    if not single:
        return terms
    names = tuple(name for term in single for name in term.names)
    return (replace(single[0], names=names), *(term for term in terms if term not in single))


def _effects(trial: _Trial, terms: tuple[CalendarTerm, ...]) -> FloatArray:
    problem = trial.problem
    own = np.array([owner in terms for owner in problem.owners])
    return regression_at(problem.sample.objective, trial.arma, problem.sample.scaling)[0][own] @ problem.design[own]
