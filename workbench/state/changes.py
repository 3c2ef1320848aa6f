"""Every change to an Analysis, with what it implies for the other choices."""

from dataclasses import fields, replace
from typing import Any

import pandas as pd

from engine import Holidays, InputError, Model, limits
from engine.errors import whole_number
from engine.estimation.methods import METHODS, Family
from engine.forecasting.baselines import BASELINES
from engine.forecasting.forecast import UNCERTAINTIES, check_option, checked_levels
from engine.identification.seasonality import detect_period
from engine.selection.calendar import country_for
from engine.selection.ranking import CRITERIA
from engine.selection.seasons import seasonal_cycles
from engine.terms.calendar.days import resolution
from engine.timeline import timeline_of
from workbench import results
from workbench.state.analysis import MAX_SCENARIO_NAME, MAX_SCENARIOS, Analysis, Dataset, example_dataset
from workbench.text.formatting import count

MAX_PINNED = 6
MAX_DRAWN_PATHS = 50
MAX_SPELLS = 50

_MAX_SEARCHED = (limits.MAX_SEARCHED_ORDER, limits.MAX_SEARCHED_ORDER, limits.MAX_SEASONAL_ORDER)
_DATA_CHOICES = {field.name for field in fields(Dataset)}
_MODEL_CHOICES = {*"pdqPDQ", *(field.name for field in fields(Model))}

_NOT_IN_A_FORECAST = (
    "scenarios",
    "backtest_inputs",
    "paths",
    "origins",
    "detected",
    "searched",
    "criterion",
    "pinned",
    "record",
    "review",
)
_FORECAST_CHOICES = [field.name for field in fields(Analysis) if field.name not in _NOT_IN_A_FORECAST]


def opening_analysis() -> Analysis:
    return analysis_of(example_dataset("air_passengers"))


