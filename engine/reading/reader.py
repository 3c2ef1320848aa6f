"""Read a file as one series, as a table of them, or as every series that it holds."""

from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import IntArray
from engine.errors import InputError
from engine.reading.assembly import Parsed, assemble
from engine.reading.column_names import TIME_ROLES, ColumnNames, deduplicate, normalise_text
from engine.reading.files.containers import Source, load
from engine.reading.options import ChoiceError, ReadOptions, Where
from engine.reading.parsing import parse
from engine.reading.result import Collection, Place, Reading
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
from engine.wording import listed

_DEFAULTS = ReadOptions()


def read_series(
    source: Source, column: str | int | None = None, where: dict[str, Any] | None = None, **options: Any
) -> pd.Series:
    """Read a file as one series on a regular time grid.

    Args:
        source: A path, bytes or an open file.
        column: A header, or a 0-based position in the file. None takes the likeliest column.
        where: Picks one series from a long or wide table, as `{"symbol": "MSFT"}` does.
        options: Everything else is guessed, and each guess has a keyword that overrides it: sheet, encoding,
            delimiter, header_row, shape, decimal, missing_codes, date_columns, date_order, century, id_columns,
            frequency, aggregate, start and end. Where two readings are equally good, an InputError names the keyword
            that settles it.

    Returns:
        A float Series with NaN for gaps. Its index holds the start of each period, or counts from 0 where the file
        has no dates.

    Example:
        >>> import boxjenkins as bj
        >>> bj.read_series(b"month,sales\\n2024-01,12\\n2024-02,15\\n2024-04,11\\n2024-05,14").tolist()
        [12.0, 15.0, nan, 11.0, 14.0]
    """
    known = [field.name for field in fields(ReadOptions)]
    if unknown := [name for name in options if name not in known]:
        raise InputError(f"read_series has no option '{unknown[0]}'. Choose from {', '.join(known)}.")
    chosen: Any = where
    return locate(source, column, ReadOptions(where=chosen, **options))[0]


def locate(source: Source, column: str | int | None, options: ReadOptions) -> tuple[pd.Series, ReadOptions]:
    """One series, and the options under which it is a column of `read_table`.

    Naming a column settles some questions: it may be a row's label, a total beside a grid, or on another sheet.
    """
    source = load(source)
    as_columns = replace(options, shape="columns")
    try:
        reading = read_table(source, options)
    except ChoiceError as question:
        if column is not None and question.option == "shape":
            return read_table(source, as_columns).series(column), as_columns
        if column is not None and question.option == "date_columns":
            for dates in question.choices:
                beside = read_table(source, settled := replace(options, date_columns=dates))
                if beside.columns.names[beside.columns.find(column)] in beside.table:
                    return beside.series(column), settled
        choices = question.choices if question.option == "where" and column is not None else ()
        named = [
            where for where in choices if normalise_text(str(column)) in (normalise_text(label) for _, label in where)
        ]
        if len(named) != 1:
            raise
        settled = replace(options, where=named[0])
        return read_table(source, settled).series(), settled
    if isinstance(column, str) and options.sheet is None and not reading.columns.headed_by(column):
        for sheet in (sheet for sheet in reading.sheets if sheet != reading.guesses.sheet):
            with suppress(InputError):
                return locate(source, column, replace(options, sheet=sheet))
    is_reshaped = reading.guesses.shape != "columns" and options.shape is None and not options.where
    if is_reshaped and column is not None and column not in (reading.column, "value"):
        return read_table(source, as_columns).series(column), as_columns
    return reading.series(column), options


