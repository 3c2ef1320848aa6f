"""The records of one series to a table on a regular grid."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import FloatArray, IntArray
from engine.errors import InputError
from engine.reading.duplicates import aggregate_duplicates, are_transactions, without_off_grid_rows
from engine.reading.options import FREQUENCIES, ReadOptions
from engine.reading.records import Log, Records
from engine.reading.times.grid import (
    CountGrid,
    Grid,
    fills_grid,
    grid_of,
    irregular_times_error,
    named_grid,
    on_four_week_steps,
    span_of,
)
from engine.reading.times.periods import Span
from engine.reading.times.ranges import inside_range
from engine.reading.times.timestamps import Times
from engine.reading.values.categories import read_categories
from engine.reading.values.missing_codes import missing_codes
from engine.reading.values.numbers import Numbers
from engine.timeline import frequency_name
from engine.timeline.grid import ClockGrid
from engine.wording import counted


@dataclass(frozen=True)
class Parsed:
    """Records whose times and numbers have been read."""

    records: Records
    times: Times
    numbers: dict[int, Numbers]  # by column
    texts: tuple[int, ...] = ()  # the other columns, which may hold categories
    known_labels: tuple[int, ...] = ()  # columns that do hold them, whatever these rows look like


def assemble(parsed: Parsed, rows: IntArray, options: ReadOptions, log: Log) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Put these records, all of which have a time, on their grid: their numbers, and their categories."""
    records, dated = parsed.records, parsed.times.dated
    asked = named_grid(options.frequency) if options.frequency and dated else None
    rows, span = _of_one_frequency(parsed, rows, asked, log)
    times = parsed.times.values[rows] if parsed.times.columns or dated else np.arange(len(rows))
    inside = inside_range(times if dated else times - times.min() + 1, dated, options)
    rows, times = _in_order(rows[inside], times[inside], log)
    if dated and span == Span.DAY and options.frequency is None and (even := on_four_week_steps(times)) is not None:
        times = even
        log.notes.append("thirteen periods a year, dated four weeks apart back from the latest")
    values = _values(parsed, rows, options, log)
    has_value = ~np.isnan(values).all(axis=1)
    if not has_value.any():
        raise InputError("These rows hold no values. Choose another series or range.")
    distinct = _distinct(times[has_value])
    natural = _natural_grid(distinct, times, span) if dated else CountGrid()
    every_row, every_time = rows, times
    rows, times, values = rows[has_value], times[has_value], values[has_value]
    grid = asked or natural
    if grid is None:
        raise irregular_times_error(distinct)
    if asked and natural and _name(asked, times) == _name(natural, times):
        grid = natural
    slots = grid.slots(times)
    _check_extent(slots, values.shape[1], records.lines[rows])
    if grid is natural or (isinstance(grid, ClockGrid) and grid.weekdays and not options.aggregate):
        kept = without_off_grid_rows(grid, times, slots)
        _drop(records, rows[~kept], "between the steps of the grid", log)
        if isinstance(grid, ClockGrid) and grid.weekdays and grid is natural and not kept.all():
            log.warnings.append(_rare_weekday_warning(times[~kept]))
        rows, times, slots, values = rows[kept], times[kept], slots[kept], values[kept]
    if grid is natural and isinstance(grid, ClockGrid) and (moved := int((~grid.on_grid(times)).sum())):
        log.notes.append(f"moved {counted(moved, 'time')} to the nearest step")
    if options.aggregate == "sum" and natural and grid is not natural:
        _note_partial_totals(slots, log)
    table = np.full((int(slots[-1] - slots[0]) + 1, values.shape[1]), np.nan)
    if (np.diff(slots) == 0).any():
        slots, values = aggregate_duplicates(records, rows, slots, values, options.aggregate, grid is natural, log)
    if options.aggregate == "sum" and are_transactions(times, natural):
        table[:] = 0
        if len(slots) < len(table):
            log.notes.append(f"counted {counted(len(table) - len(slots), 'step')} without records as 0")
    table[slots - slots[0]] = values
    index = grid.index(int(slots[0]), len(table))
    if dated:
        name = frequency_name(index)
        log.settled["frequency"] = name if name in FREQUENCIES else None
        index.name = records.names[parsed.times.columns[0]] if len(parsed.times.columns) == 1 else "date"
    numbers = pd.DataFrame(table, index, [records.names[column] for column in parsed.numbers])
    if not (parsed.texts or parsed.known_labels):
        return numbers, numbers[[]]
    categories, length = _categories(parsed, every_row, grid.slots(every_time) - slots[0], len(table))
    return numbers, pd.DataFrame(categories, grid.index(int(slots[0]), length))


def _categories(parsed: Parsed, rows: IntArray, steps: IntArray, past: int) -> tuple[dict[str, pd.Categorical], int]:
    """The columns of labels, and their length. Rows after the last number may still hold their future."""
    inside = (steps >= 0) & (steps < past + limits.MAX_HORIZON)
    rows, steps, length = rows[inside], steps[inside], int(steps[inside].max()) + 1
    categories = {}
    for at in sorted({*parsed.texts, *parsed.known_labels}):
        labels = read_categories(parsed.records.columns[at].take(rows), steps, length, at in parsed.known_labels)
        if labels is not None:
            categories[parsed.records.names[at]] = labels
    return categories, length


