"""The saved form of every choice. Files and links share it, and docs/saving.md describes it.

What has been saved must open for ever. To add a choice, add a field whose absent value gives the old behaviour.
A release that adds, renames or reinterprets a field appends to MIGRATIONS, which raises the version.
"""

from collections.abc import Callable
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

from engine import Easter, Holidays, InputError, Model, RecurringDates, TradingDays, Transfer
from engine.estimation.starts import STARTS
from engine.reading.options import ReadOptions
from engine.terms.event import Event
from engine.terms.fourier import Fourier
from engine.timeline import align
from engine.timeline.spells import Spell
from workbench import results
from workbench.learning.truth import true_process
from workbench.saving import readings, updates
from workbench.saving.kinds import (
    BOOLEAN,
    INTEGER,
    NUMBER,
    TEXT,
    Field,
    ListOf,
    Nullable,
    Record,
    Tagged,
    either,
    one_of,
    refuse,
)
from workbench.state.analysis import Analysis, Baseline, Dataset, Scenario, Source
from workbench.state.changes import changed

Choices = dict[str, Any]


def _to_version_2(choices: Choices) -> Choices:
    """Version 2 only adds fields, and each one's absent value is what version 1 did."""
    return choices


# The first turns version 1's choices into version 2's, and so on.
MIGRATIONS: tuple[Callable[[Choices], Choices], ...] = (_to_version_2,)

_GUESSED_TEXT = Field(Nullable(TEXT), None)
_GUESSED_INTEGER = Field(Nullable(INTEGER), None)
_GUESSED_NAMES = Field(Nullable(ListOf(TEXT)), None)

OPTIONS = Record(
    ReadOptions,
    sheet=_GUESSED_TEXT,
    blocks=Field(Nullable(BOOLEAN), None),
    encoding=_GUESSED_TEXT,
    delimiter=_GUESSED_TEXT,
    header_row=_GUESSED_INTEGER,
    shape=_GUESSED_TEXT,
    decimal=_GUESSED_TEXT,
    missing_codes=_GUESSED_NAMES,
    date_columns=_GUESSED_NAMES,
    date_order=_GUESSED_TEXT,
    century=_GUESSED_INTEGER,
    id_columns=_GUESSED_NAMES,
    where=Field(ListOf(Record(column=Field(TEXT), label=Field(TEXT))), []),
    frequency=_GUESSED_TEXT,
    aggregate=_GUESSED_TEXT,
    start=_GUESSED_TEXT,
    end=_GUESSED_TEXT,
)

# What the reader settled on, which a file holds beside the choices.
READING = Record(options=Field(OPTIONS), column=Field(TEXT))

# A Dataset without its source, which files and links each carry in their own way.
DATA = Record(
    SimpleNamespace,
    options=Field(OPTIONS, {}),
    column=_GUESSED_TEXT,
    regressors=Field(ListOf(TEXT), []),
    categorical=Field(ListOf(TEXT), []),
    country=Field(Nullable(TEXT), None),
    left_out=Field(ListOf(Record(Spell, first=Field(TEXT), last=Field(TEXT))), []),
    updates=Field(ListOf(updates.UPDATE), []),
)

_ORDER = Field(INTEGER, 0)
_TRANSFER = Record(Transfer, regressor=Field(TEXT), delay=_ORDER, numerator=_ORDER, denominator=_ORDER)

_EVENTS = Field(ListOf(Record(Event, kind=Field(TEXT), position=Field(INTEGER), denominator=Field(INTEGER, 0))), [])

_CALENDAR_TERM = Tagged(
    holidays=Record(Holidays, country=Field(TEXT), names=Field(ListOf(TEXT), []), week_label=_GUESSED_TEXT),
    trading_days=Record(TradingDays, kind=Field(TEXT)),
    easter=Record(Easter, days=Field(INTEGER)),
    dates=Record(RecurringDates, name=Field(TEXT), dates=Field(ListOf(TEXT)), week_label=_GUESSED_TEXT),
)

MODEL = Record(
    Model,
    order=Field(ListOf(INTEGER)),
    seasonal=Field(ListOf(INTEGER), [0, 0, 0]),
    period=Field(INTEGER, 1),
    transform=Field(Nullable(either(one_of("log", "sqrt"), NUMBER)), None),
    constant=Field(Nullable(BOOLEAN), None),
    zeros=Field(ListOf(TEXT), []),
    trend=Field(INTEGER, 0),
    seasonal_means=Field(BOOLEAN, False),
    events=_EVENTS,
    fourier=Field(ListOf(Record(Fourier, period=Field(NUMBER), harmonics=Field(INTEGER))), []),
    calendar=Field(ListOf(_CALENDAR_TERM), []),
    transfers=Field(ListOf(_TRANSFER), []),
    omitted=Field(ListOf(TEXT), []),
)

