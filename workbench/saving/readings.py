"""Keeping a saved file's meaning when the reader's guesses change."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from engine import InputError
from engine.reading.files.containers import former_encoding, open_sheets
from engine.reading.options import ReadOptions
from engine.reading.result import Reading
from engine.reading.sections import find_tables
from engine.reading.tables.axes import TWO_MONTH_SEASONS
from engine.reading.times.time_columns import has_written_dates
from engine.timeline.grid import working_week
from workbench import results
from workbench.state.analysis import Analysis, Dataset

_HEAD_ROWS = 2_000


def settled(data: Dataset) -> tuple[ReadOptions, str]:
    """Every option as it was given or guessed, and the column."""
    reading = results.reading(data.source, data.options)
    options = replace(reading.guesses, missing_codes=reading.guesses.missing_codes or ())
    return options, str(reading.series(data.column).name)


def as_settled(data: Dataset, options: ReadOptions, column: str) -> Dataset:
    """The data as it is, if the reader still guesses as it did. Otherwise its guesses of then become overrides."""
    with suppress(InputError):
        if settled(data) == (options, column):
            return data
    given = {name: value for name, value in vars(data.options).items() if value is not None and name != "where"}
    where = dict(options.where) | dict(data.options.where)
    return replace(data, options=replace(options, where=tuple(where.items()), **given), column=data.column or column)


def as_in_version_1(analysis: Analysis) -> Analysis:
    """Version 1 did not save its guesses, so those that have changed since are made as it made them."""
    data = analysis.data
    data = _with_options(data, encoding=data.options.encoding or former_encoding(data.source.content))
    own_columns = range(0)  # of its table, where several stand side by side
    try:
        reading = results.reading(data.source, data.options)
        own_columns = range(reading.columns.offset, reading.columns.offset + len(reading.columns.names))
        is_one_table = not reading.guesses.blocks
    except InputError:
        is_one_table = False
    if not is_one_table:
        data = _with_options(data, blocks=False)
    data = _on_its_column(_with_seasons_as_columns(data), own_columns)
    reading = results.reading(data.source, data.options)
    names = {name: reading.regressor_name(name) for name in data.regressors}
    future = tuple((step, names.get(name, name), value) for step, name, value in analysis.future)
    return replace(analysis, data=replace(data, regressors=tuple(names.values())), future=future)


def _with_seasons_as_columns(data: Dataset) -> Dataset:
    """Version 1 took a grid of two-month seasons for twelve yearly series."""
    with suppress(InputError):
        if data.options.shape is None and results.reading(data.source, data.options).guesses.shape == "across":
            own = _with_options(data, shape="columns")
            if set(TWO_MONTH_SEASONS) <= set(results.reading(own.source, own.options).columns.names):
                return own
    return data


def _on_its_column(data: Dataset, own_columns: range) -> Dataset:
    """Version 1 may have pooled series that are now told apart, or taken another header row or date column."""
    refusal = None
    for own in _rereadings(data):
        try:
            reading = results.reading(own.source, own.options)
            column = str(reading.series(own.column or _former_column(reading, own_columns)).name)
            for name in own.regressors:
                reading.regressor_name(name)
        except InputError as error:
            refusal = refusal or error
        else:
            return own if own.column is None and column == reading.column else replace(own, column=column)
    assert refusal is not None
    raise refusal


def _rereadings(data: Dataset) -> Iterator[Dataset]:
    yield data
    pooled = _with_options(data, id_columns=data.options.id_columns or ())
    if data.options.aggregate:
        yield pooled
    if data.options.date_columns is None:
        for own in (data, pooled):
            yield from (_with_options(own, date_columns=(name,)) for name in _written_dates(data))
    if data.column and data.options.header_row is None:
        cells = next(open_sheets(data.source.content, data.options)).cells
        for row in [row for row in range(min(len(cells), _HEAD_ROWS)) if data.column in cells.row(row)][:2]:
            yield _with_options(data, shape="columns", header_row=int(cells.lines[row]))
    yield _with_options(data, shape="columns")


def _written_dates(data: Dataset) -> list[str]:
    """The columns of dates that the reader now passes over for a year and its parts."""
    with suppress(InputError):
        parsed = find_tables(data.source.content, data.options)[0][0].parsed
        records = parsed.records
        return [records.names[at] for at in parsed.texts if has_written_dates(records, at)]
    return []


def _former_column(reading: Reading, own_columns: range) -> str:
    """Of tables side by side that each began with written dates, only the one whose dates were taken counted."""
    place = reading.columns.find
    is_apart = reading.columns.names[0] not in reading.table
    is_apart &= any(place(name) in own_columns for name in reading.guesses.date_columns or ())
    return min(reading.former_ranking, key=lambda name: is_apart and place(name) not in own_columns)


def _with_options(data: Dataset, **options: object) -> Dataset:
    return replace(data, options=replace(data.options, **options))  # type: ignore[arg-type]


def steps_of_version_1(data: Dataset) -> pd.Index:
    """The steps that its events counted. A single Sunday among working days made a step of every Sunday."""
    y = results.reading(data.source, data.options).series(data.column)
    if data.options.frequency or not isinstance(getattr(y.index, "freq", None), pd.offsets.BusinessDay):
        return y.index
    with suppress(InputError):
        daily = results.reading(data.source, replace(data.options, frequency="daily"))
        seen = daily.series(data.column).index
        weekdays = {*y.index.day_of_week, *daily.table.dropna(how="all").index.day_of_week}
        return pd.date_range(seen[0], seen[-1], freq=working_week(sorted(weekdays)), unit="us")
    return y.index