def _rare_weekday_warning(times: IntArray) -> str:
    day = pd.Timestamp(times[0], unit="us")
    return (
        f"Left out {counted(len(times), 'row')} on a day of the week that is otherwise absent, first "
        f"{day:%A} {day.day} {day:%B %Y}. To keep such days, set the frequency to daily."
    )


def _natural_grid(valued: IntArray, listed: IntArray, span: Span) -> Grid | None:
    """Rows without values are gaps, unless the values fill a coarser grid, as when weekends are listed but empty."""
    grid = grid_of(valued, span)
    if len(valued) == len(listed) or (grid and fills_grid(grid, valued)):
        return grid
    return grid_of(_distinct(listed), span) or grid


def _distinct(times: IntArray) -> IntArray:
    return times[np.concatenate([[True], np.diff(times) > 0])]


def _name(grid: Grid, times: IntArray) -> str:
    return frequency_name(grid.index(int(grid.slots(times[:1])[0]), 1))


def _note_partial_totals(slots: IntArray, log: Log) -> None:
    counts = np.bincount(slots - slots[0])
    if partial := int(np.count_nonzero((counts > 0) & (counts < 0.8 * np.median(counts)))):
        log.notes.append(f"only part of the period is covered in {counted(partial, 'total')}")


def _drop(records: Records, rows: IntArray, reason: str, log: Log) -> None:
    if len(rows):
        records.report_rows(log, rows, reason)
        log.notes.append(f"left out {counted(len(rows), 'row')} {reason}")


def _of_one_frequency(parsed: Parsed, rows: IntArray, asked: Grid | None, log: Log) -> tuple[IntArray, Span]:
    """Where years, quarters and months are stacked in one column, the rows of the frequency asked, else the fullest."""
    spans, times = parsed.times.spans[rows], parsed.times.values[rows]
    counts = np.bincount(spans, minlength=len(Span))
    span = span_of(asked) if asked and counts[span_of(asked)] else Span(int(counts.argmax()))
    kept = spans == span
    if counts[Span.DAY] and counts[Span.MONTH] and span <= Span.MONTH:
        # A spreadsheet turns some month labels into dates, and leaves those that it does not know as text.
        both = spans <= Span.MONTH
        if (pd.DatetimeIndex(times[both].view("M8[us]")).day == 1).all():
            kept, span = both, Span.MONTH
    _drop(parsed.records, rows[~kept], "of another frequency", log)
    return rows[kept], span


def _in_order(rows: IntArray, times: IntArray, log: Log) -> tuple[IntArray, IntArray]:
    moves = np.diff(times)
    if (moves >= 0).all():
        return rows, times
    if (moves <= 0).all():
        log.notes.append("newest first, so reversed")
        return rows[::-1], times[::-1]
    log.notes.append("sorted by time")
    order = np.argsort(times, kind="stable")
    return rows[order], times[order]


def _values(parsed: Parsed, rows: IntArray, options: ReadOptions, log: Log) -> FloatArray:
    """The numbers of these rows, with codes for missing values as gaps, and each unread cell listed."""
    table = np.empty((len(rows), len(parsed.numbers)), order="F")
    codes: set[float] = set()
    unread = bounded = 0
    for place, (column, numbers) in enumerate(parsed.numbers.items()):
        values, name = numbers.values[rows], parsed.records.names[column]
        found = missing_codes(values) if options.missing_codes is None else []
        values[np.isin(values, found)] = np.nan
        table[:, place] = values
        codes.update(found)
        bounded += int(numbers.bounded[rows].sum())
        bad = rows[numbers.unread[rows]]
        unread += len(bad)
        if len(bad):
            cells = parsed.records.columns[column].take(bad[: limits.MAX_LISTED_PROBLEMS]).to_pylist()
            log.report(parsed.records.lines[bad], name, cells.__getitem__, "not a number, so left as a gap")
    if codes:
        log.settled["missing_codes"] = written = tuple(f"{code:.15g}" for code in sorted(codes))
        log.notes.append(f"took {' and '.join(written)} to mean missing")
    if bounded:
        log.notes.append(f"read {counted(bounded, 'bound')} as a value (<1 as 0.5, >9 as 9)")
    if unread:
        log.notes.append(f"could not read {counted(unread, 'cell')}")
    return table


def _check_extent(slots: IntArray, width: int, lines: IntArray) -> None:
    """Refuse a grid that is too large, or that one mistyped date has stretched, before allocating it."""
    length = int(slots[-1] - slots[0]) + 1
    if len(slots) > 4:
        widest = int(np.argmax(steps := np.diff(slots)))
        before, gap = widest + 1, int(steps[widest])
        if min(before, len(slots) - before) <= max(1, len(slots) // 100) and gap > max(2 * (length - gap), 50):
            stray = lines[widest if 2 * before < len(slots) else before]
            raise InputError(
                f"The time in line {stray:,} lies {gap:,} steps from the rest, so it is probably mistyped. "
                "Correct it, or set the start or the end of the range to leave it out."
            )
    if length > limits.MAX_OBSERVATIONS or length * width > limits.MAX_CELLS:
        most = min(limits.MAX_OBSERVATIONS, limits.MAX_CELLS // width)
        raise InputError(
            f"From line {lines[0]:,} to line {lines[-1]:,} the times span {length:,} steps, and the limit is {most:,}. "
            "Check those two times, narrow the range, or choose a lower frequency."
        )
