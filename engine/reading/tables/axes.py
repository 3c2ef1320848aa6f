"""Finding a header that holds the times: dates across the columns, or a grid such as year by month."""

import re
from collections import Counter
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from engine.errors import InputError
from engine.reading.cells import Cells, forward_fill, strings
from engine.reading.column_names import role
from engine.reading.options import ChoiceError, ReadOptions
from engine.reading.times.dates import candidate_dates, is_date, is_written_date
from engine.reading.times.periods import FOOTNOTE, Span, is_bare_part, read_part
from engine.reading.times.time_of_day import parse_time_of_day
from engine.reading.values.numbers import is_missing, is_number

_HEAD_ROWS = 300
_SEARCH_BUDGET = 25  # runs out as lines of figures go by, since the header stands above the data
_LOOK_BELOW = 30
_MIN_COLUMNS = {Span.MONTH: 3, Span.QUARTER: 4, Span.HALF: 2, Span.WEEK: 12}
_NUMBERED = re.compile(r"(\D{0,12}?)([0-9]{1,6})")
_DAY_OF_MONTH = re.compile(r"[^\W\d]{3,}\.? [0-9]{1,2},?|[0-9]{1,2} [^\W\d]{3,}")
_MONTH_INITIALS = "DJFMAMJJASONDJ"
TWO_MONTH_SEASONS = [_MONTH_INITIALS[month : month + 2] for month in range(12)]  # each dated by its second month
_YEAR = re.compile(r"[12][0-9]{3}(\.0)?")


class Axis(NamedTuple):
    name: str
    labels: dict[int, str]  # by column
    is_grid: bool = False  # the labels are only part of a time, and each row gives the rest
    keys: tuple[int, ...] = ()  # the columns that say what each row is, unless they are those on the left


class Heading(NamedTuple):
    axis: Axis
    texts: list[str]  # the cells of the header
    line: int  # of the header in the file; 0 where there is none
    start: int  # the first row of values


def find_heading(cells: Cells, options: ReadOptions) -> Heading | None:
    """The times of the columns, among rows that are not empty. None if time runs down the table."""
    budget = _SEARCH_BUDGET
    rows = range(min(_HEAD_ROWS, len(cells)) - 1)
    for row in rows if options.header_row is None else np.flatnonzero(cells.lines[:-1] == options.header_row).tolist():
        texts, under = _with_corner(cells, row), cells.row(row + 1)
        is_remark = cells.comments[row + 1] and any(map(is_number, under))  # a table inside the comments
        if sum(map(bool, texts)) >= 2 and not is_remark and (axis := _axis(cells, row, texts)):
            return Heading(axis, texts, int(cells.lines[row]), row + 1)
        if not cells.comments[row] and not _dates_on_two_rows(texts, under):
            budget -= _likeness_to_data(texts)
        if budget <= 0:
            break
    if bare := _headerless_grid(cells, options) or _headerless_rows(cells):
        return bare
    if options.shape != "across":
        return None
    for row in reversed(rows[:_LOOK_BELOW]):  # so early in a year that there are only a month or two
        texts = cells.row(row)
        if labels := {at: text for at, text in enumerate(texts) if at and is_written_date(text)}:
            return Heading(Axis("date", labels), texts, int(cells.lines[row]), row + 1)
    raise InputError("No row holds dates across the columns. Set the header row, or choose another shape.")


def _likeness_to_data(texts: list[str]) -> int:
    """How much of the search's budget a row uses up."""
    figures = sum(is_number(text) or is_date(text) for text in texts[:40])
    if all(_YEAR.fullmatch(text) for text in texts if is_number(text)):
        return min(figures, 1)
    return _SEARCH_BUDGET if figures >= max(3, min(len(texts), 40) / 2) else figures**2 + min(figures, 1)


def heads_times(cells: Cells, row: int) -> bool:
    """Whether a row holds the times of the columns under it."""
    return row + 1 < len(cells) and cells.lengths[row] > 0 and _axis(cells, row, _with_corner(cells, row)) is not None


def _with_corner(cells: Cells, row: int) -> list[str]:
    """R leaves the corner of a grid out."""
    texts = cells.row(row)
    lacks_corner = texts and len(texts) + 1 == cells.lengths[row + 1 : row + 4].max() and read_part(texts[0])
    return ["", *texts] if lacks_corner else texts


