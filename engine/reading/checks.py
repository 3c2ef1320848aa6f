"""Checks of a finished reading: which column is the series, and what should make its user look twice."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.reading.assembly import Parsed
from engine.reading.column_names import TIME_ROLES, normalise_text
from engine.reading.parsing import Table
from engine.reading.times.dates import is_date, is_written_date
from engine.reading.times.periods import is_bare_part, read_part
from engine.reading.values.numbers import is_number
from engine.timeline import frequency_name
from engine.wording import counted

_SAMPLE_ROWS = 1000
_MIN_RUN = 12  # rows for which a code holds, on average
_MAX_GAP_SHARE = 0.6
_LAST_LIKELY_YEAR = 2400  # later ones are of another calendar, such as Thailand's
_MEASURES = ("data", "min", "t", "hours", "days")  # names of times that more often name values
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_ID = re.compile(
    r"(?:.*[ _.-])?(?:id|key|code|sku|zip|postcode|fips|ref|uuid)|id[ _.-].*"
    r"|(?:order|invoice|receipt|customer|account|ticket|serial|transaction|store|item|row|record|case|station)"
    r"[ _.-]?(?:id|no\.?|nr\.?|num|number|#)|#"
)


def value_columns(parsed: Parsed, table: pd.DataFrame, *, as_released: bool = False) -> list[str]:
    """The columns worth modelling, likeliest first. Ids, row numbers and parts of the date count only if alone.

    `as_released` gives the order of release 0.1, which knew nothing of ids and codes.
    """
    ranks = {}
    for column, name in zip(parsed.numbers, table.columns, strict=True) if table.shape[1] > 1 else ():
        present = table[name].dropna()
        role, values = parsed.records.roles[column], present.to_numpy()
        is_spare = _is_label(parsed, column, values) or (not as_released and _is_identifier(present))
        is_code = not as_released and role != "value" and _is_code(parsed, column, values)
        ranks[name] = (is_spare, not np.diff(values).any(), is_code, role == "row", role != "value")
    ranked = sorted(ranks, key=lambda name: ranks[name])
    return [name for name in ranked if not ranks[name][0]] or ranked or list(table.columns)


def _is_code(parsed: Parsed, column: int, values: FloatArray) -> bool:
    """Whether whole numbers sort or count the rows, rather than measure anything."""
    if len(values) < _MIN_RUN or (values % 1).any() or (low := values.min()) < 0:
        return False
    steps, dates = np.diff(values), parsed.times.columns
    is_flag = values.max() == 1
    seldom_changes = low > 0 and np.mean(steps != 0) < 1 / _MIN_RUN
    is_counter = low <= 1 and np.mean(steps == 1) > 0.8  # a trend, or a cycle such as the day of the week
    is_in_order = min(np.mean(steps > 0), np.mean(steps < 0)) < 0.05
    is_serial = is_in_order and bool(dates) and column < min(dates) < max(parsed.numbers)
    return bool(is_flag or seldom_changes or is_counter or is_serial)


def _is_label(parsed: Parsed, column: int, values: FloatArray) -> bool:
    """Whether a column is named for a time, holds decimal years or counts the rows."""
    role, steps = parsed.records.roles[column], np.diff(values)
    if not len(values) or (role in TIME_ROLES and normalise_text(parsed.records.names[column]) not in _MEASURES):
        return True
    if len(steps) < 2:
        return False
    is_count = abs(steps[0]) == 1 and (steps == steps[0]).all() and (role == "row" or column == 0)
    return bool(is_count or (1500 < values[0] < 2200 and (steps > 0).all() and steps.max() < 0.6))


def _is_identifier(values: pd.Series) -> bool:
    """Whether a column is named as an id, or repeats a part of the date, such as its year."""
    if _ID.fullmatch(normalise_text(re.sub("(?<=[a-z])(?=[A-Z])", " ", str(values.name)))):
        return True
    if len(values := values.iloc[:: max(1, len(values) // 997)]) < 4 or (values % 1).any():
        return False
    if not isinstance(index := values.index, pd.DatetimeIndex):
        return _are_years(values.to_numpy())
    months = 100 * index.year + index.month
    parts = (index.quarter, index.month, index.day, months, 100 * months + index.day)
    return bool((abs(values - index.year) <= 1).all() or any((values == part).all() for part in parts))


def _are_years(values: FloatArray) -> bool:
    is_in_range = len(values) >= 4 and ((values >= 1500) & (values <= 2100) & (values % 1 == 0)).all()
    return bool(is_in_range and set(np.abs(np.diff(values))) in ({1}, {0, 1}))


def _rival_times(parsed: Parsed) -> Iterator[str]:
    """Signs that the dates were taken from the wrong column, or do not hold for every column."""
    records, times = parsed.records, parsed.times
    source = times.columns[0]
    is_unlikely = records.numeric[source] and records.roles[source] not in TIME_ROLES
    rows = np.flatnonzero(times.valid[:_SAMPLE_ROWS])
    years = times.values[rows].view("M8[us]").astype("M8[Y]").astype(int) + 1970
    for column, numbers in parsed.numbers.items():
        name, values = records.names[column], numbers.values[rows]
        has_value = ~np.isnan(values)
        if is_unlikely and records.roles[column] == "year" and not _are_years(values[has_value]):
            yield (
                f"The dates were taken from '{records.names[source]}', since '{name}' holds no years. "
                "Check that each heading stands over its own column."
            )
        elif _are_years(values[has_value]) and (abs(values - years)[has_value] > 1).mean() > 0.5:
            yield (
                f"'{name}' looks like years, but every column was dated by '{records.names[source]}'. "
                "If it dates a table of its own, choose it as the date column."
            )


def table_warnings(table: Table) -> Iterator[str]:
    """Doubts that hold for every series of a table."""
    records, times = table.parsed.records, table.parsed.times
    if 2 * table.numbers_used < table.numbers_in_file > 12:
        yield (
            f"Only about {table.numbers_used / table.numbers_in_file:.0%} of the table's numbers were used. "
            "Check the header row, the layout and the date columns."
        )
    if times.dated and times.columns:
        labels = records.columns[times.columns[0]].filter(~times.valid)[:1000].to_pylist()
        last = np.flatnonzero(times.valid)[-1]
        shape = _shape(records.columns[times.columns[0]][last].as_py())
        if len(times.columns) == 1 and (odd := [text for text in labels if _is_timelike(text, shape)]):
            yield f"Rows with dates such as '{odd[0]}' were left out, since these could not be read. Correct them."
        if not records.labels_only:
            yield from _rival_times(table.parsed)
    elif not times.dated and table.log.settled["shape"] != "wrapped" and not table.ignores_dates:
        if label := _unread_time([] if records.labels_only else list(records.names[1:]), 4):
            yield (
                f"Headings such as '{label}' look like times but were not understood, so each column was read as a "
                "series. If time runs across, write them as dates, such as 2020-03."
            )
        for column, sample in enumerate(records.samples[:60]):
            is_named = records.roles[column] in TIME_ROLES and not records.numeric[column] and sample
            is_counted = column in times.columns and not (records.labels_only and records.names[column] == "date")
            if not is_counted and (label := sample[0] if is_named else _unread_time(sample, 3)):
                yield (
                    f"Labels such as '{label}' under '{records.names[column]}' give no full dates, so the rows stay "
                    "in the file's order. Check that the oldest comes first."
                )
                break


def _shape(text: str) -> str:
    return re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", text))


def _is_timelike(text: str, shape: str = "") -> bool:
    if len(text) > 30 or (is_number(text) and not re.search(r"[^\W\d]", text)):
        return False
    if shape:  # a date like the others, perhaps with a mark after it
        is_marked = _shape(text).startswith(shape) and (shape != "0" or bool(_YEAR.match(text)))
        return is_marked or (shape != "0" and is_written_date(text))
    has_part = any(read_part(word) or is_bare_part(word) for word in re.findall(r"[^\W\d_]+ ?\d*", text))
    has_year = _YEAR.search(text) or re.search(r"\d[/.-]\d|[年月]", text)
    return bool(is_date(text) or is_bare_part(text) or has_year or (has_part and re.search(r"\d", text)))


def _unread_time(labels: list[str], fewest: int) -> str:
    """One of the labels, if most of them look like times."""
    found = [text for text in labels[:60] if _is_timelike(text)]
    return found[0] if len(set(found)) >= fewest and 2 * len(found) > len(labels[:60]) else ""


def series_warnings(series: pd.Series, is_default: bool) -> Iterator[str]:
    if (count := int(series.count())) <= 2:
        yield f"Only {counted(count, 'value')} came out. If the file holds more, check the layout and the header row."
    elif isinstance(index := series.index, pd.DatetimeIndex):
        # Within a day, long gaps are usual: they are the hours when a place is closed.
        if count < (1 - _MAX_GAP_SHARE) * len(index) and index[1] - index[0] >= pd.Timedelta(days=1):
            yield (
                f"Read as {frequency_name(index)}, only {count:,} of {len(index):,} steps have a value. "
                "Check the dates and the frequency."
            )
        if index[0].year > _LAST_LIKELY_YEAR:
            yield f"The dates start in the year {index[0].year}. If they are of another calendar, convert them."
    if is_default and _is_identifier(series.iloc[-1000:].dropna()):
        yield f"'{series.name}' looks like an id or a part of the date, but the table has no other numbers to model."
