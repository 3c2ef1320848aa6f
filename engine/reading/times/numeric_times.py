"""Times written as plain numbers: decimal years, spreadsheet serials, Unix times and counters."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.arrays import BoolArray, FloatArray
from engine.reading.times.periods import Span
from engine.reading.times.timestamps import Times, from_calendar, noting_century, with_century
from engine.timeline.grid import DAY, SECOND

_SERIAL_OF_1970 = 25_569
_SPANS = {1: Span.YEAR, 2: Span.HALF, 4: Span.QUARTER, 12: Span.MONTH}


def numeric_readings(numbers: FloatArray, role: str | None, century: int | None) -> Iterator[Times]:
    """The ways in which a column of numbers could be dates. A name that means time widens the ranges."""
    present = numbers[~np.isnan(numbers)]
    if not len(present):
        return
    low, high = np.quantile(present, [0.02, 0.98], method="nearest")
    usable = np.abs(numbers) < 1e19
    numbers = np.where(usable, numbers, low if abs(low) < 1e19 else 0)
    if role == "year" and low >= 0 and high < 3000 and (present == np.floor(present)).all():
        yield _whole_years(numbers, usable, century)
    elif low >= 1000 and high < 2300:
        usable &= (numbers >= 1) & (numbers < 10_000)
        yield from _decimal_years(np.where(usable, numbers, low), usable)
    if high < 80_000 and low >= (10_000 if role else 20_000):
        yield _counted(np.rint((numbers - _SERIAL_OF_1970) * 86_400), SECOND, usable).noting("spreadsheet serial dates")
    for per_second in (1, 1e3, 1e6, 1e9):
        if high < 4e9 * per_second and high > 3e8 * per_second and (role or low > 3e8 * per_second):
            yield _counted(numbers * (SECOND / per_second), 1, usable).noting("Unix times, in UTC")


def _whole_years(numbers: FloatArray, usable: BoolArray, century: int | None) -> Times:
    years = np.clip(numbers, -1, 10_000).astype(np.int64)
    is_short = years[usable].max() < 100 and years[usable].min() >= 0
    if is_short:
        years[usable] = with_century(years[usable], century, years[:0])
    values, exists = from_calendar(years, 1, 1)
    times = Times(values, usable & exists, np.full(len(years), Span.YEAR))
    return noting_century(times, years[usable]) if is_short else times


def _decimal_years(numbers: FloatArray, usable: BoolArray) -> Iterator[Times]:
    years = np.floor(numbers).astype(np.int64)
    hundredths = (numbers - years) * 100
    months = np.rint(hundredths).astype(np.int64)
    if np.allclose(hundredths, months) and months.min() >= 1 and 10 <= months.max() <= 12:  # 1871.1 is October
        yield Times(from_calendar(years, months, 1)[0], usable, np.full(len(years), Span.MONTH))
    steps = np.diff(np.unique(numbers))
    step = float(np.mean(steps[steps < 1.5 * np.median(steps)])) if len(steps) else 1.0
    per_year = 1 if step > 0.9 else next((count for count in _SPANS if abs(step * count - 1) < 0.08), None)
    if per_year:
        # The start, or the middle, of each period; a little slack allows for rounded digits.
        periods = np.floor(numbers * per_year + 0.2).astype(np.int64)
        values, _ = from_calendar(periods // per_year, periods % per_year * (12 // per_year) + 1, 1)
        times = Times(values, usable, np.full(len(years), _SPANS[per_year]))
        yield times.noting("decimal years") if hundredths.any() else times
    elif step < 1 / 20:
        start, end = from_calendar(years, 1, 1)[0], from_calendar(years + 1, 1, 1)[0]
        days = (start + (numbers - years) * (end - start)) / DAY
        length = round(step * 365.25)
        if length in (1, 7, 14):  # count whole steps, since a year of 52 or 365 of them drifts from the calendar
            days = days.min() + np.rint((numbers - numbers.min()) / step) * length
            yield _counted(np.floor(days + 0.2), DAY, usable).noting("decimal years")


def _counted(counts: FloatArray, unit: int, usable: BoolArray) -> Times:
    usable = usable & (counts * unit > -6e16) & (counts * unit < 2.5e17)  # the years 1 to 9999
    values = np.rint(np.where(usable, counts, 0)).astype(np.int64) * unit
    return Times(values, usable, np.zeros(len(counts), np.int64))


def counter(numbers: FloatArray) -> Times | None:
    """Evenly spaced numbers as undated steps."""
    usable = np.abs(numbers) < 1e15
    steps = np.diff(np.unique(numbers[usable]))
    if len(steps) < 2 or (step := np.median(steps)) < 1e-9:
        return None
    counts = (np.where(usable, numbers, numbers[usable].min()) - numbers[usable].min()) / step
    if counts.max() > 1e15 or np.abs(counts - np.rint(counts)).max() > 0.05:
        return None
    return replace(row_order(len(numbers)), values=np.rint(counts).astype(np.int64), valid=usable)


def row_order(count: int) -> Times:
    return Times(np.arange(count), np.ones(count, bool), np.zeros(count, np.int64), dated=False)