def _headerless_grid(cells: Cells, options: ReadOptions) -> Heading | None:
    """A year and its 12 months or 4 quarters to a line, perhaps with their total, under no header."""
    for row in np.flatnonzero(cells.lengths[:-1][:_HEAD_ROWS] >= 5)[:_LOOK_BELOW].tolist():
        texts = cells.row(row)
        if cells.comments[row] or not texts[0] or not all(is_number(text) or is_missing(text) for text in texts):
            continue
        above = cells.row(row - 1) if row else []
        count = {5: 4, 13: 12, 14: 12}.get(len(texts))
        has_header = sum(map(bool, above)) in (len(texts) - 1, len(texts)) and options.shape is None
        if (
            not count
            or has_header
            or not _are_consecutive_years(cells.take(slice(row, row + 6)).block([0]).to_pylist())
        ):
            return None
        if count == 4 and options.shape is None:
            choices = {"across": "the quarters of each year", "columns": "four yearly series"}
            raise ChoiceError("Each line has a year and four numbers, with no header.", "shape", choices)
        axis = Axis("period", {column: str(column) for column in range(1, count + 1)}, is_grid=True)
        return Heading(axis, ["year"], 0, row)
    return None


def _are_consecutive_years(texts: list[str]) -> bool:
    steps = np.abs(np.diff([int(text[:4]) for text in takewhile(_YEAR.fullmatch, texts)]))
    return bool(len(steps) and steps.all() and np.median(steps) == 1)


def _headerless_rows(cells: Cells) -> Heading | None:
    """A name and a long run of numbers on each line, under no header."""
    rows = [cells.row(row)[:40] for row in range(min(len(cells), _LOOK_BELOW))]
    for name, *rest in rows:
        is_name = name and not (is_number(name) or is_date(name) or is_bare_part(name))
        if not is_name or len(rest) < 12 or not all(is_number(text) or not text for text in rest):
            return None
    if len({own[0] for own in rows}) < len(rows):
        return None
    return Heading(Axis("step", {column: str(column) for column in range(1, cells.width)}), [""], 0, 0)


def _axis(cells: Cells, row: int, texts: list[str]) -> Axis | None:
    if not any(re.search(r"\d", text) or read_part(text) for text in texts) and not _parts(texts):
        return None
    below = [cells.row(under, len(texts)) for under in range(row + 1, min(row + _LOOK_BELOW, len(cells)))]
    above = cells.row(row - 1, len(texts)) if row else []
    finer = sum(is_written_date(text) for text in below[0][:60]) > sum(map(bool, texts)) > 0
    if (finer and any(map(_year_in, texts))) or _dates_on_two_rows(texts, below[0]):
        return None  # the next row completes the header
    axis = (
        _dates_on_two_rows(above, texts)
        or _dates(texts, 2 if Span.MONTH in _spans_beside(texts[:1], below) else 3)
        or _calendar_parts(texts, below)
        or _numbered(texts, below)
    )
    corner = list(takewhile(lambda text: not re.search(r"\d", text), texts[:3]))
    if axis is None and _spans_beside(corner, below) <= {Span.MONTH}:
        axis = _dates(_without_prefix(texts), 5)
    if axis is None:
        return None
    under = [own[column] for own in below for column in list(axis.labels)[-100:] if not is_missing(own[column])]
    return axis if 2 * sum(map(is_number, under)) >= len(under) else None


def _year_in(text: str) -> str:
    """The text if it names a year, as 2020 and FY20 do."""
    date = candidate_dates(text).get("")
    return text if _YEAR.fullmatch(text) or (date and date.span == Span.YEAR and not is_number(text)) else ""


