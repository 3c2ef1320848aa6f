"""Which columns hold the time."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from engine.arrays import FloatArray, IntArray
from engine.errors import InputError
from engine.reading.cells import factorise, is_empty, matches, sample_positions
from engine.reading.column_names import TIME_PARTS, TIME_ROLES
from engine.reading.options import ChoiceError, ReadOptions
from engine.reading.records import Records
from engine.reading.times.dates import is_date
from engine.reading.times.numeric_times import counter, numeric_readings, row_order
from engine.reading.times.periods import Span, is_bare_part
from engine.reading.times.spreadsheet_months import restore_months
from engine.reading.times.time_parts import add_finer_parts
from engine.reading.times.timestamps import Times, read_dates
from engine.reading.values.numbers import is_number, read_numbers
from engine.timeline.grid import DAY
from engine.wording import listed

_MAX_COLUMNS = 60  # searched for times, besides those named for them
_MAX_CANDIDATES = 5
_DIGITS = re.compile(r"[0-9]{4,14}(\D*|[.,][0-9])|[01]?[0-9]\.[12][0-9]{3}")


def find_times(records: Records, options: ReadOptions) -> list[Times]:
    """The ways to time the records, likeliest first: by dates, else by a counter, else by their place in the file."""
    if options.date_columns is not None:
        return [_from_chosen(records, [records.header.find(name) for name in options.date_columns], options)]
    width = records.labels_only or len(records.columns)
    columns = [at for at in range(width) if at < _MAX_COLUMNS or at == width - 1 or records.roles[at] in TIME_ROLES]
    written = [column for column in columns if has_written_dates(records, column)]
    named = [column for column in columns if records.roles[column] in TIME_ROLES and column not in written]
    unnamed = [column for column in columns if column not in written + named]
    found, question = _candidates(records, sorted(written + named), written, columns, options)
    if not question and max((times.regularity.distinct for times in found), default=0) < 3:
        found += _candidates(records, unnamed, written, columns, options)[0]
    most = max((times.merit for times in found), default=0)
    if question and max((times.regularity.distinct for times in found), default=0) < 3:
        raise question
    if found and any(_varies(times, records) for times in found):
        return sorted(found, key=lambda times: times.merit < 0.8 * most)
    return [_from_counter(records, columns) or _in_file_order(records)]


def _in_file_order(records: Records) -> Times:
    """Where time runs across, each row starts again at the first heading."""
    times, last = row_order(len(records)), records.labels_only - 1
    if last < 1 or records.names[last] != "date":
        return times
    return replace(times, values=factorise(records.columns[last])[0], columns=(last,))


def _varies(times: Times, records: Records) -> bool:
    """False for a column that holds one date throughout, such as the day of the download."""
    return times.regularity.distinct > 1 or len(records) <= 2


def _candidates(
    records: Records, tried: list[int], written: list[int], columns: list[int], options: ReadOptions
) -> tuple[list[Times], ChoiceError | None]:
    found: list[Times] = []
    question = None
    for column in tried:
        try:
            times = _read_column(records, column, column in written, records.roles[column], options)
        except ChoiceError as error:
            question = question or error
            continue
        if times is None:
            continue
        times = add_finer_parts(times, records, columns)
        if column in written or _is_credible(times, records):
            found.append(times)
        if len(found) == _MAX_CANDIDATES:
            break
    return found, question


def has_written_dates(records: Records, column: int) -> bool:
    sample = [records.samples[column][at] for at in sample_positions(len(records.samples[column]), 30)]
    dates = [text for text in sample if is_date(text)]
    worded = [text for text in dates if not is_number(text) or is_bare_part(re.sub(r"[\d\W]", "", text))]
    parts = sum(map(is_bare_part, sample))
    if parts and not any(map(is_date, records.samples[column])):
        return False
    return 2 * (len(dates) + parts) >= len(sample) > 0 and 4 * (len(worded) + parts) > len(dates)


def _read_column(
    records: Records, column: int, is_written: bool, role: str | None, options: ReadOptions
) -> Times | None:
    cells = records.columns[column]
    if not is_written and not records.numeric[column]:
        return None
    found: list[Times | None] = []
    sample = records.samples[column][::5]
    if is_written or 2 * sum(bool(_DIGITS.fullmatch(text)) and is_date(text) for text in sample) > len(sample):
        found.append(read_dates(cells, options))
    if not is_written:
        found += numeric_readings(_numbers(records, column), role if role in TIME_ROLES else None, options.century)
    filled = np.count_nonzero(~is_empty(cells))
    usable = [
        times for times in found if times is not None and times.valid.sum() >= (0.3 if is_written else 0.6) * filled
    ]
    best = max(usable, key=lambda times: times.score, default=None)
    return replace(restore_months(best), columns=(column,)) if best else None


def _numbers(records: Records, column: int) -> FloatArray:
    cells = records.columns[column]
    is_grouped = matches(cells[:1000], r"[12],[0-9]{3}").mean() > 0.9
    return read_numbers(
        cells, "," if not is_grouped and any("," in text for text in records.samples[column]) else "."
    ).values


def _is_credible(times: Times, records: Records) -> bool:
    """Whether numbers that can be read as dates are dates: they must look it, and leave some column for the values."""
    if not any(numeric for column, numeric in enumerate(records.numeric) if column not in times.columns):
        return False
    ordered, even, full, _, count = times.regularity
    role = records.roles[times.columns[0]]
    if role == "year":
        is_count = times.span == Span.YEAR and "century" in times.settled and "1" in records.samples[times.columns[0]]
        return not is_count
    if role in TIME_ROLES:
        return ordered >= 0.9 or (even >= 0.5 and full >= 0.3) or count == 1
    if role == "row" and times.regularity.step == DAY:  # an id that happens to be in the range of serial dates
        return False
    is_first = not any(records.numeric[: min(times.columns)])
    return count >= 3 and ordered >= 0.75 and even >= (0.6 if is_first else 0.9) and full >= 0.5


def _from_counter(records: Records, columns: list[int], chosen: bool = False) -> Times | None:
    """Steps from a column that counts them. Plain row numbers are only set aside."""
    row_numbers = None
    for column in columns:
        role, cells = records.roles[column], records.columns[column]
        is_timely = chosen or role in TIME_ROLES or column == records.labels_only - 1
        if not (is_timely or role == "row" or column == 0):
            continue
        if not any(numeric for other, numeric in enumerate(records.numeric) if other != column):
            continue
        if records.numeric[column]:
            times = counter(_numbers(records, column))
        elif is_timely and len({text.rstrip("0123456789") for text in records.samples[column][:-3]}) == 1:
            figures = pc.replace_substring_regex(cells, r"^([A-Za-z]{2,8}-|[A-Za-z]{1,8}[ _]?)", "")
            times = counter(read_numbers(figures, ".").values)
        else:
            continue
        if times is None or times.valid.mean() < 0.6:
            continue
        ordered, even, _, _, count = times.regularity
        if role in TIME_PARTS[1:] and _is_rotated(times.values[times.valid]):
            return replace(row_order(len(records)), valid=times.valid, columns=(column,))
        if is_timely and even >= 0.7 and (ordered >= 0.75 or count == times.valid.sum()):
            return replace(times, columns=(column,))
        if ordered == 1 and even >= 0.9 and count == times.valid.sum() and row_numbers is None:
            row_numbers = replace(row_order(len(records)), valid=times.valid, columns=(column,))
    return row_numbers


def _is_rotated(counts: IntArray) -> bool:
    """Whether counts pass once through the end of a cycle, as months 4 to 12 and 1 to 3 do."""
    return np.count_nonzero(np.diff(counts) < 0) == 1 and counts[-1] < counts[0] and len(counts) > 3


def _fits_years(records: Records, column: int) -> bool:
    return all(re.fullmatch(r"[0-9]{2}|[0-9]{4}", text) for text in records.samples[column][:20])


def _from_chosen(records: Records, columns: list[int], options: ReadOptions) -> Times:
    if not columns:
        return row_order(len(records))
    found = []
    for column in columns:
        role = "year" if len(columns) > 1 and column == columns[0] and _fits_years(records, column) else "date"
        role = "year" if records.roles[column] == "year" else role
        if times := _read_column(records, column, has_written_dates(records, column), role, options):
            found.append(add_finer_parts(times, records, columns, forced=True))
    is_dated = any(has_written_dates(records, own.columns[0]) or _is_credible(own, records) for own in found)
    if len(columns) == 1 and not is_dated and (steps := _from_counter(records, columns, chosen=True)):
        return steps
    if not found:
        names = listed([records.names[column] for column in columns])
        raise InputError(f"No dates could be read from {names}. Choose another date column, or none.")
    return max(found, key=lambda times: (len(times.columns), times.merit))
