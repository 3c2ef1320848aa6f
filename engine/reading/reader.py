"""Read a file as one series, as a table of them, or as every series that it holds."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import IntArray
from engine.errors import InputError
from engine.reading.assembly import Parsed, assemble
from engine.reading.checks import table_warnings, value_columns
from engine.reading.column_names import ColumnNames, deduplicate, normalise_text
from engine.reading.files.containers import Source, load
from engine.reading.options import BY_LINE, SECTION, ChoiceError, ReadingWarning, ReadOptions, Where
from engine.reading.other_series import OtherSeries
from engine.reading.parsing import Table
from engine.reading.result import Collection, Place, Reading
from engine.reading.sections import find_tables, likeliest, narrow
from engine.reading.tables.long import (
    Labels,
    group_name,
    labels_of,
    matching,
    narrowed,
    series_choice_error,
    split_groups,
)
from engine.reading.times.grid import on_own_grid
from engine.reading.times.periods import Span
from engine.wording import counted, listed

_DEFAULTS = ReadOptions()
_MAX_WARNINGS = 5
_Located = tuple[Reading, str | int | None, ReadOptions]  # the column in the reading, and the options that gave it


def read_series(
    source: Source, column: str | int | None = None, where: dict[str, Any] | None = None, **options: Any
) -> pd.Series:
    """Read a file as one series on a regular time grid.

    Args:
        source: A path, bytes or an open file.
        column: A header, or a 0-based position in the file. None takes the likeliest column.
        where: Picks one series from a long or wide table, as `{"symbol": "MSFT"}` does.
        options: Everything else is guessed, and each guess has a keyword that overrides it: sheet, blocks, encoding,
            delimiter, header_row, shape, decimal, missing_codes, date_columns, date_order, century, id_columns,
            frequency, aggregate, start and end. Where two readings are equally good, an InputError names the keyword
            that settles it.

    Returns:
        A float Series with NaN for gaps. Its index holds the start of each period, or counts from 0 where the file
        has no dates. Anything that may make the reading wrong, such as times that were not understood, is issued
        as a UserWarning.

    Example:
        >>> import boxjenkins as bj
        >>> bj.read_series(b"month,sales\\n2024-01,12\\n2024-02,15\\n2024-04,11\\n2024-05,14").tolist()
        [12.0, 15.0, nan, 11.0, 14.0]
    """
    known = [field.name for field in fields(ReadOptions)]
    if unknown := [name for name in options if name not in known]:
        raise InputError(f"read_series has no option '{unknown[0]}'. Choose from {', '.join(known)}.")
    chosen: Any = where
    reading, column, _ = _located(load(source), column, ReadOptions(where=chosen, **options))
    for message in reading.warnings(column):
        warnings.warn(message, ReadingWarning, stacklevel=2)
    return reading.series(column)


def locate(source: Source, column: str | int | None, options: ReadOptions) -> tuple[pd.Series, ReadOptions]:
    """One series, and the options under which it is a column of `read_table`.

    Naming a column settles some questions: it may be a row's label, a total beside a grid, or in another table.
    """
    reading, column, settled = _located(load(source), column, options)
    return reading.series(column), settled


def _located(source: bytes, column: str | int | None, options: ReadOptions) -> _Located:
    if isinstance(column, str) and column.startswith(BY_LINE) and not options.where:
        return _located(source, None, replace(options, where=((SECTION, column),)))
    as_columns = replace(options, shape="columns")
    try:
        reading = _read(source, options, column)
    except ChoiceError as question:
        if column is None or question.option not in ("shape", "where"):
            raise
        if question.option == "shape":
            return _located(source, column, as_columns)
        label = normalise_text(str(column))
        if len(named := [own for own in question.choices if label in map(normalise_text, dict(own).values())]) == 1:
            return _located(source, None, replace(options, where=named[0]))
        # A grid that is dated by its years alone has a series in each column.
        if options.date_columns and options.shape is None and (found := _if_found(source, column, as_columns)):
            return found
        raise
    if isinstance(column, str) and options.sheet is None and not reading.columns.headed_by(column):
        for sheet in reading.sheets:
            if sheet != reading.guesses.sheet and (found := _if_found(source, column, replace(options, sheet=sheet))):
                return found
    is_reshaped = reading.guesses.shape != "columns" and options.shape is None and not options.where
    if is_reshaped and column is not None and column not in (reading.column, "value"):
        return _located(source, column, as_columns)
    return reading, column, replace(options, where=reading.guesses.where)


def _if_found(source: bytes, column: str | int, options: ReadOptions) -> _Located | None:
    try:
        reading, name, _ = found = _located(source, column, options)
        reading.series(name)
    except InputError:
        return None
    return found


def read_table(source: Source, options: ReadOptions = _DEFAULTS) -> Reading:
    """Read a file's numeric columns. Raises ChoiceError where the file leaves an option open, `where` included."""
    return _read(source, options, None)


