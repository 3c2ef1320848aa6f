"""The tables of a file: its blocks and sheets, joined where they continue one series, and which one is meant."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.errors import InputError
from engine.reading.column_names import deduplicate, normalise_text
from engine.reading.files.containers import Sheet, Source, open_sheets
from engine.reading.joining import are_disjoint, dated_by_titles, stacked, without_times
from engine.reading.options import BY_LINE, SECTION, ChoiceError, ReadOptions
from engine.reading.parsing import Table, parse
from engine.reading.records import Log, Records
from engine.reading.tables.blocks import Block, split_blocks, title_of
from engine.reading.tables.layout import find_records
from engine.reading.tables.wide import GRID_NOTE
from engine.wording import NO_NUMBERS, counted, listed


class _Part(NamedTuple):
    """A block reduced to records."""

    block: Block
    records: Records
    log: Log

    @property
    def kind(self) -> tuple[int, tuple[str, ...]]:
        """The same for parts that could continue each other."""
        return self.records.labels_only, tuple(map(without_times, self.records.names))


def find_tables(source: Source, options: ReadOptions) -> tuple[list[Table], tuple[str, ...]]:
    """The tables of the first sheet that has regular dates, or else of the longest, and the names of all sheets."""
    longest: tuple[list[Table], Sheet] | None = None
    refusal, question, asked_of = None, None, 0
    opened: list[Sheet] = []
    for sheet in (unopened := iter(open_sheets(source, options))):
        opened.append(sheet)
        try:
            tables = _sheet_tables(sheet, options)
        except ChoiceError as error:
            question, asked_of = question or error, asked_of or len(sheet.cells)
            continue
        except InputError as error:
            refusal = refusal or error
            continue
        if len(sheet.cells) < 3 * asked_of:  # only a far longer sheet shows that the question was about a cover
            continue
        is_regular = any(table.is_regular for table in tables)
        if is_regular or longest is None or _length(tables) > _length(longest[0]):
            longest = tables, sheet
        if is_regular:
            break
    if longest is None or _length(longest[0]) < asked_of:
        raise question or refusal or InputError(NO_NUMBERS)
    tables, sheet = longest
    if len(sheet.siblings) > 1:
        for table in tables:
            table.log.notes.insert(0, f"sheet '{sheet.settled['sheet']}'")
        if options.sheet is None and options.blocks is not False and len(tables) == 1:
            tables = [_with_other_sheets(tables[0], sheet, opened, unopened, options)]
    return tables, sheet.siblings


def _length(tables: list[Table]) -> int:
    return max(len(table.parsed.records) for table in tables)


def _with_other_sheets(
    table: Table, sheet: Sheet, opened: list[Sheet], unopened: Iterator[Sheet], options: ReadOptions
) -> Table:
    """Sheets whose names differ only by a time or a number are joined, if each covers times of its own."""
    stem = without_times(sheet.settled["sheet"])
    names = [name for name in sheet.siblings if without_times(name) == stem]
    if len(names) < 2:
        return table
    parts, alike = [], replace(options, shape=table.log.settled["shape"])
    for other in (*opened, *unopened):
        if (name := other.settled["sheet"]) in names:
            with suppress(InputError):
                parts.append(_part(Block(other.cells, name), other, alike))
    kind = next((part.kind for part in parts if part.block.cells is sheet.cells), None)
    parts = [part for part in parts if part.kind == kind]
    joined = _joined(parts, options, "sheet") if len(parts) > 1 else None
    if joined:
        joined.log.settled["sheet"] = None
    taken = [part.block.title for part in parts] if joined else [sheet.settled["sheet"]]
    if left := [name for name in names if name not in taken and re.search(r"(19|20)\d\d", name)]:
        (joined or table).log.warnings.append(
            f"Left out {counted(len(left), 'sheet')}, {listed(left)}, since the columns differ or the times overlap. "
            "If they continue the series, put them in one table."
        )
    return joined or table


def _sheet_tables(sheet: Sheet, options: ReadOptions) -> list[Table]:
    """The sheet as its blocks, unless it accounts for more values as a whole."""
    whole = Block(sheet.cells, title_of(sheet.cells))
    section = dict(options.where).get(SECTION, "")
    if options.has_section_by_line and options.shape in (None, "across") and (pieces := _grid_pieces(sheet, options)):
        return pieces
    is_whole = options.blocks is False or options.shape == "wrapped" or options.has_section_by_line
    if is_whole or len(blocks := split_blocks(sheet.cells)) == 1:
        return [_table(_part(whole, sheet, options), options)]
    kinds: dict[object, list[_Part]] = {}
    for block in blocks:
        with suppress(InputError):
            part = _part(block, sheet, options)
            kinds.setdefault(part.kind, []).append(part)
    tables, questions, unread = [], [], len(blocks)
    for parts in kinds.values():
        if len(parts) > 1 and (joined := _joined(parts, options, "block")):
            tables.append(joined)
            unread -= len(parts)
            continue
        for part in parts:
            try:
                tables.append(_table(part, options))
                unread -= 1
            except ChoiceError as question:
                questions.append((len(part.records), question))
            except InputError:
                continue
    tables = _titled(sorted(tables, key=lambda table: table.corner))
    if any(_is_titled(table, section) for table in tables):
        return tables
    if asked := [question for length, question in questions if not tables or 2 * length >= _length(tables)]:
        raise asked[0]
    if not tables:
        return [_table(_part(whole, sheet, options), options)]
    if unread and options.date_columns is None:
        with suppress(InputError):
            if (table := _table(_part(whole, sheet, options), options)).merit >= sum(own.merit for own in tables):
                return [table]
    if len(tables) == 1 and options.date_columns is None:  # so that what could not be read counts as unused
        return [replace(tables[0], numbers_in_file=sheet.cells.number_count)]
    return tables


def _grid_pieces(sheet: Sheet, options: ReadOptions) -> list[Table]:
    """A grid in pieces with headings of their own, each titled by its line. One header would misdate the later ones."""
    with suppress(InputError):
        parts = [_part(block, sheet, options) for block in split_blocks(sheet.cells)]
        if all(GRID_NOTE in part.log.notes for part in parts):
            headings = {part.records.columns[part.records.labels_only - 1][0].as_py() for part in parts}
            titles = [f"{BY_LINE}{part.records.lines[0]}" for part in parts]
            if len(headings) > 1 and dict(options.where)[SECTION] in titles:
                tables = (_table(part, replace(options, date_columns=part.records.names[-3:-1])) for part in parts)
                return [replace(table, title=title) for table, title in zip(tables, titles, strict=True)]
    return []


def _part(block: Block, sheet: Sheet, options: ReadOptions) -> _Part:
    log = Log(settled=dict(sheet.settled))
    if options.header_row and block.cells is not sheet.cells and options.header_row not in block.cells.lines:
        options = replace(options, header_row=None)
    records = find_records(block.cells, options, log)
    if block.band is not None and not records.labels_only:
        header = replace(records.header, offset=block.offset)
        with suppress(InputError):  # the names that the columns have when the rows are read as one table
            names = find_records(block.band, replace(options, shape="columns"), Log()).names
            header = replace(header, former=names[block.offset :][: len(header.names)])
        records = replace(records, header=header)
    return _Part(block, replace(records, title=block.title), log)


def _table(part: _Part, options: ReadOptions) -> Table:
    table = parse(part.block.cells, part.records, options, part.log.copy())
    return replace(table, title=part.block.title, corner=(int(part.block.cells.lines[0]), part.block.offset))


def _joined(parts: list[_Part], options: ReadOptions, noun: str) -> Table | None:
    """One table, if no two parts share a time, and their titles differ by no more than a time or a number."""
    titles, first = [part.block.title for part in parts], parts[0]
    if len({without_times(title) for title in titles} - {""}) > 1:
        return None
    owners = np.repeat(np.arange(len(parts)), [len(part.records) for part in parts])
    records = stacked([part.records for part in parts])
    for own in filter(None, (records, dated_by_titles(records, owners, titles))):
        try:
            table = _table(first._replace(records=own), options)
        except ChoiceError:
            if noun == "block":
                raise
            return None
        except InputError:
            continue
        if are_disjoint(table.parsed, owners, may_interleave=GRID_NOTE in first.log.notes):
            table.log.notes.insert(0, f"joined {counted(len(parts), noun)}")
            table.log.settled["header_row"] = options.header_row
            if own is not records:  # the year is no column of the file
                table.log.settled["date_columns"] = None
            table.log.problems += [problem for part in parts[1:] for problem in part.log.problems]
            return replace(table, is_part=True, numbers_in_file=sum(part.block.cells.number_count for part in parts))
    return None


def _titled(tables: list[Table]) -> list[Table]:
    """A table that has no title goes by the names of its first series."""
    titles = []
    for table in tables:
        records = table.parsed.records
        names = (
            table.ids[0].texts
            if records.labels_only and table.ids
            else [records.names[at] for at in table.parsed.numbers]
        )
        titles.append(table.title or ", ".join([*names[:2], *(["…"] if len(names) > 2 else [])]))
    return [replace(table, title=title, is_part=True) for table, title in zip(tables, deduplicate(titles), strict=True)]


def _is_titled(table: Table, title: str) -> bool:
    """A title that opens the first of a table's own sections, or a label in a column of that name, is not its own."""
    is_within = table.has_label(title) or SECTION in table.parsed.records.names
    return bool(title) and normalise_text(table.title) == normalise_text(title) and not is_within


