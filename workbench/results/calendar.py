"""An Analysis and the calendar: its country, its terms, the holidays ahead, and those that its residuals point to."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from engine import Fit, Holidays, InputError, Model, RecurringDates
from engine.diagnostics.holidays import HolidayMatch, matching_holidays
from engine.estimation.problem import build_problem
from engine.forecasting.occasions import occasions_ahead
from engine.selection.calendar import CalendarChoice, choose_calendar
from engine.selection.recent import recent_window
from engine.terms.calendar.days import CalendarTerm, Resolution, resolution
from engine.timeline import align, timeline_of
from workbench import results
from workbench.server.cache import cached
from workbench.state.analysis import Analysis, Dataset
from workbench.state.changes import changed
from workbench.text import typed_dates

MAX_OWN_LISTS = 10


def resolution_of(data: Dataset) -> Resolution | None:
    """None where the dates have no use for a calendar."""
    return resolution(timeline_of(results.series(data).index))


def ahead(analysis: Analysis) -> pd.Series | None:
    """The named days of each step ahead, or None where there are none. A country's holidays count, modelled or not."""
    terms, data = analysis.model.calendar, analysis.data
    if data.country and resolution_of(data) != "months" and not term_of(analysis.model, Holidays):
        terms = (Holidays(data.country), *terms)
    return _ahead(data, terms, analysis.horizon) if terms else None


@cached
def _ahead(data: Dataset, terms: tuple[CalendarTerm, ...], horizon: int) -> pd.Series | None:
    names = occasions_ahead(align(results.series(data)), terms, horizon)
    return names if names.any() else None


def unmodelled_note(analysis: Analysis) -> str | None:
    """Where holidays are marked that the forecast takes for ordinary days."""
    is_marked = analysis.data.country and resolution_of(analysis.data) != "months" and ahead(analysis) is not None
    if is_marked and not term_of(analysis.model, Holidays):
        return "The model has no holiday terms, so it forecasts the marked holidays as ordinary days."
    return None


def match(analysis: Analysis) -> HolidayMatch | None:
    return _match(results.fit(analysis), analysis.data.country)


@cached
def _match(fit: Fit, country: str | None) -> HolidayMatch | None:
    return matching_holidays(fit, country)


def chosen_for(analysis: Analysis) -> CalendarChoice:
    """The country's terms that earn their place on the model's own scale."""
    dates = tuple(own_dates(analysis.model).values())
    return _chosen(analysis.data, replace(analysis.model.preparation, calendar=dates))


@cached
def _chosen(data: Dataset, steps: Model) -> CalendarChoice:
    if data.country is None:
        return CalendarChoice((), "")
    whole = align(*results.selection(data)[:2])
    return choose_calendar(whole, recent_window(whole), steps, data.country)


def term_of(model: Model, kind: type) -> CalendarTerm | None:
    return next((term for term in model.calendar if isinstance(term, kind)), None)


def own_dates(model: Model) -> dict[str, RecurringDates]:
    return {term.name: term for term in model.calendar if isinstance(term, RecurringDates)}


def with_term(analysis: Analysis, kind: type, term: CalendarTerm | None) -> Analysis:
    """With this term, or none, in place of those of its kind."""
    others = [other for other in analysis.model.calendar if not isinstance(other, kind)]
    return _with_calendar(analysis, [*others, term] if term else others)


def with_holidays(analysis: Analysis, country: str) -> Analysis:
    return with_term(changed(analysis, country=country), Holidays, Holidays(country))


def with_own_dates(analysis: Analysis, name: str, text: str) -> Analysis:
    """With a list under this name, in place of any that had it."""
    order = results.reading(analysis.data.source, analysis.data.options).guesses.date_order
    holidays = term_of(analysis.model, Holidays)
    term = RecurringDates(name.strip(), typed_dates.read(text, order), getattr(holidays, "week_label", None))
    if len(own_dates(analysis.model).keys() | {term.name}) > MAX_OWN_LISTS:
        raise InputError(f"A model can have {MAX_OWN_LISTS} lists of dates. Remove one first.")
    y = results.series(analysis.data)
    if not any(pd.notna(y.iloc[step]) for step, _ in term.occasions(timeline_of(y.index), 0, len(y))):
        raise InputError(
            f"The series has no value on any date of {term.name!r}, so its effect cannot be estimated. "
            "List its past dates too."
        )
    return _with_calendar(analysis, [*without_own_dates(analysis, term.name).model.calendar, term])


def without_own_dates(analysis: Analysis, name: str) -> Analysis:
    kept = tuple(term for term in analysis.model.calendar if term != own_dates(analysis.model).get(name))
    return changed(analysis, calendar=kept, omitted=tuple(other for other in analysis.model.omitted if other != name))


def _with_calendar(analysis: Analysis, terms: Iterable[CalendarTerm]) -> Analysis:
    """In the adviser's order, so that the same terms are the same model. A model that cannot be fitted is refused."""
    order = ("RecurringDates", "Holidays", "TradingDays", "Easter")
    model = replace(analysis.model, calendar=tuple(sorted(terms, key=lambda term: order.index(type(term).__name__))))
    y, regressors, _ = results.selection(analysis.data)
    build_problem(y, model, regressors)
    return changed(analysis, model=model)