def read_labels(source: Source, options: ReadOptions, names: Sequence[str]) -> pd.DataFrame:
    """These columns as categories, even where the rows are too few to show that they are."""
    return _read(source, options, None, names).categories[list(names)]


def _read(source: Source, options: ReadOptions, column: str | int | None, known_labels: Sequence[str] = ()) -> Reading:
    """The reading of the table that has this column, or of the likeliest."""
    tables, sheets = find_tables(source, options)
    suited, within = narrow(tables, options, column)
    table = likeliest(suited, within)
    section: Where = ((SECTION, table.title),) if len(tables) > 1 else ()
    parsed, rows = _chosen(table.parsed, within)
    ids, log = table.ids, table.log
    groups = split_groups(ids, rows)
    if len(groups) > 1:
        if not _asks_to_pool(table, options, column):
            raise series_choice_error(list(groups), (*section, *within.where))
        log.warnings.append(
            f"The {len(groups):,} series told apart by {listed([labels.name for labels in ids])} were combined, as "
            "rows that share a time. If you meant one of them, choose it."
        )
        groups, log.settled["id_columns"] = {(): rows}, ()
    ((where, rows),) = groups.items()
    if parsed.records.labels_only:
        parsed = _named_after_its_row(parsed, int(rows[0]), where, options)
    parsed = replace(parsed, known_labels=tuple(map(parsed.records.header.find, known_labels)))
    numbers, categories = assemble(parsed, rows, options, log)
    labelled = {labels.name: _labels_in_use(labels, parsed) for labels in ids}
    if section:
        log.notes.insert(0, f"table {listed([table.title])}, one of {len(tables):,}")
        labelled = {SECTION: tuple(own.title for own in tables)} | labelled
    if others := [own.title for own in suited if own is not table]:
        log.warnings.append(
            f"The sheet also holds {counted(len(others), 'table')}: {listed(others)}. Choose the section if you meant "
            "another."
        )
    if where:
        log.notes.append(f"series {listed([group_name(where)])}")
    given = {name: value for name, value in vars(options).items() if value is not None}
    log.settled["blocks"] = table.is_part
    given["where"] = (*section, *within.where)
    return Reading(
        table=numbers,
        categories=categories,
        column=value_columns(parsed, numbers)[0],
        former_ranking=tuple(value_columns(parsed, numbers, as_released=True)),
        columns=parsed.records.header,
        sheets=sheets,
        ids=labelled,
        guesses=ReadOptions(**(log.settled | given)),
        notes=tuple(log.notes),
        problems=tuple(sorted(log.problems)),
        doubts=(*table_warnings(table), *log.warnings),
        others=OtherSeries.of(table, where, options, (*parsed.records.names, *categories)),
        utc_offset=parsed.times.utc_offset,
    )


def _asks_to_pool(table: Table, options: ReadOptions, column: str | int | None) -> bool:
    """Without a lower frequency to gather rows into, `aggregate` can only be meant for the table's several series."""
    has_own_frequency = table.has_frequency(options.frequency) and table.parsed.times.span != Span.DAY
    is_label = column is not None and table.has_label(str(column))
    is_open = options.id_columns is None and not is_label
    return bool(options.aggregate) and is_open and (options.frequency is None or has_own_frequency)