def narrow(tables: list[Table], options: ReadOptions, column: str | int | None) -> tuple[list[Table], ReadOptions]:
    """The tables that have what is asked for, and the options that are left to apply within them."""
    section = dict(options.where).get(SECTION, "")
    if titled := [table for table in tables if _is_titled(table, section)]:
        return titled, replace(options, where=tuple(pair for pair in options.where if pair[0] != SECTION))
    if len(tables) == 1:
        return tables, options
    if section and not any(table.has_label(section) for table in tables):
        raise InputError(f"No table is titled '{section}'. Choose from {listed([table.title for table in tables])}.")
    for name in (*(() if column is None else [column]), *(options.date_columns or ()), *dict(options.where).values()):
        tables = _holding(tables, name) or tables
    if options.header_row:
        tables = [table for table in tables if table.log.settled["header_row"] == options.header_row] or tables
    return [table for table in tables if table.has_frequency(options.frequency)] or tables, options


def _holding(tables: list[Table], name: str | int) -> list[Table]:
    """The tables with a column or a row of this name. Where there are both kinds, the kind that comes first."""
    if renamed := [table for table in tables if name in table.parsed.records.header.former]:
        return renamed
    found = [table for table in tables if table.parsed.records.header.holds(name) or table.has_label(str(name))]
    return [table for table in found if table.log.settled["shape"] == found[0].log.settled["shape"]]


def likeliest(tables: list[Table], options: ReadOptions) -> Table:
    """The table with the most times. Asks which is meant if another of its frequency is half as long or more."""
    timed = [table for table in tables if table.parsed.times.columns] or tables
    best = max(timed, key=lambda table: table.length)
    span = best.parsed.times.span
    if sum(table.parsed.times.span == span and 2 * table.length > best.length for table in timed) > 1:
        choices = {(*options.where, (SECTION, table.title)): table.title for table in tables}
        raise ChoiceError(
            f"The sheet holds {len(tables):,} tables, one under another or side by side.", "where", choices
        )
    return best