def _dates(texts: list[str], fewest: int) -> Axis | None:
    texts = [FOOTNOTE.sub("", text) if is_number(text) else text for text in texts]
    labels = {column: text for column, text in enumerate(texts) if is_date(text) or _YEAR.fullmatch(text)}
    if len(set(labels.values())) < max(fewest, 0.9 * len(labels)):
        return None
    first, last = min(labels), max(labels)
    if 2 * len(labels) < sum(map(bool, texts[first : last + 1])) or any(map(is_number, texts[:first])):
        return None
    if any(is_number(text) for column, text in enumerate(texts) if column not in labels and column < last):
        return None
    figures = [text for text in labels.values() if is_number(text)]
    if len(labels) - len(figures) >= 3:
        return Axis("date", labels)
    if len(figures) < len(labels) or not all(re.match(r"[12][0-9]{3}", text) for text in figures):
        return None
    steps = np.diff([int(text[:4]) for text in figures])
    if all(_YEAR.match(text) and (len(text) == 4 or not text[4].isdigit()) for text in figures) and steps.all():
        is_regular = abs(np.sign(steps).sum()) == len(steps) and abs(np.median(steps)) in (1, 2, 5, 10)
        is_regular &= 2 * Counter(steps).most_common(1)[0][1] > len(steps)
        return Axis("year", {at: text.removesuffix(".0") for at, text in labels.items()}) if is_regular else None
    return Axis("date", labels) if len(steps) >= 5 and set(abs(steps)) <= {0, 1} and len(figures[0]) > 5 else None


def _without_prefix(texts: list[str]) -> list[str]:
    """Headers such as "Population 2020" as their dates alone, if they share their first words."""
    found = [re.fullmatch(r"(\D{2,})([12][0-9]{3}.*)", text) for text in texts]
    shared = Counter(match[1] for match in found if match).most_common(1)
    return [match[2] if match and match[1] == shared[0][0] else text for match, text in zip(found, texts, strict=True)]


def _parts(texts: list[str]) -> dict[int, str]:
    """The columns headed by months, or else by quarters, halves or weeks."""
    for headings in (list("JFMAMJJASOND"), TWO_MONTH_SEASONS):
        if headings[0] in texts and texts[(first := texts.index(headings[0])) :][:12] == headings:
            return {first + month: f"M{month + 1}" for month in range(12)}
    parts = {column: part for column, text in enumerate(texts) if (part := read_part(text))}
    for span, fewest in _MIN_COLUMNS.items():
        found = {column: part[1] for column, part in parts.items() if part[0] == span}
        if span == Span.MONTH:
            found = {column: month for column, month in found.items() if month <= 12 + (texts[column][0] in "Pp")}
            # M1, M2 and M3 are more often measures of money than months.
            fewest = 12 if any(re.search(r"\d", texts[column]) for column in found) else fewest
        if len(set(found.values())) >= fewest and (span != Span.HALF or max(found.values()) == 2):
            return {column: texts[column] for column in found}
    return {}


def _dates_on_two_rows(upper: list[str], lower: list[str]) -> Axis | None:
    """Years on one row, each perhaps written once, and their months, quarters or last days on the other."""
    for year_row, other in ((upper, lower), (lower, upper)):
        given = [_year_in(text) for text in year_row] + [""] * (len(other) - len(year_row))
        if not any(given) or not (parts := (named := _parts(other)) or _repeated_parts(other)):
            continue
        first = min(parts)
        years = forward_fill(strings(given)).to_pylist()
        # A row of values can pass for years under the months, or for months under the years.
        do_years_repeat = 2 <= len(set(years[first:]) - {""}) <= len(parts) / 2 and not any(given[:first])
        is_all_years = all(given[at] or not text for at, text in enumerate(year_row) if at in parts)
        if (named and year_row is upper and any(given[first:])) or (do_years_repeat and is_all_years):
            return Axis("date", {column: f"{years[column]} {text}" for column, text in parts.items()})
    return None


def _repeated_parts(texts: list[str]) -> dict[int, str]:
    """The columns headed 1 to 4 or 1 to 12 over and over, or by the likes of "March 31,"."""
    counts = {column: text for column, text in enumerate(texts) if text.isascii() and text.isdigit() and len(text) < 3}
    if set(map(int, counts.values())) in ({*range(1, 5)}, {*range(1, 13)}):
        return counts
    return {column: text for column, text in enumerate(texts) if _DAY_OF_MONTH.fullmatch(text) and is_date(text)}


