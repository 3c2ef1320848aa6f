"""Where the table lies among the cells: its first row, and the names above it."""

import re
from dataclasses import replace
from enum import IntEnum
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import IntArray
from engine.errors import InputError
from engine.reading.cells import Cells, factorise, is_empty, matches, sample_positions, strings
from engine.reading.column_names import TIME_ROLES, ColumnNames, deduplicate, normalise_text, role
from engine.reading.options import ReadOptions
from engine.reading.records import Log, Records
from engine.reading.tables.wide import melt_if_wide
from engine.reading.times.dates import is_bare_part, is_date
from engine.reading.values.numbers import is_missing, is_number
from engine.wording import NO_NUMBERS, counted

_HEAD_ROWS = 2_000
_PROFILE_CELLS = 6_000
_HEADER_ROWS = 40
_HEADER_LABELS = ("", "title", "name", "series", "series name", "variable")


class Kind(IntEnum):
    BLANK = 0
    GAP = 1
    TEXT = 2
    NUMBER = 3
    DATE = 4


def find_records(cells: Cells, options: ReadOptions, log: Log) -> Records:
    """The table's rows under their names, with time running down."""
    if not len(cells) or not cells.width:
        raise InputError(NO_NUMBERS)
    if options.shape in (None, "across") and (melted := melt_if_wide(cells, options, log)):
        return melted
    header_row = log.settled.get("header_row", options.header_row)
    blank = cells.blank_rows()
    below = cells.lines > (header_row or 0)
    candidates = np.flatnonzero(~blank & ~cells.comments & below)
    start, used = _first_data_row(cells, candidates)
    kept = (np.arange(len(cells)) >= start) & ~cells.comments
    if len(used) > 1 or _is_spacing(blank[start:]) or cells.take(kept).width > 1:
        kept &= ~blank
    elif empty := int((kept & blank).sum()):
        log.notes.append(f"took {counted(empty, 'empty line')} as missing")
    body = cells.take(kept)
    if header_row is None:
        block = _header_block(cells, start, used)
    else:
        block = np.flatnonzero(cells.lines == header_row).tolist()
    header, named, main = _names(cells, block, body, used)
    log.settled |= {"shape": "columns", "header_row": 0 if main is None else int(cells.lines[main])}
    header_rows = 0 if main is None else 1
    if titles := int((~blank[:start]).sum()) - header_rows:
        log.notes.append(f"skipped {counted(titles, 'title row')}")
    comments = np.flatnonzero(cells.comments[start:]) + start
    log.report(cells.lines[comments], "", lambda at: cells.row_text(comments[at]), "a comment")
    records = Records([body.block([column]) for column in range(len(named))], header, named, body.lines)
    if log.settled.get("delimiter") == "," and main is not None:
        return _rejoin_split_numbers(
            records, max(int(cells.lengths[main]), int(np.flatnonzero(named).max(initial=0)) + 1), log
        )
    return records


@lru_cache(maxsize=4096)
def _kind(text: str) -> Kind:
    if is_missing(text):
        return Kind.GAP if text else Kind.BLANK
    return Kind.NUMBER if is_number(text) else Kind.DATE if is_date(text) or is_bare_part(text) else Kind.TEXT


def _kinds(cells: Cells, rows: IntArray, columns: list[int]) -> IntArray:
    codes, texts = factorise(cells.take(rows).block(columns))
    return np.array([_kind(text[:100]) for text in texts], np.int64)[codes].reshape(len(rows), len(columns))


