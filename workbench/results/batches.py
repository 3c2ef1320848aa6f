"""Every series of a file, and the choices for forecasting them all. The Batch page and the command line share it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import islice

import pandas as pd

from engine.automatic.batch import Batch, Outcome
from engine.preparation.transforms import transform_name
from engine.reading.options import ReadOptions
from engine.reading.reader import read_every_series
from engine.reading.result import Collection
from engine.selection.seasons import seasonal_cycles
from workbench import results
from workbench.examples import EXAMPLES
from workbench.results.automatic import automatic_analysis
from workbench.server.cache import cached
from workbench.state.analysis import Analysis, Dataset, Source
from workbench.state.changes import analysis_of, changed
from workbench.text import describing
from workbench.text.formatting import decimals

# On the page, whose server other visitors share.
MAX_SERIES = 1_000
MAX_ROWS = 500_000  # series times steps ahead


@dataclass(frozen=True)
class Request:
    """None takes every column, the horizon that suits the longest series, and each series' own period."""

    source: Source
    options: ReadOptions = field(default_factory=ReadOptions)
    column: str | int | None = None
    horizon: int | None = None
    period: int | None = None
    country: str | None = None


@dataclass
class Job:
    """Any change makes a new one, so that no outcome outlives its request. `is_own` means chosen on this page."""

    request: Request
    is_own: bool = True
    is_running: bool = False
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    shown: str | None = None

    @property
    def waiting(self) -> dict[str, pd.Series]:
        return {name: y for name, y in collection(self.request).series.items() if name not in self.outcomes}


def collection(request: Request) -> Collection:
    return _collection(request.source, request.options, request.column)


@cached
def _collection(source: Source, options: ReadOptions, column: str | int | None) -> Collection:
    return read_every_series(source.content, options, column)


def dataset(request: Request, name: str) -> Dataset:
    """One of the series, as the six steps take it."""
    where, column = collection(request).places[name]
    options = replace(request.options, where=where)
    return Dataset(request.source, options, str(results.reading(request.source, options).series(column).name))


@cached
def longest_series_analysis(request: Request) -> Analysis:
    """A fresh start on the longest series, which supplies the default horizon and period."""
    series = collection(request).series
    return analysis_of(dataset(request, max(series, key=lambda name: len(series[name]))))


def horizon(request: Request) -> int:
    return longest_series_analysis(request).horizon if request.horizon is None else request.horizon


def columns(request: Request) -> tuple[str, ...]:
    """The numeric columns of a long table. A wide one has none to choose between: its columns are its series."""
    data = longest_series_analysis(request).data
    reading = results.reading(data.source, data.options)
    return tuple(reading.table.columns) if reading.ids else ()


def too_large_reason(request: Request) -> str:
    """Why the request is too large for the page, if it is."""
    most = min(MAX_SERIES, MAX_ROWS // horizon(request))
    if len(collection(request).series) <= most:
        return ""
    return (
        f"At this horizon the page takes up to {most:,} series. Split the table, or forecast it on the command line "
        "with: boxjenkins forecast FILE --all"
    )


def contents(request: Request) -> pd.DataFrame:
    """What the table holds, one row a series."""
    found = collection(request)
    rows = [(name, describing.extent(y)) for name, y in islice(found.series.items(), MAX_SERIES)]
    return pd.DataFrame([*rows, *islice(found.refused.items(), MAX_SERIES)], columns=["Series", "Data"])


def collect_outcomes(request: Request, outcomes: Mapping) -> Batch:
    """The outcomes so far in the file's order, and then the series that could not be read."""
    found = collection(request)
    finished = [(name, outcomes[name]) for name in found.series if name in outcomes]
    return Batch(dict(finished + [(name, Outcome(error=reason)) for name, reason in found.refused.items()]))


def to_analysis(request: Request, name: str, outcome: Outcome) -> Analysis:
    """One series in the six steps, with the forecast that the batch gave it."""
    analysis = changed(analysis_of(dataset(request, name)), horizon=horizon(request))
    if outcome.forecast is None:
        return analysis
    y = results.series(analysis.data)
    period = request.period if request.period and request.period < len(y) else analysis.model.period
    cycles = seasonal_cycles(y, request.period)
    analysis = changed(analysis, country=request.country)
    return automatic_analysis(changed(analysis, period=period, automatic="combined", cycles=cycles))


def summary(batch: Batch) -> pd.DataFrame:
    """The engine's summary under headings for people. The forecasts stay numbers, so that they sort."""
    table = batch.summary
    models = table["model"] + (", " + table["scale"]).where(~table["scale"].isin(["", transform_name(None)]), "")
    checks = table["adequate"].map({True: "Pass", False: "Pattern left"}).fillna("Untested")
    columns = {
        "Series": table.index,
        **{heading: table[name].map(_rounded) for name, heading in forecast_headings(batch).items()},
        "Best model": models.where(table["combined"] > 0, "No forecast"),
        "Residuals": checks.where(table["combined"] > 0, ""),
        "Note": table["note"],
    }
    return pd.DataFrame(columns).reset_index(drop=True)


def forecast_headings(batch: Batch) -> dict[str, str]:
    """For the summary's `first` and `last`, which are one where the horizon is a single step."""
    steps = max((len(one.forecast) for one in batch.outcomes.values() if one.forecast is not None), default=1)
    return {"first": "Forecast, step 1"} | ({"last": f"Forecast, step {steps:,}"} if steps > 1 else {})


def _rounded(value: float) -> float:
    return round(value, decimals(value, 5))


def verdict(batch: Batch) -> tuple[str, str]:
    """A headline, and what needs a look."""
    total, failed = len(batch.outcomes), len(batch.errors)
    doubtful = sum(one.adequate is False for one in batch.outcomes.values())
    details = []
    if failed:
        details.append("Where there is none, the note says why.")
    if doubtful:
        details.append(f"For {doubtful:,}, the best single model leaves a pattern in its residuals.")
    share = f"{total - failed:,} of {total:,}" if failed else f"{total:,}"
    return f"Forecasts are ready for {share} series.", " ".join(details)


@cached
def examples() -> Source:
    """The dated examples as one long table."""
    named = {example.title: results.series(Dataset(Source(name))) for name, example in EXAMPLES.items()}
    dated = {title: y for title, y in named.items() if isinstance(y.index, pd.DatetimeIndex)}
    return Source("The examples", pd.concat(dated, names=["series", "date"]).rename("value").to_csv().encode())