def _calendar_parts(texts: list[str], below: list[list[str]]) -> Axis | None:
    if not (labels := _parts(texts)):
        return None
    first = min(labels)
    spans = _spans_beside(texts[:first], below)
    keys = () if spans else _keys_with_late_year(texts, labels, below)
    if Span.YEAR in spans or keys:
        # A month's name outranks the season that is centred on it, wherever each stands.
        ranked = sorted(labels, key=lambda column: labels[column].upper() in _MONTH_INITIALS)
        once = {read_part(labels[column]): column for column in reversed(ranked)}
        return Axis("period", {column: labels[column] for column in once.values()}, is_grid=True, keys=keys)
    if spans or not all(is_bare_part(texts[column]) for column in labels):
        return None
    if year := next(filter(_year_in, texts[:first]), ""):
        return Axis("date", {column: f"{year} {text}" for column, text in labels.items()})
    return Axis("step", {column: str(step) for step, column in enumerate(labels, 1)})


def _keys_with_late_year(texts: list[str], labels: dict[int, str], below: list[list[str]]) -> tuple[int, ...]:
    """A column of years to the right of a grid, after any of words to its left. "Year" may also head a total."""
    for at in range(max(labels) + 1, len(texts)):
        if role(texts[at]) == "year" and all(_YEAR.fullmatch(own[at]) for own in below[:3]):
            left = [column for column in range(min(labels)) if not any(is_number(own[column]) for own in below)]
            return (*left, at)
    return ()


def _numbered(texts: list[str], below: list[list[str]]) -> Axis | None:
    """Columns headed 1, 2, 3 or 00:00, 01:00: months of a year, days of a month, hours of a day, or plain steps."""
    clocks = {column: text for column, text in enumerate(texts) if ":" in text and parse_time_of_day(text)}
    if len(clocks) >= 4 and Span.DAY in _spans_beside(texts[: min(clocks)], below):
        return Axis("time", clocks, is_grid=True)
    found = {column: match for column, text in enumerate(texts) if (match := _NUMBERED.fullmatch(text))}
    prefix = Counter(match[1] for match in found.values()).most_common(1)[0][0] if found else ""
    counts = {column: int(match[2]) for column, match in found.items() if match[1] == prefix}
    if len(counts) < 4 or set(np.diff(list(counts.values()))) != {1} or min(counts.values()) > 1:
        return None
    first, last = min(counts), max(counts.values())
    labels = {column: str(count) for column, count in counts.items()}
    spans = _spans_beside(texts[:first], below)
    is_listing = len({own[0] for own in below}) == len(below) > 1 and not _spans_beside(texts[:1], below)
    if spans and not (is_listing and min(spans) > Span.DAY):
        name, sizes = {
            Span.DAY: ("hour", (23, 24, 25, 48, 96)),
            Span.MONTH: ("day", (31,)),
            Span.YEAR: ("period", (4, 12, 52, 53)),
        }.get(min(spans), ("", ()))
        is_calendar = prefix.strip(" _").lower() in ("", "h", "he", "hr", "hour", "d", "day", "m", "month", "p")
        return Axis(name, labels, is_grid=True) if last in sizes and is_calendar else None
    # Rows are whole series only if words name them; the first numbered column may be the one that holds the names.
    named = [column for column in range(first + 1) if all(re.search(r"[^\W\d]", own[column]) for own in below)]
    named = [column for column in named if not any(is_number(own[column]) for own in below)]
    labels = {column: label for column, label in labels.items() if column not in named}
    return Axis("step", labels) if named and len(labels) >= 10 else None


def _spans_beside(names: list[str], below: list[list[str]]) -> set[Span]:
    """What lengths of time the leading columns of a possible grid give."""
    spans = set()
    for column, name in enumerate(names):
        texts = [own[column] for own in below if own[column]]
        if role(name) in ("year", "month", "day") and 2 * sum(map(is_number, texts)) >= len(texts) > 0:
            spans.add(Span[str(role(name)).upper()])
            continue
        dates = [candidate_dates(text.split(" 00:00")[0]) for text in texts]
        found = [(own.get("seasons") or next(iter(own.values()))).span for own in dates if own]
        found += [part[0] for text in texts if (part := read_part(text)) and not re.search(r"\d", text)]
        if 2 * len(found) >= len(texts) > 0:
            spans.add(Counter(found).most_common(1)[0][0])
    return spans
