"""From a block's records to a table with times and numbers: the part of reading that all of its series share."""

import re
from dataclasses import dataclass, replace

import numpy as np

from engine.errors import InputError
from engine.reading.assembly import Parsed
from engine.reading.cells import Cells, factorise, matches
from engine.reading.column_names import normalise_text
from engine.reading.options import ReadOptions
from engine.reading.records import Log, Records
from engine.reading.tables.long import Labels, find_ids, placed_regularly
from engine.reading.tables.wrapped import is_wrapped, printed_times, unwrapped
from engine.reading.times.grid import named_grid, span_of
from engine.reading.times.numeric_times import row_order
from engine.reading.times.time_columns import find_times
from engine.reading.times.timestamps import Times
from engine.reading.values.numbers import Numbers, guess_decimals, read_numbers
from engine.wording import NO_NUMBERS, counted

_TOTALS = r"(?i:(?:grand |sub)?totals?|sum|summe|gesamt|insgesamt|totale?|average|mean|avg):?"
_BOOLEAN_WORDS = {"true", "false", "yes", "no"}
_CLEAR_LEAD = 1.15  # what a less likely column of times needs over the likeliest


@dataclass(frozen=True)
class Table:
    """One whole reading of a block, or of several that continue each other."""

    parsed: Parsed
    ids: list[Labels]
    log: Log
    numbers_in_file: int
    ignores_dates: bool
    title: str = ""
    is_part: bool = False  # whether it comes from anything but one whole sheet
    corner: tuple[int, int] = (0, 0)  # its first line, and the columns to its left

    @property
    def length(self) -> int:
        return self.parsed.times.regularity.distinct

    @property
    def is_regular(self) -> bool:
        return self.parsed.times.dated and self.length > 2 and self.parsed.times.regularity.even >= 0.6

    @property
    def numbers_used(self) -> int:
        """The values, and the numbers that date or label them."""
        records, valid = self.parsed.records, self.parsed.times.valid
        values = sum(np.count_nonzero(valid & ~np.isnan(own.values)) for own in self.parsed.numbers.values())
        keys = {*self.parsed.times.columns, *range(records.labels_only)}
        keys |= {records.names.index(own.name) for own in self.ids if own.name in records.names}
        labels = sum(records.numeric[at] for at in keys)
        return int(values + labels * (len(np.unique(records.lines[valid])) if records.labels_only else valid.sum()))

    @property
    def merit(self) -> float:
        """For choosing between whole readings: more cells accounted for, on a more regular grid."""
        return self.numbers_used * (1 + self.parsed.times.dated * self.parsed.times.regularity.even)

    def has_label(self, label: str) -> bool:
        records = self.parsed.records
        texts = [own.texts for own in self.ids] + records.samples[: max(0, records.labels_only - 1)]
        return any(normalise_text(label) in map(normalise_text, own) for own in texts)

    def has_frequency(self, frequency: str | None) -> bool:
        return bool(frequency and self.parsed.times.dated and self.parsed.times.span == span_of(named_grid(frequency)))


def parse(cells: Cells, records: Records, options: ReadOptions, log: Log) -> Table:
    """Read the times, ids and values of records that came from these cells."""
    printed = None if options.date_columns == () else printed_times(cells, log)
    found = [row_order(len(records))] if options.shape == "wrapped" else find_times(records, options)
    may_be_wrapped = options.shape is None and not options.date_columns
    if printed:
        records, times = printed
        found = [times]
    elif options.shape == "wrapped" or (may_be_wrapped and is_wrapped(records, found[0], _heading(cells, log), log)):
        records = unwrapped(records, log)
        found = [row_order(len(records))]
    times, ids = _best_times(records, found, options)
    if not times.dated and not ids and times.regularity.distinct < 0.9 * times.valid.sum():
        times = replace(times, values=np.arange(len(records)))  # a cycle, such as months without their years
    taken = {*times.columns, *(records.names.index(labels.name) for labels in ids if labels.name in records.names)}
    columns = [column for column in range(records.labels_only, len(records.columns)) if column not in taken]
    numbers = _read_values(records, times, columns, options, log)
    if not times.dated:
        times = replace(times, valid=times.valid & _rows_of_data(records, numbers))
    log.notes += times.notes
    log.settled |= times.settled
    log.settled["date_columns"] = None if printed else tuple(records.names[column] for column in times.columns)
    log.settled["id_columns"] = tuple(labels.name for labels in ids)
    _report_untimed(records, times, numbers, log)
    texts = tuple(column for column in columns if column not in numbers and not records.numeric[column])
    return Table(Parsed(records, times, numbers, texts), ids, log, cells.number_count, options.date_columns == ())


def _best_times(records: Records, found: list[Times], options: ReadOptions) -> tuple[Times, list[Labels]]:
    """Of several columns of times, the one that puts the most records on the most regular grid, series by series."""
    best = found[0], find_ids(records, found[0], options) if found[0].columns or options.id_columns else []
    share_times = not best[1] and found[0].regularity.distinct < found[0].valid.sum()
    if len(found) == 1 or (share_times and options.aggregate):
        return best
    most, step = placed_regularly(*best)
    for times in found[1:]:
        if times.valid.sum() > _CLEAR_LEAD * most:
            ids = find_ids(records, times, options)
            placed, own_step = placed_regularly(times, ids)
            # Fairly regular days are not bettered by weeks with a series for each weekday.
            if placed > _CLEAR_LEAD * most and (own_step < 2 * step or 2 * most < len(records)):
                best, most = (times, ids), placed
    return best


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
    if times.columns and not records.labels_only and (lost := int(has_number.sum())) > max(3, len(records) / 10):
        log.warnings.append(
            f"{lost:,} rows with values were left out for want of a readable date, first line "
            f"{records.lines[untimed[has_number][0]]:,}. Check the date columns."
        )
    is_footnote = (untimed > np.flatnonzero(times.valid)[-1]) & ~has_number
    for rows, verb, noun, reason in (
        (untimed[is_footnote], "skipped", "footnote", "below the table"),
        (untimed[~is_footnote], "dropped", "row", "no readable date" if times.dated else "not an observation"),
    ):
        if len(rows):
            records.report_rows(log, rows, reason)
            count = counted(len(np.unique(records.lines[rows])), noun)
            log.notes.append(f"{verb} {count}" + (f" with {reason}" if noun == "row" and times.dated else ""))