def read_every_series(source: Source, options: ReadOptions = _DEFAULTS, column: str | int | None = None) -> Collection:
    """Each numeric column of each series of each table, or only the column given. `where` narrows them."""
    tables, _ = find_tables(source, options)
    suited, within = narrow(tables, options, column)
    suited = [table for table in suited if table.parsed.times.columns] or suited
    found: list[tuple[pd.Series, Place]] = []
    errors: dict[str, InputError] = {}
    doubts: list[str] = []
    for table in suited:
        section: Where = ((SECTION, table.title),) if len(tables) > 1 else ()
        for label, place, series in _every_series(table, within, column, doubts):
            label = f"{table.title} / {label}" if len(suited) > 1 and label != table.title else label
            if isinstance(series, InputError):
                errors[label] = series
            else:
                found.append((series.rename(label), place._replace(where=(*section, *place.where))))
    if not found:
        raise next(iter(errors.values()))
    named = dict(zip(deduplicate(str(series.name) for series, _ in found), found, strict=True))
    return Collection(
        {name: series for name, (series, _) in named.items()},
        {name: str(error) for name, error in errors.items()},
        {name: place for name, (_, place) in named.items()},
        tuple(dict.fromkeys(doubts))[:_MAX_WARNINGS],
    )


def _every_series(
    table: Table, options: ReadOptions, column: str | int | None, doubts: list[str]
) -> Iterator[tuple[str, Place, pd.Series | InputError]]:
    parsed, chosen = _chosen(table.parsed, options)
    header = parsed.records.header
    wanted = None if column is None else header.names[header.find(column)]
    if wanted is not None and header.find(wanted) not in parsed.numbers:
        raise InputError(f"Column '{wanted}' holds dates or text, not values. Choose another.")
    doubts += table_warnings(table)
    for where, rows in split_groups(table.ids, chosen).items():
        try:
            numbers, _ = assemble(replace(parsed, texts=()), rows, options, log := table.log.copy())
        except InputError as error:
            yield group_name(where), Place(where, ""), error
            continue
        doubts += log.warnings
        is_alone = wanted is not None or len(numbers.columns) == 1
        for name in [wanted] if wanted else sorted(value_columns(parsed, numbers), key=header.names.index):
            label = group_name(where if where and is_alone else (*where, ("", name)))
            series = on_own_grid(numbers[[name]])[name] if numbers[name].count() else InputError("It has no values.")
            yield label, Place(narrowed(options.where, where), name), series


def _named_after_its_row(parsed: Parsed, row: int, where: Where, options: ReadOptions) -> Parsed:
    """Where time runs across, no header names the values, so they take the label of their row."""
    records = parsed.records
    labels = [records.columns[at][row].as_py() for at in range(records.labels_only) if at not in parsed.times.columns]
    names = deduplicate([*records.names[:-1], group_name(where) or next(filter(None, labels), "value")])
    aliases = (*[()] * records.labels_only, ("value", *labels))
    by_line = {SECTION: dict(options.where)[SECTION]} if options.has_section_by_line else {}
    plain = " / ".join(label or "(blank)" for label in (dict(where) | by_line).values())
    header = ColumnNames(names, aliases, (*(records.header.former or names)[:-1], plain))
    return replace(parsed, records=replace(records, header=header))


def _chosen(parsed: Parsed, options: ReadOptions) -> tuple[Parsed, IntArray]:
    """What `where` leaves: rows of a long table, or columns of one that has its labels in the header."""
    rows = parsed.times.valid.copy()
    for name, label in options.where:
        header = parsed.records.header
        headed = [column for column in header.headed_by(label) if column in parsed.numbers]
        if headed and set(header.headed_by(name)) <= set(parsed.times.columns):
            aliases = tuple(own if column in headed else () for column, own in enumerate(header.aliases))
            records = replace(parsed.records, header=replace(header, aliases=aliases))
            parsed = replace(parsed, records=records, numbers={column: parsed.numbers[column] for column in headed})
        else:
            rows &= matching(labels_of(parsed.records, parsed.times, name), label)
    if not rows.any():
        raise InputError(
            f"No dated row has all of {listed([label for _, label in options.where])}. Choose other labels."
        )
    return parsed, np.flatnonzero(rows)


def _labels_in_use(labels: Labels, parsed: Parsed) -> tuple[str, ...]:
    return tuple(labels.texts[code] for code in pd.unique(labels.codes[parsed.times.valid]))
