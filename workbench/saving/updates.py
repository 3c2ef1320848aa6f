"""The saved form of an analysis' updates and its track record."""

from typing import Any, get_args

import pandas as pd

from engine.updating.monitoring import Status
from engine.updating.times import as_index
from engine.updating.track_record import IssuedForecast
from workbench import results
from workbench.saving.kinds import (
    BOOLEAN,
    INTEGER,
    NUMBER,
    TEXT,
    Field,
    ListOf,
    Nullable,
    Record,
    either,
    one_of,
    refuse,
)
from workbench.state.analysis import Analysis
from workbench.state.updates import Review, Update

_TIME = either(TEXT, INTEGER)
_NUMBERS = Field(ListOf(Nullable(NUMBER)))

UPDATE = Record(
    Update,
    name=Field(TEXT),
    sha256=Field(TEXT),
    times=Field(ListOf(_TIME)),
    columns=Field(ListOf(Record(name=Field(TEXT), values=Field(ListOf(Nullable(either(NUMBER, TEXT))))))),
    end=Field(Nullable(TEXT), None),
)

ISSUED_FORECAST = Record(
    IssuedForecast,
    origin=Field(_TIME),
    model=Field(TEXT),
    times=Field(ListOf(_TIME)),
    forecast=_NUMBERS,
    intervals=Field(ListOf(Record(level=Field(NUMBER), lower=_NUMBERS, upper=_NUMBERS))),
    naive=_NUMBERS,
    known=Field(INTEGER, 0),
)

REVIEW = Record(
    Review,
    found=Field(ListOf(TEXT)),
    status=Field(one_of(*get_args(Status))),
    headline=Field(TEXT),
    detail=Field(TEXT),
    position=Field(Nullable(INTEGER)),
    kinds=Field(ListOf(one_of("pulse", "step"))),
    carried=_NUMBERS,
    is_open=Field(BOOLEAN),
)


def check(analysis: Analysis) -> None:
    """That the times suit the series, and that what refers to updates has them."""
    data = analysis.data
    if analysis.held > len(data.updates):
        refuse("choices.held", f"at most {len(data.updates)}", analysis.held)
    if analysis.is_issued and not analysis.record:
        refuse("choices.is_issued", "false where there is no record", True)
    if not (data.updates or analysis.record):
        return
    index = results.series(data.before(len(data.updates))).index
    for entry in analysis.record:
        _check_times((entry.origin, *entry.times), index)
    for update in data.updates:
        _check_times(update.times, index)


def _check_times(times: tuple[Any, ...], like: pd.Index) -> None:
    kind = str if isinstance(like, pd.DatetimeIndex) else int
    try:
        index = as_index(times, like) if all(isinstance(time, kind) for time in times) else None
    except (ValueError, TypeError, OverflowError):
        index = None
    if index is None or not (index.is_monotonic_increasing and index.is_unique):
        refuse("The times of an update or a forecast", f"rising {'dates' if kind is str else 'numbers'}", times)
