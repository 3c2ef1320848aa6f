"""Times spread over several columns: a year with its month, a date with its hour, and so on."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.reading.cells import factorise, forward_fill, is_empty, last_filled
from engine.reading.records import Records
from engine.reading.times.periods import MONTHS_IN, PERIOD_DAYS, Span, read_part
from engine.reading.times.timestamps import Times, from_calendar, in_one_zone, parse_times_of_day
from engine.reading.values.numbers import read_numbers
from engine.timeline.grid import DAY, HOUR, SECOND, months_of

_PER_YEAR = {Span.HALF: 2, Span.QUARTER: 4, Span.MONTH: 12, Span.WEEK: 53, Span.DAY: 366}
_CLOCK = re.compile(r"[0-9]{1,2}([:h][0-9]{2}|\.[0-9]{2}\.[0-9]{2}$|\s[-–]\s[0-9]{1,2}$| ?[AaPp][Mm]$)")


def add_finer_parts(times: Times, records: Records, columns: Sequence[int], forced: bool = False) -> Times:
    """Add finer parts from these columns for as long as that tells repeated or blank times apart."""
    best = times
    while True:
        has_blanks = is_empty(records.columns[times.columns[-1]]).mean() > 0.4
        if not (forced or has_blanks or times.regularity.distinct < times.valid.sum() * 0.9):
            return best
        coarse = _forward_filled(times, records) if has_blanks else times
        finer = [
            replace(found, columns=(*times.columns, column))
            for column in columns
            if column not in times.columns and (found := _with_part(coarse, records, column, forced)) is not None
        ]
        if not finer:
            return best
        # A month can still take a day, but a quarter or a week is the end of the road.
        months = [found for found in finer if found.span == Span.MONTH and records.roles[found.columns[-1]] != "date"]
        times = max(months or finer, key=lambda found: found.merit)
        if forced or times.regularity.distinct > best.regularity.distinct:
            best = times


def _forward_filled(times: Times, records: Records) -> Times:
    source = last_filled(records.columns[times.columns[-1]])
    return replace(times, values=times.values[source], valid=times.valid[source], spans=times.spans[source])


def _with_part(times: Times, records: Records, column: int, forced: bool) -> Times | None:
    sample, role = records.samples[column][:60], records.roles[column]
    if times.span == Span.YEAR and 2 * sum(bool(read_part(text)) for text in sample) > len(sample):
        return _with_named_part(times, records, column)
    if (
        times.span == Span.DAY
        and not (times.values % DAY).any()
        and 2 * sum(bool(_CLOCK.match(text)) for text in sample) > len(sample)
    ):
        return _with_clock(times, records, column)
    reach = 2 if times.span == Span.YEAR else 1  # the day may stand between the month and the year
    is_beside = not records.named[column] and min(times.columns) - reach <= column <= max(times.columns) + 1
    if not records.numeric[column] or not (forced or is_beside or role not in (None, "row", "value", "year")):
        return None
    cells = records.columns[column]
    if role == "month" and is_empty(cells).mean() > 0.4:
        cells = forward_fill(cells)
    numbers = read_numbers(pc.utf8_rtrim(cells, ","), ".").values
    if times.span == Span.DAY and role in ("date", "hour") and (numbers > 0).any() and not (numbers >= 1).any():
        return _add_seconds(times, np.rint(numbers * 86_400))  # a spreadsheet's time of day
    if times.span == Span.DAY and role in ("date", "hour") and (seconds := _compact_times(numbers)) is not None:
        return None if (times.values % DAY).any() else _add_seconds(times, seconds)
    whole = (numbers == np.floor(numbers)) & (numbers >= 0) & (numbers <= 2400)
    if not whole.any() or whole.sum() < 0.95 * np.count_nonzero(~np.isnan(numbers)):
        return None
    counts = np.where(whole, numbers, 0).astype(np.int64)
    times = replace(times, valid=times.valid & whole)
    if times.span == Span.DAY:
        return _with_time_of_day(times, counts, role)
    top = int(np.quantile(counts[whole], 0.9, method="higher"))
    if times.span == Span.MONTH:
        return _with_days(times, counts, 31) if role in (None, "date", "day") and top <= 31 else None
    if times.span != Span.YEAR:
        return None
    if counts.max() == 13 and "period" in records.names[column].lower() and records.named[column]:
        return _in_thirteen_periods(times, counts)
    highest = _PER_YEAR | {Span.MONTH: 13}
    by_size = next((span for span, most in highest.items() if top <= most), None)
    by_size = Span.MONTH if top <= 12 and times.regularity.distinct == 1 else by_size
    span = Span[role.upper()] if role in ("half", "quarter", "month", "week", "day") else by_size
    if span is None or role in ("hour", "minute", "second") or (span == Span.DAY and top <= 31):
        return None
    return (
        _with_days(times, counts, 366) if span == Span.DAY else _within_year(times, np.full(len(counts), span), counts)
    )


def _compact_times(numbers: FloatArray) -> FloatArray | None:
    """Seconds since midnight, if these are times of day such as 93000 and 143000."""
    hours, minutes, seconds = numbers // 10_000, numbers // 100 % 100, numbers % 100
    if not (hours > 0).any() or ((hours < 0) | (hours > 24) | (minutes >= 60) | (seconds >= 60)).any():
        return None
    return 3600 * hours + 60 * minutes + seconds


def _with_named_part(times: Times, records: Records, column: int) -> Times:
    codes, texts = factorise(records.columns[column])
    spans, counts = np.array([read_part(text) or (Span.MONTH, 0) for text in texts], np.int64)[codes].T
    if any(re.fullmatch(r"p\D*13", text.lower()) for text in texts):
        return _in_thirteen_periods(times, counts)
    return _within_year(times, spans, counts)


def _in_thirteen_periods(times: Times, counts: IntArray) -> Times:
    return _with_days(times, PERIOD_DAYS * (counts - 1) + 1, 366)


def _within_year(times: Times, spans: IntArray, counts: IntArray) -> Times:
    years = months_of(times.values) // 12 + 1970
    weekly = spans == Span.WEEK
    months = (counts - 1) * np.select([spans == span for span in MONTHS_IN], list(MONTHS_IN.values())) + 1
    valid = times.valid & (counts >= 1) & (months <= 12) & (counts <= 53)
    if (opening := _opening_month(years[valid], months[valid])) > 1:
        years = np.where(months < opening, years + 1, years)
        times = times.noting(f"took each year to start in month {opening} and run into the next")
    values, _ = from_calendar(years, np.where(valid, months, 1), 1)
    if weekly.any():
        fourth = from_calendar(years, 1, 4)[0] // DAY  # 4 January is always in week 1
        values = np.where(weekly, (fourth - (fourth + 3) % 7 + 7 * (counts - 1)) * DAY, values)
        if _has_clashing_weeks(values[valid], counts[valid]):
            steps = np.unique(years[valid] * 100 + counts[valid], return_inverse=True)[1]
            values[valid] = values[valid].min() + 7 * DAY * steps
            times = times.noting("the weeks are not ISO weeks, so their dates are approximate")
    return replace(times, values=values, valid=valid, spans=spans)


def _has_clashing_weeks(values: IntArray, counts: IntArray) -> bool:
    return bool(np.isin(values[counts == 53], values[counts == 1]).any())


def _opening_month(years: IntArray, months: IntArray) -> int:
    """The first month of a financial year, shown by rows that pass from December to January under one label."""
    same_year = np.diff(years) == 0
    turns = np.diff(months) == -11
    if not (turns & same_year).any() or (turns & ~same_year).any() or not (~same_year).any():
        return 1
    openings = np.bincount(months[1:][~same_year])
    return int(openings.argmax()) if openings.max() >= 0.9 * openings.sum() else 1


def _with_days(times: Times, days: IntArray, most: int) -> Times:
    values = times.values + (days - 1) * DAY
    length = 1 if most == 31 else 12
    stays: BoolArray = months_of(values) // length == months_of(times.values) // length
    return replace(times, values=values, valid=times.valid & stays, spans=np.zeros_like(times.spans))


def _with_clock(times: Times, records: Records, column: int) -> Times:
    interval = r"^([0-9]+(?::[0-9]+)?)[ \x{a0}]?[-–][ \x{a0}]?[0-9]+(?::[0-9]+)?$"
    cells = pc.replace_substring_regex(records.columns[column], interval, r"\1")
    cells = pc.replace_substring_regex(cells, r"^([0-9]+)\.([0-9]+)\.", r"\1:\2:")
    following = records.samples[column + 1] if column + 1 < len(records.columns) else []
    if following and {text.upper() for text in following} <= {"AM", "PM"}:
        cells = pc.binary_join_element_wise(cells, records.columns[column + 1], " ")
    seconds, offsets = parse_times_of_day(cells)
    return in_one_zone(_add_seconds(times, seconds), offsets)


def _with_time_of_day(times: Times, counts: IntArray, role: str | None) -> Times | None:
    present = counts[times.valid]
    if not len(present) or role not in (None, "date", "hour", "minute", "second", "month"):
        return None
    low, top = int(present.min()), int(np.quantile(present, 0.995, method="lower"))
    clock = times.values[times.valid] % DAY
    if clock.any():
        unit = 1 if (clock % HOUR).any() else 60
        names = (None, "minute", "month") if unit == 60 else (None, "second")  # "mm" is both month and minute
        return _add_seconds(times, counts * unit) if top < 60 and role in names else None
    if role in ("minute", "second", "month"):
        return None
    if top > 100:
        return _add_seconds(times, counts // 100 * 3600 + counts % 100 * 60) if (present % 100 < 60).all() else None
    per_day = next(count for count in (24, 48, 96, 100) if top <= count + count // 24)
    if per_day > 24 and top < per_day - 1:
        return None
    if low == 1 and top >= per_day:
        times, counts = times.noting(f"took period 1 of {per_day} to start at midnight"), counts - 1
    return _add_seconds(times, counts * (86_400 // per_day))


def _add_seconds(times: Times, seconds: FloatArray | IntArray) -> Times:
    added = np.rint(np.nan_to_num(seconds) * SECOND).astype(np.int64)
    return replace(times, values=times.values + added, valid=times.valid & ~np.isnan(seconds))