def read_table(source: Source, options: ReadOptions = _DEFAULTS) -> Reading:
    """Read a file's numeric columns. Raises ChoiceError where the file leaves an option open, `where` included."""
    parsed, ids, log, sheets = parse(source, options)
    parsed, rows = _chosen(parsed, options)
    groups = split_groups(ids, rows)
    if len(groups) > 1:
        raise series_choice_error(list(groups), options.where)
    ((where, rows),) = groups.items()
    if parsed.records.labels_only:
        parsed = _named_after_its_row(parsed, int(rows[0]), where)
    table, categories = assemble(parsed, rows, options, log)
    given = {name: value for name, value in vars(options).items() if value is not None}
    guesses = ReadOptions(**(log.settled | given))
    if where:
        log.notes.append(f"series {listed([group_name(where)])}")
    return Reading(
        table=table,
        categories=categories,
        column=_value_columns(parsed, table)[0],
        columns=parsed.records.header,
        sheets=sheets,
        ids={labels.name: _labels_in_use(labels, parsed) for labels in ids},
        guesses=guesses,
        notes=tuple(log.notes),
        problems=tuple(sorted(log.problems)),
    )


def read_every_series(source: Source, options: ReadOptions = _DEFAULTS, column: str | int | None = None) -> Collection:
    """Each numeric column of each series in a wide or long table, or only the column given. `where` narrows them."""
    parsed, ids, log, _ = parse(source, options)
    parsed, chosen = _chosen(parsed, options)
    header = parsed.records.header
    wanted = None if column is None else header.names[header.find(column)]
    if wanted is not None and header.find(wanted) not in parsed.numbers:
        raise InputError(f"Column '{wanted}' holds dates or text, not values. Choose another.")
    found, places, errors = [], [], {}
    for where, rows in split_groups(ids, chosen).items():
        try:
            table, _ = assemble(replace(parsed, texts=()), rows, options, log.copy())
        except InputError as error:
            errors[group_name(where)] = error
            continue
        is_alone = wanted is not None or len(table.columns) == 1
        for name in [wanted] if wanted else sorted(_value_columns(parsed, table), key=header.names.index):
            label = group_name(where if where and is_alone else (*where, ("", name)))
            if table[name].count():
                found.append(on_own_grid(table[[name]])[name].rename(label))
                places.append(Place(narrowed(options.where, where), name))
            else:
                errors[label] = InputError("It has no values.")
    if not found:
        raise next(iter(errors.values()))
    series = dict(zip(deduplicate(str(own.name) for own in found), found, strict=True))
    refused = {name: str(error) for name, error in errors.items()}
    return Collection(series, refused, dict(zip(series, places, strict=True)))


def _named_after_its_row(parsed: Parsed, row: int, where: Where) -> Parsed:
    """Where time runs across, no header names the values, so they take the label of their row."""
    records = parsed.records
    labels = [records.columns[at][row].as_py() for at in range(records.labels_only) if at not in parsed.times.columns]
    names = deduplicate([*records.names[:-1], group_name(where) or next(filter(None, labels), "value")])
    aliases = (*[()] * records.labels_only, ("value", *labels))
    return replace(parsed, records=replace(records, header=ColumnNames(names, aliases)))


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


def _value_columns(parsed: Parsed, table: pd.DataFrame) -> list[str]:
    """The columns worth modelling, likeliest first. Row numbers and spare parts of the date count only if alone."""
    records, ranks = parsed.records, {}
    for column, values in zip(parsed.numbers, table.to_numpy().T, strict=True):
        role, present = records.roles[column], values[~np.isnan(values)]
        steps = np.diff(present)
        is_count = len(steps) > 1 and abs(steps[0]) == 1 and (steps == steps[0]).all()
        is_calendar = role in TIME_ROLES and normalise_text(records.names[column]) not in (
            "data",
            "min",
            "t",
            "hours",
            "days",
        )
        is_year = len(steps) > 1 and 1500 < present[0] < 2200 and (steps > 0).all() and steps.max() < 0.6
        is_spare = is_calendar or is_year or (is_count and (role == "row" or column == 0)) or not len(present)
        ranks[records.names[column]] = (is_spare, not steps.any(), role == "row", role != "value")
    ranked = sorted(ranks, key=lambda name: ranks[name])
    return [name for name in ranked if not ranks[name][0]] or ranked
