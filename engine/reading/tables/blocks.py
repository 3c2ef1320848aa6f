"""A sheet cut into blocks, each a table with its own title, header and times: stacked, or side by side."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from engine.arrays import BoolArray
from engine.reading.cells import Cells, is_empty, matches, sample_positions
from engine.reading.column_names import TIME_ROLES, role
from engine.reading.tables.axes import heads_times
from engine.reading.tables.cell_kinds import Kind, cell_kinds
from engine.reading.times.dates import is_date
from engine.reading.times.periods import is_bare_part
from engine.reading.values.numbers import NUMBER, is_number

_YEAR = r"(?:1[5-9]|2[01])[0-9]{2}"
_MAX_SEARCHED_CELLS = 50_000  # in a larger sheet, a header is looked for only just under an empty line
_MAX_BLOCKS = 200  # with more, the sheet is one table whose header repeats
_HEAD_ROWS = 6  # of titles and headers, under an empty line
_SAMPLE_ROWS = 40


class Block(NamedTuple):
    cells: Cells
    title: str
    offset: int = 0  # the sheet's columns to the left of it
    band: Cells | None = None  # the whole of its rows, where other blocks share them


def split_blocks(cells: Cells) -> list[Block]:
    """The blocks in reading order. Each keeps the notes above it, so no cell is lost."""
    edges = [0, *_row_cuts(cells), len(cells)]
    blocks = []
    for top, bottom in pairwise(edges if len(edges) <= _MAX_BLOCKS else [0, len(cells)]):
        band = cells.take(slice(top, bottom))
        if not (cuts := _column_cuts(band)):
            blocks.append(Block(band, title_of(band)))
            continue
        for left, right in pairwise([0, *cuts, band.width]):
            while right > left + 1 and is_empty(band.block([right - 1])).all():
                right -= 1
            own = band.between(left, right)
            blocks.append(Block(own, title_of(own), left, band))
    return blocks


def _row_cuts(cells: Cells) -> Iterator[int]:
    """Where a new table opens: at the titles over each header that has data both above it and below."""
    apart = cells.blank_rows() | cells.comments
    searched = np.ones(len(cells), bool)
    if len(cells) * cells.width > _MAX_SEARCHED_CELLS:
        searched = np.convolve(apart, np.ones(_HEAD_ROWS + 1, bool))[: len(cells)] if apart.any() else apart.copy()
        searched[:_HEAD_ROWS] = True
    is_data, is_axis = ~apart, np.zeros(len(cells), bool)
    rows = np.flatnonzero(searched & ~apart)
    is_data[rows], is_axis[rows] = _classified(cells, rows)
    data = np.flatnonzero(is_data)
    for at in np.flatnonzero(np.diff(data) > 1)[: 10 * _MAX_BLOCKS]:
        first, below = int(data[at]) + 1, data[at + 1 : at + 1 + _HEAD_ROWS]
        for row in range(max(first, below[0] - _HEAD_ROWS), below[0]):
            is_apart = bool(apart[first:row].any())
            if (is_axis[row] and (at or is_apart or is_axis[:first].any())) or (
                at and len(below) > 1 and _is_header(cells, row, below, is_apart)
            ):
                yield _top(cells, first, row)
                break


def _classified(cells: Cells, rows: np.ndarray) -> tuple[BoolArray, BoolArray]:
    """Which of these rows hold data, and which hold the times of the columns under them."""
    block, shape = cells.take(rows).block(range(cells.width)), (len(rows), cells.width)
    numbers, years = (matches(block, pattern).reshape(shape).sum(axis=1) for pattern in (NUMBER, rf"{_YEAR}\D*"))
    filled = (~is_empty(block)).reshape(shape).sum(axis=1)
    is_data, is_axis = numbers > 0, np.zeros(len(rows), bool)
    for at in np.flatnonzero((numbers == 0) | ((numbers <= years) & ((years >= 3) | (filled > 4))))[: 10 * _MAX_BLOCKS]:
        texts = cells.row(rows[at])
        is_axis[at] = heads_times(cells, rows[at])
        is_data[at] = not is_axis[at] and (is_data[at] or (len(texts) > 1 and is_date(texts[0]) and bool(texts[1])))
    return is_data, is_axis


def _is_header(cells: Cells, row: int, below: np.ndarray, is_apart: bool) -> bool:
    """Whether words stand over most columns of numbers, and are a header rather than a row without values."""
    texts = cells.row(row, cells.width)
    if cells.comments[row] and not any(role(text) in TIME_ROLES for text in texts):
        return False
    kinds = cell_kinds(cells, np.append(row, below), list(range(min(cells.width, 60))))
    columns = np.flatnonzero(2 * (kinds[1:] == Kind.NUMBER).sum(axis=0) >= len(below))
    columns = columns[1:] if len(columns) > 1 and columns[0] == 0 else columns
    words = {texts[column] for column in columns if kinds[0, column] == Kind.TEXT}
    return bool(words) and 2 * len(words) >= len(columns) and (is_apart or role(texts[0]) in TIME_ROLES)


def _top(cells: Cells, first: int, header: int) -> int:
    """Of the rows between two tables, those that touch the upper one and end at an empty line are its footnotes."""
    blank = cells.take(slice(first, header)).blank_rows()
    return first + int(blank.argmax()) if blank.any() else first


def title_of(cells: Cells) -> str:
    """The last line above the data that holds a single phrase and is not a remark in brackets."""
    title = ""
    for row in range(min(len(cells), 2 * _HEAD_ROWS)):
        own = cells.row(row)
        texts = [text for text in own if text]
        is_prose = len(own) > 2 and len(texts) == len(own) < cells.lengths[row:][:_HEAD_ROWS].max() - 1
        if any(map(is_number, texts[1:])):
            break
        is_phrase = texts and (len(texts) == 1 or is_prose) and (own[0] or not title)
        if is_phrase and re.match(r"(?!(?i:source|notes?|units?)\b)\w", texts[0]):
            title = " ".join(texts)
    return title


def _column_cuts(cells: Cells) -> list[int]:
    """Where a table opens to the right of another: at times of its own, or at labels whose times run across."""
    if cells.width < 4:
        return []
    rows = np.flatnonzero(~cells.comments)
    rows = np.union1d(rows[:_SAMPLE_ROWS], rows[sample_positions(len(rows), _SAMPLE_ROWS)])
    kinds = cell_kinds(cells, rows, list(range(min(cells.width, 200))))
    if len(body := kinds[(kinds == Kind.NUMBER).any(axis=1)]) < 2:
        return []
    filled = (body != Kind.BLANK).sum(axis=0)
    numeric = 2 * (body == Kind.NUMBER).sum(axis=0) > filled
    cuts, left, times = [], 0, None
    for column in range(body.shape[1] - 1):
        if not filled[column]:
            continue
        is_apart = column > 0 and not filled[column - 1]
        has_table = numeric[left + (times is not None) : column].any()
        is_times = 2 * (body[:, column] == Kind.DATE).sum() > filled[column]
        if numeric[column] and (times is None or is_apart or _same_heading(cells, times, column)):
            is_times = _are_coded_times(cells.take(rows).block([column]).to_pylist())
        if is_times and times is None:
            opens, times = is_apart and _runs_across(cells.between(left, column)), column
        elif is_times and times is not None:
            opens = numeric[column + 1 : column + 4].any() and _has_own_times(cells, times, column, is_apart)
        else:
            opens = is_apart and not numeric[column] and _runs_across(cells.between(column, cells.width))
        if opens and has_table:
            cuts.append(column)
            left, times = column, column if is_times else None
    return cuts


def _are_coded_times(texts: list[str]) -> bool:
    """Whether numbers are years, or the likes of 202001, in order."""
    numbers = [text for text in texts if is_number(text)]
    coded = [text for text in numbers if re.fullmatch(rf"{_YEAR}(?:[0-9]{{2}}){{0,2}}", text) and is_date(text)]
    if len(coded) < max(3, 0.9 * len(numbers)):
        return False
    steps = np.diff([int(text) for text in coded[:_SAMPLE_ROWS]])
    return abs(np.sign(steps).sum()) >= 0.9 * len(steps) and np.median(np.abs(steps)) in (1, 3, 5, 7, 10, 100)


def _same_heading(cells: Cells, one: int, other: int) -> bool:
    for row in range(min(len(cells), 2 * _HEAD_ROWS)):
        first, second = (re.sub(r"\.\d+$", "", cells.row(row, cells.width)[at]) for at in (one, other))
        if first == second and re.search(r"[^\W\d]", first) and not is_date(first) and not is_bare_part(first):
            return True
    return False


def _has_own_times(cells: Cells, times: int, column: int, is_apart: bool) -> bool:
    """Whether a second column of times starts a table, unlike an end date or a delivery date within one."""
    left, right, values = (cells.block([at]) for at in (times, column, column + 1))
    rows = matches(left, ".*[0-9].*") | matches(right, ".*[0-9].*")
    if left.filter(rows).equals(right.filter(rows)):
        return False
    ends = [np.flatnonzero(~is_empty(own) & rows).max(initial=0) for own in (left, right, values)]
    return is_apart or ends[0] != ends[1] == ends[2] or _same_heading(cells, times, column)


def _runs_across(cells: Cells) -> bool:
    return any(heads_times(cells, row) for row in range(min(len(cells), 2 * _HEAD_ROWS)))
