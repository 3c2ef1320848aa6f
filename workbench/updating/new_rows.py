"""Reading a later export, or pasted rows, as the analysis' own file was read."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from engine import InputError
from engine.reading.options import ChoiceError, ReadOptions
from engine.reading.reader import read_labels
from engine.reading.result import Reading
from engine.timeline import timeline_of
from engine.timeline.frequency import DAY_SECONDS
from engine.wording import listed
from workbench import results
from workbench.state.analysis import Dataset, Source

_MAX_UNUSED_COLUMNS = 20  # kept up to date, in case the visitor takes one as a regressor later


class NewRows(NamedTuple):
    series: pd.Series
    others: pd.DataFrame
    notes: tuple[str, ...]


def read_like(data: Dataset, source: Source) -> NewRows:
    """The layout may differ, as pasted rows' does. What the cells mean may not."""
    first = results.reading(data.source, data.options)
    failures: list[InputError] = []
    for options in dict.fromkeys(_attempts(data.options, first.guesses)):
        try:
            return _columns(data, first, source, _with_frequency(source, options, first))
        except InputError as error:
            failures.append(error)
    # The freest reading says most about what the file does hold.
    failure = next((error for error in failures[::-1] if isinstance(error, _MissingColumnError)), failures[-1])
    if isinstance(failure, ChoiceError):
        raise InputError(f"{failure.question} Export the new data in the layout of {data.source.name}.")
    raise failure


class _MissingColumnError(InputError):
    pass


def _with_frequency(source: Source, options: ReadOptions, first: Reading) -> ReadOptions:
    """One or two times of day show no frequency, and the reader would round them to a longer step."""
    if results.reading(source, options).table.count().max() <= 2 and _is_intraday(first):
        return replace(options, frequency=timeline_of(first.table.index).frequency.name)
    return options


def _attempts(given: ReadOptions, used: ReadOptions) -> Iterator[ReadOptions]:
    # A guessed frequency is not imposed, so that another one is noticed. A guessed century is that of the old rows.
    same = replace(used, frequency=given.frequency, century=given.century, start=None, end=None)
    yield (same := replace(same, id_columns=used.id_columns or ()))
    kept = ("decimal", "date_order", "century", "missing_codes", "where", "id_columns", "frequency", "aggregate")
    meaning = ReadOptions(**{name: getattr(same, name) for name in kept})
    yield replace(meaning, sheet=used.sheet)
    yield meaning
    yield replace(meaning, date_order=None)


def _columns(data: Dataset, first: Reading, source: Source, options: ReadOptions) -> NewRows:
    new, name = results.reading(source, options), str(results.series(data).name)
    own = _names_in(new, first, name, data.regressors)
    labels = [own[column] for column in data.regressors if column in first.categories and column in own]
    present = {*new.regressor_names, *labels}
    if absent := [column for column in (name, *data.regressors) if own.get(column) not in present]:
        raise _MissingColumnError(
            f"The new data have no column {listed(absent)}. Their columns are {listed(new.columns.names)}. "
            "Export the same columns as before."
        )
    y, cells = new.series(own[name]), new.table
    if labels:
        cells = cells.drop(columns=labels, errors="ignore")
        cells = pd.concat([cells, read_labels(source.content, options, labels)], axis=1)
    unused = [column for column in first.table if column != name and own.get(column) in new.table]
    others = {}
    for column in dict.fromkeys([*data.regressors, *unused[:_MAX_UNUSED_COLUMNS]]):
        if own[column] in cells:
            others[column] = cells[own[column]].astype(object)
        else:  # another series of a long table
            picked = new.select(own[name], [own[column]])
            others[column] = pd.concat([picked.regressors, picked.future_regressors]).iloc[:, 0]
    problems = [f"Line {p.line:,}: {p.reason} ({p.text[:40]})." for p in new.problems[:3]]
    if len(new.problems) > len(problems):
        problems.append(f"And {len(new.problems) - len(problems):,} more such cells or rows.")
    beside = pd.DataFrame(others, index=None if others else y.index[:0])
    if lead := _clock_lead(first, new):
        y, beside = y.set_axis(y.index - lead), beside.set_axis(beside.index - lead)
    return NewRows(y, beside, tuple(problems))


def _clock_lead(first: Reading, new: Reading) -> pd.Timedelta | None:
    """How far the new rows' clock is ahead, since each file is read at the UTC offset of its own earliest row."""
    if first.utc_offset is None or new.utc_offset is None or not _is_intraday(first):
        return None
    return pd.Timedelta(seconds=new.utc_offset - first.utc_offset)


def _is_intraday(reading: Reading) -> bool:
    return 0 < timeline_of(reading.table.index).frequency.seconds < DAY_SECONDS


def _names_in(new: Reading, first: Reading, name: str, regressors: tuple[str, ...]) -> dict[str, str]:
    """What each old column is called in the new data. Rows without a header have the old columns, in their order."""
    if new.guesses.header_row == 0 and name not in new.columns.names:
        if len(new.columns.names) == len(first.columns.names):
            return dict(zip(first.columns.names, new.columns.names, strict=True))
        if not regressors and new.table.shape[1] == 1:
            return {name: new.column}
    names = (*new.columns.names, *new.regressor_names)
    spelt = {own.casefold().strip(): own for own in names}
    found = {old: old if old in names else spelt.get(old.casefold().strip()) for old in first.regressor_names}
    return {old: own for old, own in found.items() if own is not None}
