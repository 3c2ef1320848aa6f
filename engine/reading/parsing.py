"""From a file to records with times and numbers: the part of reading that all of its series share."""

import re
from dataclasses import replace

import numpy as np

from engine.errors import InputError
from engine.reading.assembly import Parsed
from engine.reading.cells import Cells, factorise, matches
from engine.reading.files.containers import Sheet, Source, open_sheets
from engine.reading.options import ChoiceError, ReadOptions
from engine.reading.records import Log, Records
from engine.reading.tables.layout import find_records
from engine.reading.tables.long import Labels, find_ids
from engine.reading.tables.side_by_side import own_columns
from engine.reading.tables.wrapped import is_wrapped, unwrapped
from engine.reading.times.numeric_times import row_order
from engine.reading.times.time_columns import find_times
from engine.reading.times.timestamps import Times
from engine.reading.values.numbers import Numbers, guess_decimals, read_numbers
from engine.wording import NO_NUMBERS, counted

_TOTALS = r"(?i:(?:grand |sub)?totals?|sum|summe|gesamt|insgesamt|totale?|average|mean|avg):?"
_BOOLEAN_WORDS = {"true", "false", "yes", "no"}


def parse(source: Source, options: ReadOptions) -> tuple[Parsed, list[Labels], Log, tuple[str, ...]]:
    """The records, their id columns, the log and the sheets. The first sheet with regular dates is taken."""
    longest, refusal, question, asked_of = None, None, None, 0
    for sheet in open_sheets(source, options):
        try:
            parsed, ids, log = _parse_sheet(sheet, options)
        except ChoiceError as error:
            question, asked_of = question or error, asked_of or len(sheet.cells)
            continue
        except InputError as error:
            refusal = refusal or error
            continue
        if len(sheet.cells) < 3 * asked_of:  # only a far longer sheet shows that the question was about a cover
            continue
        if len(sheet.siblings) > 1:
            log.notes.insert(0, f"sheet '{sheet.settled['sheet']}'")
        _, even, _, _, count = parsed.times.regularity
        if parsed.times.dated and count > 2 and even >= 0.6:
            return parsed, ids, log, sheet.siblings
        if longest is None or len(parsed.records) > len(longest[0].records):
            longest = parsed, ids, log, sheet.siblings
    if longest is None or len(longest[0].records) < asked_of:
        raise question or refusal or InputError(NO_NUMBERS)
    return longest


def _parse_sheet(sheet: Sheet, options: ReadOptions) -> tuple[Parsed, list[Labels], Log]:
    log = Log(settled=dict(sheet.settled))
    records = find_records(sheet.cells, options, log)
    times = row_order(len(records)) if options.shape == "wrapped" else find_times(records, options)
    may_be_wrapped = options.shape is None and not options.date_columns
    if options.shape == "wrapped" or (may_be_wrapped and is_wrapped(records, times, _heading(sheet.cells, log), log)):
        records = unwrapped(records, log)
        times = row_order(len(records))
    ids = find_ids(records, times, options) if times.columns or options.id_columns else []
    if not times.dated and not ids and times.regularity.distinct < 0.9 * times.valid.sum():
        times = replace(times, values=np.arange(len(records)))  # a cycle, such as months without their years
    taken = {*times.columns, *(records.names.index(labels.name) for labels in ids if labels.name in records.names)}
    span = own_columns(records, times, options)
    if len(span) < len(records.columns):
        log.notes.append("left out the tables beside this one")
    columns = [column for column in span[records.labels_only :] if column not in taken]
    numbers = _read_values(records, times, columns, options, log)
    if not times.dated:
        times = replace(times, valid=times.valid & _rows_of_data(records, numbers))
    log.notes += times.notes
    log.settled |= times.settled
    log.settled["date_columns"] = tuple(records.names[column] for column in times.columns)
    log.settled["id_columns"] = tuple(labels.name for labels in ids)
    _report_untimed(records, times, numbers, log)
    texts = tuple(column for column in columns if column not in numbers and not records.numeric[column])
    return Parsed(records, times, numbers, texts), ids, log