def _first_data_row(cells: Cells, rows: IntArray) -> tuple[int, list[int]]:
    """The first row that is like the bulk of the table, and the columns that hold its dates and numbers."""
    sample = rows[sample_positions(len(rows), min(300, max(12, _PROFILE_CELLS // cells.width)))]
    kinds = _kinds(cells, sample, list(range(cells.width)))
    figures = (kinds >= Kind.NUMBER).sum(axis=1)
    enough = 2 if 10 * (figures >= 2).sum() > (figures >= 1).sum() else 1
    typical = kinds[figures >= enough]
    filled = (typical >= Kind.NUMBER).sum(axis=0)
    used = np.flatnonzero((filled > (typical == Kind.TEXT).sum(axis=0)) & (4 * filled > filled.max(initial=0))).tolist()
    if not used:
        raise InputError(NO_NUMBERS)
    if len(used) == 1:  # the values may be few and far between
        used = np.flatnonzero(filled > (typical == Kind.TEXT).sum(axis=0)).tolist()
    dated = 2 * (typical == Kind.DATE).sum(axis=0) > len(typical)
    watched = sorted(used, key=lambda column: (not dated[column], -filled[column] // max(1, len(typical) // 4)))[:30]
    watched = watched if dated.any() else sorted(watched)
    head = rows[: min(_HEAD_ROWS, len(rows))]
    for size in (60, _HEAD_ROWS):
        first = _start(_kinds(cells, head[:size], watched), min(enough, len(used)), bool(dated.any()))
        if first is not None and first < size - 20:
            break
    if first is None:
        return int(rows[0]), used
    # A short line of figures over a wide table, such as its first and last years, is a title.
    while first + 1 < len(head) and 3 * cells.lengths[head[first]] <= np.median(cells.lengths[sample]) > 6:
        first += 1
    return int(head[first]), used


def _start(kinds: IntArray, enough: int, dated: bool) -> int | None:
    """The first full row of data, moved up over rows with gaps. The first column is the likeliest date."""
    figures, texts = (kinds >= Kind.NUMBER).sum(axis=1), (kinds == Kind.TEXT).sum(axis=1)
    keyed = kinds[:, 0] >= Kind.NUMBER
    partial = (keyed & (texts <= figures)) | ((texts == 0) & (not dated))
    full = keyed & (figures >= enough) & (texts < figures)
    if not full.any():
        return int(np.argmax(keyed)) if keyed.any() else None
    first = int(np.argmax(full))
    # A line or two of figures above a complete header belong to the preamble.
    headers = np.flatnonzero(texts == kinds.shape[1])
    for header in headers[headers > first]:
        above, under = full[first:header].sum(), full[header:].sum()
        if above <= 2 < under and (first == 0 or kinds.shape[1] > 1):
            first = int(header + np.argmax(full[header:]))
            if kinds.shape[1] == 1:
                break
    while first and partial[first - 1] and (keyed[first - 1] or not figures[first - 1] or first > 1):
        first -= 1
    return first


def _is_spacing(blank: np.ndarray) -> bool:
    """Whether the empty lines in a single column come at even intervals, and so are not gaps."""
    places = np.flatnonzero(blank[1:] & ~blank[:-1])
    return len(places) > 2 and len(set(np.diff(places))) == 1


def _header_block(cells: Cells, start: int, used: list[int]) -> list[int]:
    """The rows just above the data that say something about its columns."""
    block: list[int] = []
    values = used[1:] or used
    for row in range(start - 1, max(-1, start - 1 - _HEADER_ROWS), -1):
        texts = cells.row(row, cells.width)
        if not any(texts) and block and not _is_metadata(cells, block, used):
            break
        columns = values if block else [*values, used[0]]
        if any(re.search(r"[\w%$€£]", texts[column]) for column in columns):
            if cells.comments[row] and (len(block) >= 2 or cells.lengths[row] > 2 * len(used) + 2):
                break
            block.append(row)
    return block[::-1]


def _is_metadata(cells: Cells, block: list[int], used: list[int]) -> bool:
    """Whether these rows are labelled facts about each column, which may go on above an empty line."""
    rows = [cells.row(row, cells.width) for row in block]
    return len(rows) >= 3 and used[0] == 0 and all(texts[0] and texts[used[-1]] for texts in rows)


def _names(cells: Cells, block: list[int], body: Cells, used: list[int]) -> tuple[ColumnNames, list[bool], int | None]:
    """The columns' names, whether the file gives each, and the row that gives most of them."""
    width = max(body.width, used[-1] + 1)
    rows = {row: [" ".join(text.split()).rstrip(",") for text in cells.row(row, width)[:width]] for row in block}
    if not rows:
        return ColumnNames(tuple(f"column {place + 1}" for place in range(width))), [False] * width, None
    for row, texts in rows.items():
        if cells.lengths[row] == width - 1 and _has_row_names(texts, body):
            rows[row] = ["", *texts[:-1]]
    main = max(rows, key=lambda row: (*_header_score(rows[row], used), -row if rows[row][0] == "" else row))
    names = list(rows[main])
    others = [texts for row, texts in rows.items() if row != main and _kind(texts[used[-1]][:100]) != Kind.DATE]
    for column in range(width):
        if timely := [texts[column] for texts in others if role(texts[column]) in TIME_ROLES]:
            names[column] = timely[-1] if column == used[0] and not role(names[column]) else names[column]
    for row in sorted(set(rows) - {main}, key=lambda row: abs(row - main))[:2]:
        names = _disambiguate(names, rows[row], used, above=row < main)
    aliases = tuple(tuple(filter(None, (texts[column] for texts in rows.values()))) for column in range(width))
    header = ColumnNames(deduplicate(name or f"column {place + 1}" for place, name in enumerate(names)), aliases)
    return header, [bool(name) for name in names], main


def _has_row_names(header: list[str], body: Cells) -> bool:
    """Whether a header that is one short lacks its first name, as R writes tables."""
    if role(header[0]) in TIME_ROLES and not is_date(body.row(0, 2)[1]) and not re.match(r"\d{4}", body.row(0, 2)[1]):
        return False
    last = body.take(slice(0, 50)).block([len(header) - 1])
    firsts = body.take(slice(0, 2)).block([0]).to_pylist()
    return not is_empty(last).any() and (role(header[0]) not in TIME_ROLES or firsts == ["1", "2"])


def _header_score(texts: list[str], used: list[int]) -> tuple[int, bool, bool, bool]:
    values = [texts[column] for column in used[1:] or used]
    words = {text for text in values if re.search(r"\w", text)}
    is_plain = all(_kind(text[:100]) < Kind.NUMBER and text[0] not in "([" for text in words)
    has_time = any(role(text) in TIME_ROLES for text in texts[: used[0] + 1])
    has_time &= not any(is_date(text) and not is_number(text) for text in words)
    return len(words), has_time, is_plain, normalise_text(texts[0]) in _HEADER_LABELS


def _disambiguate(names: list[str], other: list[str], used: list[int], above: bool) -> list[str]:
    """Fill empty names from another header row, and join that row's to names that are not enough alone."""
    given = [names[column] for column in used if names[column]]
    repeats = len(set(given)) < len(given)
    joined, group = [], ""
    for name, text in zip(names, other, strict=True):
        group = text or group
        if name and repeats and group and name != group and role(name) not in TIME_ROLES:
            name = f"{group} {name}" if above else f"{name} {group}"
        joined.append(name or (text if re.search(r"\w", text) else ""))
    return joined


def _rejoin_split_numbers(records: Records, width: int, log: Log) -> Records:
    """Mend rows that run past the header because a number's own comma, unquoted, split it."""
    if not 0 < width < len(records.columns):
        return records
    *columns, last = records.columns[:width]
    torn = matches(records.columns[width], r"[0-9]+(\.[0-9]+)?")
    if not torn.any():
        return records
    if sum(records.numeric[1:width]) > 1:
        reason = "more cells than the header has names: put quotes round numbers that hold commas"
        if torn.all():
            return records
        if torn.mean() > 0.5:
            raise InputError(f"Line {records.lines[np.argmax(torn)]:,} and most others have {reason}.")
        records.report_rows(log, np.flatnonzero(torn), reason)
        log.notes.append(f"dropped {counted(int(torn.sum()), 'row')} with too many cells")
        return replace(records, columns=[cells.filter(~torn) for cells in records.columns], lines=records.lines[~torn])
    whole = pc.utf8_rtrim(pc.binary_join_element_wise(last, *records.columns[width:], ","), ",")
    torn &= matches(last, r"[^.]*[0-9]|.*\.[0-9]{3}")
    if not torn.any():
        return records
    log.notes.append("joined numbers split by their own commas")
    columns.append(pc.if_else(pa.array(torn), whole, last))
    return replace(records, columns=columns + [strings([""] * len(records))] * (len(records.columns) - width))
