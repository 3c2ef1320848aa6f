"""Forecasting every series of a file, here or on a Dask cluster."""

import logging
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path

import engine
from engine import InputError, Model
from engine.reading.options import ReadOptions
from engine.selection.seasons import seasonal_cycles
from workbench.cli import single, terminal
from workbench.exports import sheets
from workbench.exports.files import batch_workbook
from workbench.exports.spreadsheets import csv_file
from workbench.results import batches
from workbench.state.analysis import Source

_CONNECTION_SECONDS = 10


def files(flags: Namespace, source: Source, options: ReadOptions) -> dict[Path | None, bytes]:
    if single.suffix(flags.output) in (".py", ".r"):
        raise InputError("A script repeats one series. Leave out --all, or write .csv or .xlsx.")

    def read(column: str | int | None) -> batches.Request:
        request = batches.Request(source, options, column, flags.horizon, flags.period, flags.country)
        batches.collection(request)
        return request

    request = single.by_name_or_position(flags.column, read)
    series, horizon = batches.collection(request).series, batches.horizon(request)
    seasonal_cycles(next(iter(series.values())), flags.period)  # a bad period is refused once, not for each series
    model = _model(flags, request)
    settings = {"levels": flags.levels, "country": flags.country, "model": model, **single.method_choices(flags)}
    with _executor(flags.scheduler) as executor:
        found = engine.forecast_many(
            series, horizon, flags.period, executor=executor, progress=terminal.progress, **settings
        )
    batch = batches.collect_outcomes(request, found.outcomes)
    if len(errors := batch.errors) == len(batch.outcomes):
        raise InputError("No series could be forecast. {}: {}".format(*next(iter(errors.items()))))
    is_workbook = single.suffix(flags.output) == ".xlsx"
    contents = {flags.output: batch_workbook(batch, model) if is_workbook else csv_file(sheets.batch_forecasts(batch))}
    if flags.report:
        from workbench.exports.batch_report import batch_report  # Plotly and Jinja are slow to load

        contents[flags.report] = batch_report(request, batch)
    terminal.note(*(f"Warning: {warning}" for warning in batches.collection(request).warnings))
    terminal.note(*(f"{name}: {note}" for name, one in batch.outcomes.items() for note in one.notes))
    terminal.note(*(f"{name} has no forecast: {reason}" for name, reason in errors.items()))
    terminal.note(batches.verdict(batch)[0])
    return contents


def _model(flags: Namespace, request: batches.Request) -> Model | None:
    if not flags.order:
        return None
    choices = single.model_choices(flags)
    single.check_season(flags, choices.setdefault("period", batches.longest_series_analysis(request).model.period))
    return Model(**choices)


@contextmanager
def _executor(address: str | None) -> Iterator[Executor | None]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install this package with its 'cluster' extra.") from None
    logging.disable(logging.ERROR)  # Dask and Tornado log tracebacks of what the command reports in one line
    try:
        client = Client(address, timeout=_CONNECTION_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        raise InputError(f"No Dask scheduler answers at {address}. Check the address, and that it runs.") from error
    with client:
        if not client.nthreads():
            terminal.note("The cluster has no workers yet. Waiting for one.")
        yield client.get_executor(pure=False)
