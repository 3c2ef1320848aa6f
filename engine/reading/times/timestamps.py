"""A column of cells to times: every reading is tried, and the one that gives the most regular times wins."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.lazy import lazy
from engine.reading.cells import cast_whole, factorise, forward_fill, matches, sample_positions, strings
from engine.reading.options import DATE_ORDERS, ChoiceError, ReadOptions
from engine.reading.times.dates import Date, candidate_dates, is_fiscal
from engine.reading.times.periods import Span, is_bare_part
from engine.reading.times.time_of_day import RESPELLINGS, WITH_CLOCK, parse_time_of_day
from engine.timeline.grid import DAY, SECOND, months_of

_ISO = r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?:[ T][0-9]{2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]{1,6})?)?)?"
_ORDERS = (
    "", "dmy", "mdy", "ymd", "quarters", "weeks", "periods", "seasons", "rolling", "yearless", "yearless, month first",
)  # fmt: skip
_TIE = 0.97
_YEARS_FORECAST = 3  # how far ahead accounts may give estimates
_YEARS_AHEAD = 10  # two-digit years are put in the latest century that ends the series no further ahead


class Regularity(NamedTuple):
    """Shares, each 1 for a perfect grid."""

    ordered: float  # of the moves from row to row, those in the main direction
    even: float  # of the steps between distinct times, those of the usual length
    full: float  # of the steps in the whole span, those that have a row
    step: float
    distinct: int


@dataclass(frozen=True)
class Times:
    """A time for each record, in microseconds from 1970, or a plain count where the file has no dates."""

    values: IntArray
    valid: BoolArray
    spans: IntArray
    dated: bool = True
    notes: tuple[str, ...] = ()
    settled: dict[str, Any] = field(default_factory=dict)
    columns: tuple[int, ...] = ()
    utc_offset: int | None = None  # of the values' clock, in seconds, where the file gives one

    @lazy
    def span(self) -> Span:
        """The commonest length of time that a label stands for."""
        return Span(int(np.bincount(self.spans[self.valid], minlength=1).argmax()))

    @lazy
    def regularity(self) -> Regularity:
        times = self.values[self.valid & (self.spans == self.span)]
        moves = np.diff(times)
        if not (moved := np.count_nonzero(moves)):
            return Regularity(0, 0, 0, 0, min(1, len(times)))
        rises = np.count_nonzero(moves > 0)
        steps = np.abs(moves) if rises in (0, moved) else np.diff(np.sort(times))
        steps = steps[steps > 0]
        usual = float(np.partition(steps, middle := (len(steps) - 1) // 2)[middle])
        even = float(np.mean(np.abs(steps - usual) <= 0.12 * usual))
        full = min(1.0, usual * len(steps) / float(steps.sum()) * 1.04)
        return Regularity(max(rises, moved - rises) / moved, even, full, usual, len(steps) + 1)

    @property
    def score(self) -> float:
        """For choosing between readings of one column."""
        ordered, even, full, step, _ = self.regularity
        skips_months = self.span == Span.MONTH and step > 360 * DAY
        return float(self.valid.mean() ** 2 * (0.1 + 2 * ordered + even + full)) * (0.9 if skips_months else 1)

    @property
    def merit(self) -> float:
        """For choosing between columns: more times told apart, more regularly."""
        return self.regularity.distinct * self.score

    def noting(self, note: str, **settled: Any) -> "Times":
        return replace(self, notes=(*self.notes, note), settled=self.settled | settled)


def from_calendar(years: IntArray, months: IntArray | int, days: IntArray | int) -> tuple[IntArray, BoolArray]:
    """The times of these dates, and which of the dates exist."""
    month = ((years - 1970) * 12 + months - 1).astype("M8[M]")
    day = month.astype("M8[D]") + (days - 1)
    exists = (day.astype("M8[M]") == month) & (years >= 1) & (years <= 9999)
    return day.astype(np.int64) * DAY, exists


def read_dates(cells: pa.Array, options: ReadOptions) -> Times | None:
    """The best reading of a column of written dates. None where they lack a year, and so cannot be placed."""
    if (times := _iso(cells)) is not None:
        return times
    dates, seconds, offsets = _without_clocks(cells)
    codes, texts = factorise(dates)
    if any(map(is_bare_part, texts[:30])):
        codes, texts = factorise(_with_years_carried(codes, texts))
    found = [candidate_dates(text) for text in texts]
    candidates = dict(_candidates(found, codes, seconds, options))
    best = max(times.score for times in candidates.values())
    tied = [order for order, times in candidates.items() if times.score >= _TIE * best]
    if tied[:2] == ["dmy", "mdy"] and not _agree(candidates["dmy"], candidates["mdy"]):
        example = next(text for text, own in zip(texts, found, strict=True) if own.get("dmy") != own.get("mdy"))
        if example.count(".") < 2:  # with points, the day always comes first
            choices = {order: DATE_ORDERS[order] for order in ("dmy", "mdy")}
            raise ChoiceError(
                f"Dates such as '{example}' could have the day or the month first.", "date_order", choices
            )
    order = tied[0]
    if order.startswith("yearless"):
        return _year_ends(candidates.get(""), texts)
    times = candidates[order]
    if any(map(is_fiscal, texts[:30])):
        times = times.noting("dated each fiscal year as if it began in January")
    if order in DATE_ORDERS:
        times = replace(times, settled=times.settled | {"date_order": order})
        if times.span == Span.DAY and any(own.get("dmy") != own.get("mdy") for own in found):
            times = times.noting(f"dates are {DATE_ORDERS[order]}")
    return in_one_zone(times, offsets)


def _year_ends(times: Times | None, texts: list[str]) -> Times | None:
    """Mar-15, Mar-16 and so on are years, as accounts write them, unless they would run on far into the future."""
    if times is None or times.regularity.step < 360 * DAY or times.regularity.even < 0.9:
        return None
    if any(re.fullmatch(r"\D+[0-9]|[0-9]+\D+", text) for text in texts):  # Mar 5 and 15-Mar are days
        return None
    last = months_of(times.values[times.valid]).max() // 12 + 1970
    return times if last <= datetime.date.today().year + _YEARS_FORECAST else None


def _iso(cells: pa.Array) -> Times | None:
    """The quick way, for a column of ISO dates with at most a few rows that are no date at all."""
    if not matches(cells[len(cells) // 2 :][:20], _ISO).any():
        return None
    valid, values = np.ones(len(cells), bool), np.zeros(len(cells), np.int64)
    if (stamps := cast_whole(cells, _ISO, pa.timestamp("us"))) is None:
        others = cells.filter(~(valid := matches(cells, _ISO)))
        if matches(others, ".*[0-9].*").sum() > 1000:
            return None
        if any(candidate_dates(text[:10]) for text in others.unique().to_pylist()):
            return None
        if (stamps := cast_whole(cells.filter(valid), _ISO, pa.timestamp("us"))) is None:
            return None
    values[valid] = stamps.cast(pa.int64()).to_numpy()
    valid &= values >= np.datetime64("0001-01-01", "us").astype(np.int64)
    return Times(values, valid, np.zeros(len(cells), np.int64))


def _with_years_carried(codes: IntArray, texts: list[str]) -> pa.Array:
    """Give each month or quarter that stands alone the last year written above it."""
    years = [found[0] if (found := re.search("[12][0-9]{3}", text)) else "" for text in texts]
    cells = strings(texts).take(codes)
    joined = pc.binary_join_element_wise(forward_fill(strings(years).take(codes)), cells, " ")
    return pc.if_else(pa.array(np.array([is_bare_part(text) for text in texts])[codes]), joined, cells)


def _without_clocks(cells: pa.Array) -> tuple[pa.Array, FloatArray, FloatArray]:
    sample = cells.take(sample_positions(len(cells), 50))
    if any(pc.any(pc.match_substring_regex(sample, pattern)).as_py() for pattern, _ in RESPELLINGS):
        for pattern, replacement in RESPELLINGS:
            cells = pc.replace_substring_regex(cells, pattern, replacement)
    parts = pc.extract_regex(cells, WITH_CLOCK)
    timed = parts.is_valid()
    seconds, offsets = parse_times_of_day(pc.if_else(timed, parts.field("clock"), "0:00"))
    return pc.if_else(timed, parts.field("date"), cells), seconds, offsets


def parse_times_of_day(cells: pa.Array) -> tuple[FloatArray, FloatArray]:
    """Seconds since midnight and offsets from UTC, with NaN for what is unreadable or not given."""
    codes, texts = factorise(cells)
    clocks = np.array([parse_time_of_day(text) or (None, None) for text in texts], float)
    return clocks[codes, 0], clocks[codes, 1]


def _candidates(
    found: list[dict[str, Date]], codes: IntArray, seconds: FloatArray, options: ReadOptions
) -> Iterator[tuple[str, Times]]:
    offered = {order for own in found for order in own}
    if offered & set(DATE_ORDERS):
        if options.date_order:
            offered = {options.date_order}
        elif not any("" in own and own.keys() & DATE_ORDERS for own in found):
            offered -= {""}  # dates that need no order join those that do
    for order in [order for order in _ORDERS if order in offered] or [""]:
        dates = [own.get(order) or (own.get("") if order in DATE_ORDERS else None) for own in found]
        times = _to_times(dates, codes, seconds, options.century)
        if order in ("dmy", "mdy") and any(own.keys() == {""} for own in found):
            # A spreadsheet set to the other order swaps the dates that it can, and leaves the rest as text.
            swapped = [_swapped(date) if "" in own else date for date, own in zip(dates, found, strict=True)]
            mended = _to_times(swapped, codes, seconds, options.century)
            if _TIE * mended.score > times.score:
                times = mended.noting("swapped back the days and months that a spreadsheet had mixed up")
        yield order, times


def _swapped(date: Date | None) -> Date | None:
    return date._replace(month=date.day, day=date.month) if date and date.span == Span.DAY and date.day <= 12 else date


def _to_times(dates: list[Date | None], codes: IntArray, seconds: FloatArray, century: int | None) -> Times:
    years, months, days, spans = np.array([date or (-1, 1, 1, 0) for date in dates], np.int64)[codes].T
    short = (years >= 0) & (years < 100)
    if short.any():
        years[short] = with_century(years[short], century, years[years >= 100])
    values, exists = from_calendar(years, months, days)
    clock = np.rint(np.nan_to_num(seconds) * SECOND).astype(np.int64)
    times = Times(values + clock, exists & ~np.isnan(seconds), spans)
    return noting_century(times, years[short]) if short.any() else times


def noting_century(times: Times, years: IntArray) -> Times:
    first, last = int(years.min()), int(years.max())
    run = str(first) if first == last else f"{first} to {last}"
    return times.noting(f"took two-digit years as {run}", century=first // 100 * 100)


def with_century(years: IntArray, century: int | None, written: IntArray) -> IntArray:
    """Two-digit years, given in file order, as one unbroken run: beside any written in full, else ending near now."""
    moves = (np.diff(years) + 50) % 100 - 50
    is_steady = ((moves >= 0).all() or (moves <= 0).all()) and np.abs(moves).max(initial=0) <= 10
    if is_steady and abs(moves.sum()) >= 90:
        run = years[0] + np.concatenate([[0], np.cumsum(moves)])
    else:
        seen = np.unique(years)
        first = seen[np.argmax(np.diff(seen, prepend=seen[-1] - 100))]
        run = np.where(years < first, years + 100, years)
    if century is not None:
        return run + century // 100 * 100 - run.min() // 100 * 100
    if len(written):
        return run + round((np.median(written) - np.median(run)) / 100) * 100
    return run + (datetime.date.today().year + _YEARS_AHEAD - run.max()) // 100 * 100


def _agree(one: Times, other: Times) -> bool:
    """Whether two readings end on the same grid, as 1 July and 7 January of each year do."""
    both = one.valid & other.valid
    if one.regularity.step > 360 * DAY:
        return bool((months_of(one.values[both]) // 12 == months_of(other.values[both]) // 12).all())
    return bool((one.values[both] == other.values[both]).all())


def in_one_zone(times: Times, offsets: FloatArray) -> Times:
    """Move times of day to the earliest one's offset from UTC, so that a clock change is neither gap nor repeat."""
    known = times.valid & ~np.isnan(offsets)
    if not known.any():
        return times
    base = offsets[known][np.argmin(times.values[known])]
    if times.regularity.step >= DAY:
        return replace(times, utc_offset=int(base)) if (offsets[known] == base).all() else times
    shift = np.where(known, base - offsets, 0).astype(np.int64) * SECOND
    hours, minutes = divmod(abs(int(base)) // 60, 60)
    cause = "the clocks change, so all " if shift.any() else ""
    zone = f"UTC{'−' if base < 0 else '+'}{hours:02}:{minutes:02}"
    moved = replace(times, values=times.values + shift, utc_offset=int(base))
    return moved.noting(f"{cause}times are given in {zone}")
