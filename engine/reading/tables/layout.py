"""Where the table lies among the cells: its first row, and the names above it."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import IntArray
from engine.errors import InputError
from engine.reading.cells import Cells, matches, sample_positions, strings
from engine.reading.options import ReadOptions
from engine.reading.records import Log, Records
from engine.reading.tables.cell_kinds import Kind, cell_kinds
from engine.reading.tables.header import column_names, header_rows
from engine.reading.tables.wide import melt_if_wide
from engine.wording import NO_NUMBERS, counted

_HEAD_ROWS = 2_000
_PROFILE_CELLS = 6_000
_SUBTOTAL = r"(?i:[12][0-9]{3} total|total [12][0-9]{3})"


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
        block = header_rows(cells, start, used)
    else:
        block = np.flatnonzero(cells.lines == header_row).tolist()
    header, named, main = column_names(cells, block, body, used)
    log.settled |= {"shape": "columns", "header_row": 0 if main is None else int(cells.lines[main])}
    if len(block) > 1 and main is not None and column_names(cells, [main], body, used)[0].names != header.names:
        log.settled["header_row"] = None  # no single row gives these names
    if titles := int((~blank[:start]).sum()) - (main is not None):
        log.notes.append(f"skipped {counted(titles, 'title row')}")
    comments = np.flatnonzero(cells.comments[start:]) + start
    log.report(cells.lines[comments], "", lambda at: cells.row_text(comments[at]), "a comment")
    records = Records([body.block([column]) for column in range(len(named))], header, named, body.lines)
    records = _without_subtotals(records, log)
    if log.settled.get("delimiter") == "," and main is not None:
        return _rejoin_split_numbers(
            records, max(int(cells.lengths[main]), int(np.flatnonzero(named).max(initial=0)) + 1), log
        )
    return records


def _first_data_row(cells: Cells, rows: IntArray) -> tuple[int, list[int]]:
    """The first row that is like the bulk of the table, and the columns that hold its dates and numbers."""
    sample = rows[sample_positions(len(rows), min(300, max(12, _PROFILE_CELLS // cells.width)))]
    kinds = cell_kinds(cells, sample, list(range(cells.width)))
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
        first = _start(cell_kinds(cells, head[:size], watched), min(enough, len(used)), bool(dated.any()))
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
        if above <= 2 < under and (first == 0 or kinds.shape[1] > 1 or texts[header:][:3].all()):
            first = int(header + np.argmax(full[header:]))
            if kinds.shape[1] == 1:
                break
    while first and partial[first - 1] and (keyed[first - 1] or not figures[first - 1] or first > 1):
        first -= 1
    # The dates may start later than the values do.
    undated = int(np.cumprod(((texts == 0) & (figures >= enough))[:first][::-1]).sum())
    return first - undated if undated >= 3 else first


def _without_subtotals(records: Records, log: Log) -> Records:
    """A pivot table puts the likes of "2020 Total" among its years."""
    if not any(re.fullmatch(_SUBTOTAL, text) for text in records.samples[0]):
        return records
    return records.without(matches(records.columns[0], _SUBTOTAL), log, "a subtotal", "of subtotals")


def _is_spacing(blank: np.ndarray) -> bool:
    """Whether the empty lines in a single column come at even intervals, and so are not gaps."""
    places = np.flatnonzero(blank[1:] & ~blank[:-1])
    return len(places) > 2 and len(set(np.diff(places))) == 1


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
        return records.without(torn, log, reason, "with too many cells")
    whole = pc.utf8_rtrim(pc.binary_join_element_wise(last, *records.columns[width:], ","), ",")
    torn &= matches(last, r"[^.]*[0-9]|.*\.[0-9]{3}")
    if not torn.any():
        return records
    log.notes.append("joined numbers split by their own commas")
    columns.append(pc.if_else(pa.array(torn), whole, last))
    return replace(records, columns=columns + [strings([""] * len(records))] * (len(records.columns) - width))