def _heading(cells: Cells, log: Log) -> list[str]:
    """The filled cells of the line that was taken for the header."""
    rows = np.flatnonzero(cells.lines == log.settled["header_row"]).tolist()
    return [text for row in rows for text in cells.row(row) if text]


def _read_values(
    records: Records, times: Times, columns: list[int], options: ReadOptions, log: Log
) -> dict[int, Numbers]:
    truths = [
        at for at in columns if records.samples[at] and {t.lower() for t in records.samples[at]} <= _BOOLEAN_WORDS
    ]
    cells = {at: records.columns[at] for at in columns if records.numeric[at] or at in truths}
    if not cells:
        raise InputError(NO_NUMBERS)
    if decimal := options.decimal or log.settled.get("decimal"):
        marks = [decimal] * len(cells)
    else:
        dotted = any(re.match(r"\d\d?\.\d\d?\.\d", text) for at in times.columns for text in records.samples[at][:5])
        is_american = times.settled.get("date_order") == "mdy"
        marks = guess_decimals(list(cells.values()), "," if is_american else log.settled.get("delimiter"), dotted)
    log.settled["decimal"] = max(".,", key=marks.count)
    if "," in marks:
        log.notes.append("decimal comma")
    numbers = {}
    for (column, own), mark in zip(cells.items(), marks, strict=True):
        found = read_numbers(own, mark)
        if options.missing_codes:
            found = _without_codes(found, records, column, options.missing_codes, mark)
        if not np.isnan(found.values[times.valid]).all():
            numbers[column] = found
    if not numbers:
        raise InputError(NO_NUMBERS)
    return numbers


def _without_codes(numbers: Numbers, records: Records, column: int, missing: tuple[str, ...], mark: str) -> Numbers:
    codes, texts = factorise(records.columns[column])
    is_code = np.array([text in missing for text in texts])[codes]
    figures = [code.replace(",", ".") if mark == "," else code for code in missing]
    is_code |= np.isin(numbers.values, [float(code) for code in figures if re.fullmatch(r"-?[0-9]+\.?[0-9]*", code)])
    return Numbers(np.where(is_code, np.nan, numbers.values), numbers.unread & ~is_code, numbers.bounded & ~is_code)


def _rows_of_data(records: Records, numbers: dict[int, Numbers]) -> np.ndarray:
    """Without dates to go by: the rows up to the last number, less totals and repeated headers."""
    has_number = np.any([~np.isnan(own.values) for own in numbers.values()], axis=0)
    rows = np.maximum.accumulate(has_number[::-1])[::-1]
    if records.labels_only:
        return rows
    for column, cells in enumerate(records.columns[:3]):
        rows &= ~matches(cells, _TOTALS)
        if column in numbers and records.named[column]:
            rows &= (cells.to_numpy(zero_copy_only=False) != records.names[column]) | has_number
    return rows


def _report_untimed(records: Records, times: Times, numbers: dict[int, Numbers], log: Log) -> None:
    if not times.valid.any():
        raise InputError(NO_NUMBERS)
    untimed = np.flatnonzero(~times.valid)
    has_number = np.any([~np.isnan(own.values[untimed]) for own in numbers.values()], axis=0)
    if records.labels_only:  # a grid has empty cells for days that do not exist, such as 30 February
        partly_timed = np.isin(records.lines[untimed], records.lines[times.valid])
        untimed, has_number = untimed[has_number | ~partly_timed], has_number[has_number | ~partly_timed]
    is_footnote = (untimed > np.flatnonzero(times.valid)[-1]) & ~has_number
    for rows, verb, noun, reason in (
        (untimed[is_footnote], "skipped", "footnote", "below the table"),
        (untimed[~is_footnote], "dropped", "row", "no readable date" if times.dated else "not an observation"),
    ):
        if len(rows):
            records.report_rows(log, rows, reason)
            count = counted(len(np.unique(records.lines[rows])), noun)
            log.notes.append(f"{verb} {count}" + (f" with {reason}" if noun == "row" and times.dated else ""))