def analysis_of(data: Dataset) -> Analysis:
    """A fresh start: the detected period, and nothing else chosen."""
    y, _, known_future = results.selection(data)
    period = detect_period(y)
    if period > min(len(y) - 1, limits.MAX_PERIOD):
        period = 1
    horizon = max(1, min(max(2 * period, 12), len(y) // 2)) if known_future is None else len(known_future)
    return Analysis(data, Model((0, 0, 0), period=period), horizon=min(horizon, limits.MAX_HORIZON))


def changed(analysis: Analysis, **choices: Any) -> Analysis:
    """The analysis with these choices made, or an InputError if they cannot work on its data.

    A choice is a field of Analysis, Dataset or Model, or one of the orders p, d, q, P, D and Q.
    """
    before, is_choosing = analysis, bool(choices)
    of_data = {name: choices.pop(name) for name in _DATA_CHOICES & choices.keys()}
    of_model = {name: choices.pop(name) for name in _MODEL_CHOICES & choices.keys()}
    of_data |= {name: tuple(of_data[name]) for name in ("regressors", "categorical", "left_out") if name in of_data}
    data = replace(choices.pop("data", analysis.data), **of_data)
    if len(data.left_out) > MAX_SPELLS:
        raise InputError(f"At most {MAX_SPELLS} ranges can be left out. Join some, or empty those cells in the file.")
    analysis = _with_data(analysis, data)
    analysis = replace(analysis, **choices)
    if analysis.method not in METHODS:
        raise InputError(f"There is no method {analysis.method!r}. Choose one of: {', '.join(METHODS)}.")
    analysis = replace(
        analysis,
        model=_with_choices(analysis.model, of_model).on(timeline_of(results.series(analysis.data).index)),
        start=analysis.start if METHODS[analysis.method].family is Family.ITERATIVE else None,
        depth=analysis.method_options.get("depth"),
        refine=analysis.method_options.get("refine", True),
        horizon=whole_number(analysis.horizon, "The horizon", 1, limits.MAX_HORIZON),
        levels=tuple(checked_levels(analysis.levels)),
    )
    _check_preparation(analysis)
    analysis = _with_inputs_checked(analysis)
    if "automatic" not in choices and _basis(analysis) != _basis(before):
        analysis = replace(analysis, automatic=None)
    if "baseline" not in choices and (_basis(analysis), analysis.automatic) != (_basis(before), before.automatic):
        analysis = replace(analysis, baseline=None)
    # Without choices this only checks an analysis, as when it is opened.
    return _with_selection_checked(_with_update_state(analysis, before) if is_choosing else analysis)


def _with_update_state(analysis: Analysis, before: Analysis) -> Analysis:
    """A new basis is estimated on all the data, and answers the verdict. A new forecast has not been issued."""
    if _basis(analysis) != _basis(before):
        analysis = replace(analysis, held=0, review=analysis.review and replace(analysis.review, is_open=False))
    if analysis.automatic:
        analysis = replace(analysis, held=0)
    if analysis.is_issued and any(getattr(analysis, name) != getattr(before, name) for name in _FORECAST_CHOICES):
        analysis = replace(analysis, is_issued=False)
    return analysis


def _basis(analysis: Analysis) -> tuple:
    """What an automatic choice stands on."""
    return analysis.data, analysis.model, analysis.method, analysis.start, analysis.method_options


def _with_inputs_checked(analysis: Analysis) -> Analysis:
    """The choices for the regressors' future."""
    check_option(analysis.backtest_inputs, "backtest_inputs", ("known", "hold", "forecast"))
    names = [one.name for one in analysis.scenarios]
    if len(names) > MAX_SCENARIOS:
        raise InputError(f"Only {MAX_SCENARIOS} scenarios fit on one chart. Remove one first.")
    if len(set(names)) < len(names) or not all(0 < len(name.strip()) <= MAX_SCENARIO_NAME for name in names):
        raise InputError(f"Each scenario needs a name of its own, of up to {MAX_SCENARIO_NAME} characters. Type one.")
    if names and not analysis.data.regressors:
        raise InputError("A scenario is a future of the regressors, and there are none. Choose some first.")
    numeric = _numeric_regressors(analysis.data)
    used = [transfer.regressor for model in (analysis.model, *analysis.pinned) for transfer in model.transfers]
    used += [*analysis.forecast_inputs, *(name for one in analysis.scenarios for name in one.forecast_inputs)]
    if unknown := [name for name in used if name not in numeric]:
        raise InputError(f"{unknown[0]!r} is not among the regressors that hold numbers. Choose it as one first.")
    return replace(analysis, forecast_inputs=tuple(dict.fromkeys(analysis.forecast_inputs)))


def _numeric_regressors(data: Dataset) -> list[str]:
    past = results.selection(data).regressors
    return [] if past is None else [name for name in past if past[name].dtype != "category"]


def _with_inputs_of(analysis: Analysis) -> Analysis:
    """After a change of data: without typed futures, and whatever rests on a regressor that is gone."""
    numeric = _numeric_regressors(analysis.data)
    model, *pinned = (
        replace(one, transfers=tuple(transfer for transfer in one.transfers if transfer.regressor in numeric))
        for one in (analysis.model, *analysis.pinned)
    )
    kept = tuple(name for name in analysis.forecast_inputs if name in numeric)
    return replace(analysis, model=model, pinned=tuple(pinned), forecast_inputs=kept, scenarios=())


def _with_selection_checked(analysis: Analysis) -> Analysis:
    """The choices for the automatic forecast, the intervals, the backtest, the search and the pinned models."""
    if analysis.automatic is not None:
        check_option(analysis.automatic, "automatic", ("combined", "single"))
    if analysis.baseline is not None:
        check_option(analysis.baseline.name, "baseline", BASELINES)
        whole_number(analysis.baseline.period, "The baseline's period", 1, limits.MAX_PERIOD)
    check_option(analysis.uncertainty, "uncertainty", UNCERTAINTIES)
    check_option(analysis.criterion, "criterion", CRITERIA)
    pinned = tuple(dict.fromkeys(analysis.pinned))
    if len(pinned) > MAX_PINNED:
        raise InputError(f"Only {MAX_PINNED} models fit side by side. Unpin one first.")
    if len(analysis.searched) != len(_MAX_SEARCHED):
        raise InputError("The search needs three maxima: the highest p, q and seasonal order.")
    in_use = {event for model in (analysis.model, *pinned) for event in model.events}
    highest = zip(analysis.searched, _MAX_SEARCHED, strict=True)
    cycles = seasonal_cycles(results.series(analysis.data), tuple(analysis.cycles)) if analysis.automatic else ()
    return replace(
        analysis,
        cycles=cycles,
        paths=whole_number(analysis.paths, "The number of paths", 0, MAX_DRAWN_PATHS),
        origins=whole_number(analysis.origins, "The number of origins", 1, limits.MAX_ORIGINS),
        detected=tuple(event for event in dict.fromkeys(analysis.detected) if event in in_use),
        spikes=tuple(event for event in analysis.spikes if event in analysis.model.events),
        searched=tuple(whole_number(order, "The highest order", 0, most) for order, most in highest),  # type: ignore[arg-type]
        pinned=pinned,
    )


def _with_data(analysis: Analysis, data: Dataset) -> Analysis:
    """Another series starts afresh. The same one, read or cut differently, keeps the choices that still work."""
    if data == analysis.data:
        return analysis
    if replace(data, left_out=analysis.data.left_out, country=analysis.data.country) == analysis.data:
        return _in_country(analysis, data)  # the steps are the same
    reading = results.reading(data.source, data.options)
    column = data.column if data.column in reading.table.columns else None
    usable = set(reading.regressor_names) - {column or reading.column}
    regressors = tuple(name for name in data.regressors if name in usable)
    categorical = tuple(name for name in data.categorical if name in regressors)
    data = replace(data, column=column, regressors=regressors, categorical=categorical)
    if data.country and not resolution(timeline_of(results.series(replace(data, left_out=())).index)):
        data = replace(data, country=None)
    if data.updates and _origin(data) != _origin(analysis.data):
        return analysis_of(replace(data, left_out=(), updates=()))
    if _identity(whole := replace(data, left_out=())) != _identity(analysis.data):
        return analysis_of(whole)
    timeline = timeline_of(results.series(whole).index)
    data = replace(data, left_out=tuple(spell for spell in data.left_out if spell.positions(timeline)))
    fresh = analysis_of(data)
    old, new = results.series(analysis.data).index, results.series(data).index
    kept = replace(analysis, data=data, model=_with_events_moved(analysis.model, old, new), future=(), truth=())
    if not old.equals(new):
        kept = replace(kept, review=None)
    kept = replace(
        kept,
        detected=_with_events_moved(replace(analysis.model, events=analysis.detected), old, new).events,
        pinned=tuple(_with_events_moved(model, old, new) for model in analysis.pinned),
    )
    kept = _with_inputs_of(kept)
    if results.selection(data).future_regressors is not None:
        kept = replace(kept, horizon=fresh.horizon)
    try:
        _check_preparation(kept)
    except InputError:
        return fresh
    return kept


def _in_country(analysis: Analysis, data: Dataset) -> Analysis:
    """The model's holidays follow the country. Those that were picked by name belong to the old one, and go."""
    terms = analysis.model.calendar
    if data.country != analysis.data.country:
        kept = (term for term in terms if not isinstance(term, Holidays) or (data.country and not term.names))
        terms = tuple(replace(t, country=data.country or "") if isinstance(t, Holidays) else t for t in kept)
    return replace(analysis, data=data, model=replace(analysis.model, calendar=terms))


def _origin(data: Dataset) -> tuple:
    """Updates belong to one column, read in one way."""
    return data.source, replace(data.options, start=None, end=None), results.series(replace(data, updates=())).name


def _identity(data: Dataset) -> tuple:
    y = results.series(data)
    return data.source, data.options.sheet, data.options.where, y.name, getattr(y.index, "freq", None)


def _with_events_moved(model: Model, old: pd.Index, new: pd.Index) -> Model:
    """Events keep their dates when the range changes, and go if it leaves them out."""
    times = [(event, old[event.at(timeline_of(old))]) for event in model.events]
    return replace(model, events=tuple(replace(e, position=new.get_loc(time)) for e, time in times if time in new))


def _with_choices(model: Model, choices: dict[str, Any]) -> Model:
    for name, letters in (("order", "pdq"), ("seasonal", "PDQ")):
        before = choices.get(name, getattr(model, name))
        choices[name] = tuple(choices.pop(letter, value) for letter, value in zip(letters, before, strict=True))
    if choices.get("period") == 1:
        choices |= {"seasonal": (0, 0, 0), "seasonal_means": False}
    if choices["order"][1] + choices["seasonal"][1] != model.differences:
        choices.setdefault("constant", None)  # a mean must not turn into a drift unasked
    if choices["order"][1] + choices["seasonal"][1] < model.differences:
        choices.setdefault("omitted", ())  # what the differences removed can be estimated again
    zeros = choices.pop("zeros", model.zeros)
    model = replace(model, zeros=(), **choices)
    return replace(model, zeros=tuple(name for name in zeros if name in model.arma_names))


def _check_preparation(analysis: Analysis) -> None:
    length = len(y := results.series(analysis.data))
    country_for(timeline_of(y.index), analysis.data.country)
    if analysis.model.period >= max(length, 2):
        raise InputError(
            f"A period of {analysis.model.period:,} does not fit in a series of {count(length, 'step')}. "
            "Choose a shorter one, or 1 for no season."
        )
    results.prepared_series(analysis.data, analysis.model.preparation)
