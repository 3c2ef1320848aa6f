"""Every series of a file, and the choices for forecasting them all. The Batch page and the command line share it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from engine.reading.options import ReadOptions
from engine.reading.reader import read_every_series
from engine.reading.result import Collection
from engine.selection.batch import Batch, Outcome
from workbench.analysis import Analysis, Dataset, Source
from workbench.cache import cached
from workbench.changes import analysis_of, changed
from workbench.locating import dataset_of


@dataclass(frozen=True)
class Request:
    """None takes every column, the horizon that suits the longest series, and each series' own period."""

    source: Source
    options: ReadOptions = field(default_factory=ReadOptions)
    column: str | int | None = None
    horizon: int | None = None
    period: int | None = None


def collection(request: Request) -> Collection:
    return _collection(request.source, request.options, request.column)


@cached
def _collection(source: Source, options: ReadOptions, column: str | int | None) -> Collection:
    return read_every_series(source.content, options, column)


def dataset(request: Request, name: str) -> Dataset:
    """One of the series, as the six steps take it."""
    y = collection(request).series[name]
    return dataset_of(y, str(y.name), request.source, request.options)


def typical(request: Request) -> Analysis:
    """A fresh start on the longest series, which supplies the default horizon and period."""
    series = collection(request).series
    return analysis_of(dataset(request, max(series, key=lambda name: len(series[name]))))


def horizon(request: Request) -> int:
    return typical(request).horizon if request.horizon is None else request.horizon


def gathered(request: Request, outcomes: Mapping) -> Batch:
    """The outcomes so far in the file's order, and then the series that could not be read."""
    found = collection(request)
    finished = {name: outcomes[name] for name in found.series if name in outcomes}
    return Batch({**finished, **{name: Outcome(error=reason) for name, reason in found.refused.items()}})


def opened(request: Request, name: str, outcome: Outcome) -> Analysis:
    """One series in the six steps, with the forecast that the batch gave it."""
    analysis = changed(analysis_of(dataset(request, name)), horizon=horizon(request))
    return analysis if outcome.model is None else changed(analysis, model=outcome.model)
