"""One undated series written several values to a line."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from engine.arrays import FloatArray, IntArray
from engine.errors import InputError
from engine.reading.cells import Cells, is_empty, matches
from engine.reading.column_names import ColumnNames
from engine.reading.options import SHAPES, ChoiceError
from engine.reading.records import Log, Records
from engine.reading.times.numeric_times import numeric_readings, row_order
from engine.reading.times.timestamps import Times
from engine.reading.values.numbers import NUMBER, read_numbers
from engine.wording import NO_NUMBERS

_MIN_UNAMBIGUOUS_WIDTH = 6  # values to a line
_SAMPLE_LINES = 200
_MAX_BLOCKS = 6
_MAX_MAGNITUDE = 1e300  # so that no difference overflows
_R_HEAD = re.compile(
    r"Start = (?:c\()?(?P<year>[0-9]{1,9}(?:\.[0-9]+)?)(?:,? +(?P<period>[0-9]{1,4})\))? *\nEnd = .*\n"
    r"Frequency = (?P<frequency>[1-9][0-9]{0,5}(?:\.[0-9]+)?|0\.[1-9][0-9]*)"
)
_PROSE = re.compile(r"\w, |[a-z]{2}:| (?:of|in|at|the|and|for|from|per|by|on|to|=) ", re.IGNORECASE)


def is_wrapped(records: Records, times: Times, heading: list[str], log: Log) -> bool:
    """Whether a table is one series. It must have no times, no full header, and columns that are alike."""
    width = sum(map(bool, records.samples))
    if width < 2 or width != sum(records.numeric) or (times.columns and not _are_values(times, records)):
        return False
    cells = [column for column, numeric in zip(records.columns, records.numeric, strict=True) if numeric]
    rows = np.any([matches(column, NUMBER) for column in cells], axis=0)
    filled = np.array([~is_empty(column) for column in cells]).T[rows]
    is_spaced = log.settled.get("delimiter") == " "
    has_header = all(named for named, numeric in zip(records.named, records.numeric, strict=True) if numeric)
    # Spaces split a title as they split a header.
    has_header &= not is_spaced or (len(heading) == width and not _PROSE.search(" ".join(heading)))
    is_flush_left = (np.diff(filled[1:].astype(int)) <= 0).all()  # the first line may start in mid-year
    is_ragged = filled[1:-1].all() and not filled[-1].all() and is_flush_left and (filled[0].all() or not has_header)
    if has_header and not (is_spaced and is_ragged):
        return False
    if len(filled) == 1 or (is_spaced and is_ragged):
        return True
    is_uneven = is_spaced and is_flush_left and not filled[:-1].all()
    if is_uneven and filled[:-1].sum(axis=1).min() >= _MIN_UNAMBIGUOUS_WIDTH:
        cells = cells[:_MIN_UNAMBIGUOUS_WIDTH]  # the last columns are too thin to compare
    values = _table(cells)
    if np.isnan(values).all(axis=0).any() or not (is_ragged or _are_alike(values)):
        return False
    if width >= _MIN_UNAMBIGUOUS_WIDTH and (is_spaced or is_ragged):
        return True
    if is_spaced and width > 3 and _lines_are_continuous(values):
        return True
    question = f"The file has no dates or names, and {width} similar numbers to a line."
    raise ChoiceError(question, "shape", {shape: SHAPES[shape] for shape in ("columns", "wrapped")})


def printed_times(cells: Cells, log: Log) -> tuple[Records, Times] | None:
    """The values and times of a series that R printed under its Start, End and Frequency."""
    lines = [" ".join(cells.row(row)[:8]) for row in range(min(len(cells), _SAMPLE_LINES // 10))]
    if not (head := _R_HEAD.search(text := "\n".join(lines))):
        return None
    body = cells.take(slice(text.count("\n", 0, head.end()) + 1, None))
    values = body.block(range(body.width))
    kept = ~is_empty(values) & np.repeat(~body.comments, body.width)
    if not kept.any() or not matches(values.filter(kept), f"{NUMBER}|NA|NaN").all():
        return None  # several series, in named columns
    lines_of = np.repeat(body.lines, body.width)[kept]
    records = Records([values.filter(kept)], ColumnNames(("value",)), [False], lines_of)
    log.notes[:] = ["a time series as R prints it"]
    log.settled |= {"shape": "wrapped", "header_row": 0}
    per_year = float(head["frequency"])
    years = float(head["year"]) + (int(head["period"] or 1) - 1 + np.arange(len(records))) / per_year
    times = next(numeric_readings(years, None, None), None) if 1000 <= years[0] < 2300 and per_year != 7 else None
    is_calendar = times is not None and times.regularity.distinct == len(records)
    return records, replace(times, notes=()) if times and is_calendar else row_order(len(records))


def _table(columns: list[pa.Array]) -> FloatArray:
    return np.array([read_numbers(cells, ".").values for cells in columns]).T.clip(-_MAX_MAGNITUDE, _MAX_MAGNITUDE)


def _are_alike(values: FloatArray) -> bool:
    """Whether the usual column covers a fair part of the range of them all."""
    low, high = np.nanmin(values, axis=0), np.nanmax(values, axis=0)
    return bool(np.median(high - low) >= (high.max() - low.min()) / 8)


def _are_values(times: Times, records: Records) -> bool:
    """Whether what passed for times are values like those beside them, as in a series that rises steadily."""
    if len(records.columns) < _MIN_UNAMBIGUOUS_WIDTH or any(records.roles[column] for column in times.columns):
        return False
    head = _table([cells[:_SAMPLE_LINES] for cells in records.columns]).T
    column = min(times.columns)
    own, steps = head[column], np.abs(np.diff(head, axis=0))
    beside = steps[min(column, len(steps) - 1)]
    if np.isnan(beside).all() or set(np.abs(np.diff(own[~np.isnan(own)]))) == {1}:
        return False
    apart = np.nanmedian(beside)
    return bool(apart <= 4 * np.nanmedian(steps) and apart < np.nanmedian(np.abs(own)) / 4)


def _lines_are_continuous(values: FloatArray) -> bool:
    """Whether each line takes up where the last left off: nearer to its end than to the values above."""
    rows = values[~np.isnan(values).any(axis=1)]
    if len(rows) < 8:
        return False
    along, down, turn = (
        np.median(np.abs(steps)) for steps in (np.diff(rows), np.diff(rows.T), rows[1:, 0] - rows[:-1, -1])
    )
    return bool(max(along, turn) < 0.7 * down and along < 2 * turn)


def _note_on_blocks(counts: IntArray) -> list[str]:
    """A few equal runs of lines, each ending in a short one, may be several series."""
    sizes = np.diff(np.cumsum(counts)[counts < counts.max()], prepend=0)
    if not (2 <= len(sizes) <= _MAX_BLOCKS and sizes.sum() == counts.sum() and len(set(sizes)) == 1):
        return []
    return [f"joined {len(sizes)} blocks of {sizes[0]:,} values, which may be separate series"]


def unwrapped(records: Records, log: Log) -> Records:
    """The cells in reading order, as a single column."""
    height, width = len(records), len(records.columns)
    cells = pa.concat_arrays(records.columns).take(np.arange(height * width).reshape(width, height).T.ravel())
    has_numbers = 2 * matches(cells, NUMBER).reshape(height, width).sum(axis=1)
    filled = ~is_empty(cells).reshape(height, width)
    is_data = has_numbers >= filled.sum(axis=1)
    records.report_rows(log, np.flatnonzero(~is_data), "no numbers")
    within = np.maximum.accumulate(filled[:, ::-1], axis=1)[:, ::-1] & filled[is_data].any(axis=0)
    kept = within & is_data[:, None]
    kept[0] &= np.maximum.accumulate(filled[0])
    kept = kept.ravel()
    if not kept.any():
        raise InputError(NO_NUMBERS)
    log.notes.append("one series wrapped over the lines")
    log.notes += _note_on_blocks(filled[is_data].sum(axis=1))
    log.settled |= {"shape": "wrapped", "header_row": 0}
    return Records([cells.filter(kept)], ColumnNames(("value",)), [False], np.repeat(records.lines, width)[kept])