_NAMES = Field(ListOf(TEXT), [])
_FUTURE = Field(ListOf(Record(step=Field(INTEGER), regressor=Field(TEXT), value=Field(either(NUMBER, TEXT)))), [])

ANALYSIS = Record(
    Analysis,
    data=Field(DATA, {}),
    model=Field(MODEL),
    method=Field(TEXT, "ml"),
    start=Field(Nullable(one_of(*STARTS)), None),
    depth=Field(Nullable(INTEGER), None),
    refine=Field(BOOLEAN, True),
    horizon=Field(INTEGER, 12),
    levels=Field(ListOf(NUMBER), [80, 95]),
    point=Field(one_of("median", "mean"), "median"),
    future=_FUTURE,
    forecast_inputs=_NAMES,
    scenarios=Field(ListOf(Record(Scenario, name=Field(TEXT), future=_FUTURE, forecast_inputs=_NAMES)), []),
    backtest_inputs=Field(TEXT, "known"),
    truth=Field(ListOf(Record(name=Field(TEXT), value=Field(NUMBER))), []),
    automatic=Field(Nullable(TEXT), None),
    cycles=Field(ListOf(NUMBER), []),
    uncertainty=Field(TEXT, "plug-in"),
    paths=Field(INTEGER, 0),
    origins=Field(INTEGER, 10),
    detected=_EVENTS,
    spikes=_EVENTS,
    baseline=Field(Nullable(Record(Baseline, name=Field(TEXT), period=Field(INTEGER, 1))), None),
    searched=Field(ListOf(INTEGER), [3, 3, 2]),
    criterion=Field(TEXT, "aicc"),
    pinned=Field(ListOf(MODEL), []),
    held=Field(INTEGER, 0),
    record=Field(ListOf(updates.ISSUED_FORECAST), []),
    is_issued=Field(BOOLEAN, False),
    review=Field(Nullable(updates.REVIEW), None),
)


class NewerVersionError(InputError):
    """Saved by a later release, and so not damaged."""


def version() -> int:
    return len(MIGRATIONS) + 1


def check_version(number: Any) -> None:
    if not (INTEGER.accepts(number) and number >= 1):
        refuse("version", "a whole number from 1", number)
    if number > version():
        raise NewerVersionError(
            f"It comes from a newer workbench: its format is version {number}, and this one reads up to {version()}. "
            "Update the workbench, then open it again."
        )


def analysis_from(source: Source, choices: Any, saved_version: int, reading: Any = None) -> Analysis:
    """The analysis that these choices describe, if they are well formed and work on the data."""
    if not isinstance(choices, dict):
        refuse("choices", "an object", choices)
    for migrate in MIGRATIONS[saved_version - 1 :]:
        choices = migrate(choices)
    analysis = ANALYSIS.read(choices, "choices")
    analysis = replace(analysis, data=Dataset(source, **vars(analysis.data)))
    if saved_version == 1:
        analysis = _on_open_times(readings.as_in_version_1(analysis))
    elif reading is not None:
        analysis = replace(analysis, data=readings.as_settled(analysis.data, *reading))
    updates.check(analysis)
    _check_references(analysis)
    return changed(analysis)


def _on_open_times(analysis: Analysis) -> Analysis:
    """Version 1 counted the closed times of a series, such as its nights, as steps."""
    data = analysis.data
    y = results.reading(data.source, data.options).series(data.column)
    timeline, steps = align(y).timeline, readings.steps_of_version_1(data)

    def row(position: int) -> int:
        return position if len(steps) == len(y) or position >= len(steps) else y.index.searchsorted(steps[position])

    def moved(events: tuple[Event, ...]) -> tuple[Event, ...]:
        return tuple(replace(event, position=timeline.position(int(row(int(event.position))))) for event in events)

    model, *pinned = (replace(m, events=moved(m.events)).on(timeline) for m in (analysis.model, *analysis.pinned))
    return replace(analysis, model=model, pinned=tuple(pinned), detected=moved(analysis.detected))


def _check_references(analysis: Analysis) -> None:
    """What the pages' controls make impossible, and so nothing else checks."""
    length = len(results.series(analysis.data))
    for event in (event for model in (analysis.model, *analysis.pinned) for event in model.events):
        if int(event.position) >= length:
            refuse("An event's position", f"less than {length:,}", event.position)
    past = results.selection(analysis.data).regressors
    for _, name, value in (*analysis.future, *(cell for one in analysis.scenarios for cell in one.future)):
        if past is None or name not in analysis.data.regressors:
            refuse("A future value's regressor", "one of the chosen regressors", name)
        elif past[name].dtype == "category" and value not in past[name].cat.categories:
            refuse("A future value", f"one of the labels of {name}", value)
        elif past[name].dtype != "category" and isinstance(value, str):
            refuse("A future value", "a number", value)
    if analysis.truth:
        if missing := {"d", "D", "period", "sigma2"} - dict(analysis.truth).keys():
            raise InputError(f"choices.truth lacks {min(missing)}.")
        true_process(analysis)
