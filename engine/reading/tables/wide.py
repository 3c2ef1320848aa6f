"""Tables whose header holds the times: dates across the columns, and grids such as year by month."""

import re
from collections import Counter
from itertools import compress, takewhile
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import BoolArray
from engine.errors import InputError
from engine.reading.cells import Cells, forward_fill, is_empty, matches, strings
from engine.reading.column_names import ColumnNames, deduplicate, role
from engine.reading.options import SECTION, ChoiceError, ReadOptions
from engine.reading.records import Log, Records
from engine.reading.times.dates import Span, candidate_dates, is_bare_part, is_date, read_part
from engine.reading.times.time_of_day import parse_time_of_day
from engine.reading.values.numbers import NUMBER, is_missing, is_number
from engine.wording import counted

GRID_NOTE = "read a grid row by row"
_HEAD_ROWS = 300
_SEARCH_BUDGET = 25  # runs out as lines of figures go by, since the header stands above the data
_LOOK_BELOW = 30
_MIN_COLUMNS = {Span.MONTH: 3, Span.QUARTER: 4, Span.HALF: 2, Span.WEEK: 12}
_NUMBERED = re.compile(r"(\D{0,12}?)([0-9]{1,6})")
_MONTH_INITIALS = "DJFMAMJJASONDJ"
TWO_MONTH_SEASONS = [_MONTH_INITIALS[month : month + 2] for month in range(12)]  # each dated by its second month
_YEAR = re.compile(r"[12][0-9]{3}(\.0)?")


class _Axis(NamedTuple):
    name: str
    labels: dict[int, str]  # by column
    is_grid: bool = False  # the labels are only part of a time, and each row gives the rest
    keys: tuple[int, ...] = ()  # the columns that say what each row is, unless they are those on the left


def melt_if_wide(cells: Cells, options: ReadOptions, log: Log) -> Records | None:
    """One record for each cell under a time, or None if time runs down the table."""
    filled = ~cells.blank_rows()
    cells = cells.take(filled)
    budget = _SEARCH_BUDGET
    rows = range(min(_HEAD_ROWS, len(cells)) - 1)
    for row in rows if options.header_row is None else np.flatnonzero(cells.lines[:-1] == options.header_row).tolist():
        texts = _with_corner(cells, row)
        is_remark = cells.comments[row + 1] and any(map(is_number, cells.row(row + 1)))  # a table inside the comments
        if sum(map(bool, texts)) >= 2 and not is_remark and (axis := _axis(cells, row, texts)):
            log.settled["header_row"] = int(cells.lines[row])
            return _melted(cells, row + 1, texts, axis, options, log)
        figures = sum(is_number(text) or is_date(text) for text in texts[:40])
        is_years = all(_YEAR.fullmatch(text) for text in texts if is_number(text))
        if not cells.comments[row] and not is_years:
            budget -= _SEARCH_BUDGET if figures >= max(3, min(len(texts), 40) / 2) else figures**2
        if figures and not cells.comments[row]:
            budget -= 1
        if budget <= 0:
            break
    if bare := _headerless_grid(cells, options) or _headerless_rows(cells):
        log.settled["header_row"] = 0
        return _melted(cells, bare[0], ["year" if bare[1].is_grid else ""], bare[1], options, log)
    if options.shape == "across":
        for row in reversed(rows[:_LOOK_BELOW]):  # so early in a year that there are only a month or two
            texts = cells.row(row)
            if labels := {at: text for at, text in enumerate(texts) if at and is_date(text) and not is_number(text)}:
                log.settled["header_row"] = int(cells.lines[row])
                return _melted(cells, row + 1, texts, _Axis("date", labels), options, log)
        raise InputError("No row holds dates across the columns. Set the header row, or choose another shape.")
    return None


def heads_times(cells: Cells, row: int) -> bool:
    """Whether a row holds the times of the columns under it."""
    return row + 1 < len(cells) and cells.lengths[row] > 0 and _axis(cells, row, _with_corner(cells, row)) is not None


def _with_corner(cells: Cells, row: int) -> list[str]:
    """R leaves the corner of a grid out."""
    texts = cells.row(row)
    lacks_corner = texts and len(texts) + 1 == cells.lengths[row + 1 : row + 4].max() and read_part(texts[0])
    return ["", *texts] if lacks_corner else texts


def _headerless_grid(cells: Cells, options: ReadOptions) -> tuple[int, _Axis] | None:
    """A year and its 12 months or 4 quarters to a line, perhaps with their total, under no header: the first row."""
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
        return row, _Axis("period", {column: str(column) for column in range(1, count + 1)}, is_grid=True)
    return None


def _are_consecutive_years(texts: list[str]) -> bool:
    steps = np.abs(np.diff([int(text[:4]) for text in takewhile(_YEAR.fullmatch, texts)]))
    return bool(len(steps) and steps.all() and np.median(steps) == 1)


def _headerless_rows(cells: Cells) -> tuple[int, _Axis] | None:
    """A name and a long run of numbers on each line, under no header."""
    rows = [cells.row(row)[:40] for row in range(min(len(cells), _LOOK_BELOW))]
    for name, *rest in rows:
        is_name = name and not (is_number(name) or is_date(name) or is_bare_part(name))
        if not is_name or len(rest) < 12 or not all(is_number(text) or not text for text in rest):
            return None
    if len({own[0] for own in rows}) < len(rows):
        return None
    return 0, _Axis("step", {column: str(column) for column in range(1, cells.width)})


def _axis(cells: Cells, row: int, texts: list[str]) -> _Axis | None:
    if not any(re.search(r"\d", text) or read_part(text) for text in texts) and not _parts(texts):
        return None
    below = [cells.row(under, len(texts)) for under in range(row + 1, min(row + _LOOK_BELOW, len(cells)))]
    above = cells.row(row - 1, len(texts)) if row else []
    finer = sum(is_date(text) and not is_number(text) for text in below[0][:60]) > sum(map(bool, texts)) > 0
    if (finer or len(_parts(below[0])) >= 3) and any(map(_year_in, texts)):
        return None  # the years of a two-row header, which the next row completes
    axis = (
        _dates(texts, 2 if Span.MONTH in _spans_beside(texts[:1], below) else 3)
        or _calendar_parts(texts, above, below)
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


def _dates(texts: list[str], fewest: int) -> _Axis | None:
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
        return _Axis("date", labels)
    if len(figures) < len(labels) or not all(re.match(r"[12][0-9]{3}", text) for text in figures):
        return None
    steps = np.diff([int(text[:4]) for text in figures])
    if all(_YEAR.match(text) and (len(text) == 4 or not text[4].isdigit()) for text in figures) and steps.all():
        is_regular = abs(np.sign(steps).sum()) == len(steps) and abs(np.median(steps)) in (1, 2, 5, 10)
        is_regular &= 2 * Counter(steps).most_common(1)[0][1] > len(steps)
        return _Axis("year", {at: text.removesuffix(".0") for at, text in labels.items()}) if is_regular else None
    return _Axis("date", labels) if len(steps) >= 5 and set(abs(steps)) <= {0, 1} and len(figures[0]) > 5 else None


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


def _calendar_parts(texts: list[str], above: list[str], below: list[list[str]]) -> _Axis | None:
    if not (labels := _parts(texts)):
        return None
    first = min(labels)
    if any(map(_year_in, above[first:])):
        years = forward_fill(strings([_year_in(text) for text in above])).to_pylist()
        return _Axis("date", {column: f"{years[column]} {text}" for column, text in labels.items()})
    spans = _spans_beside(texts[:first], below)
    keys = () if spans else _keys_with_late_year(texts, labels, below)
    if Span.YEAR in spans or keys:
        # A month's name outranks the season that is centred on it, wherever each stands.
        ranked = sorted(labels, key=lambda column: labels[column].upper() in _MONTH_INITIALS)
        once = {read_part(labels[column]): column for column in reversed(ranked)}
        return _Axis("period", {column: labels[column] for column in once.values()}, is_grid=True, keys=keys)
    if spans or not all(is_bare_part(texts[column]) for column in labels):
        return None
    return _Axis("step", {column: str(step) for step, column in enumerate(labels, 1)})


def _keys_with_late_year(texts: list[str], labels: dict[int, str], below: list[list[str]]) -> tuple[int, ...]:
    """A column of years to the right of a grid, after any of words to its left. "Year" may also head a total."""
    for at in range(max(labels) + 1, len(texts)):
        if role(texts[at]) == "year" and all(_YEAR.fullmatch(own[at]) for own in below[:3]):
            left = [column for column in range(min(labels)) if not any(is_number(own[column]) for own in below)]
            return (*left, at)
    return ()


def _numbered(texts: list[str], below: list[list[str]]) -> _Axis | None:
    """Columns headed 1, 2, 3 or 00:00, 01:00: months of a year, days of a month, hours of a day, or plain steps."""
    clocks = {column: text for column, text in enumerate(texts) if ":" in text and parse_time_of_day(text)}
    if len(clocks) >= 4 and Span.DAY in _spans_beside(texts[: min(clocks)], below):
        return _Axis("time", clocks, is_grid=True)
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
        return _Axis(name, labels, is_grid=True) if last in sizes and is_calendar else None
    # Rows are whole series only if words name them; the first numbered column may be the one that holds the names.
    named = [column for column in range(first + 1) if all(re.search(r"[^\W\d]", own[column]) for own in below)]
    named = [column for column in named if not any(is_number(own[column]) for own in below)]
    labels = {column: label for column, label in labels.items() if column not in named}
    return _Axis("step", labels) if named and len(labels) >= 10 else None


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


def _melted(cells: Cells, start: int, header: list[str], axis: _Axis, options: ReadOptions, log: Log) -> Records:
    columns = sorted(axis.labels)
    body = cells.take(slice(start, None))
    body = body.take(~body.comments)
    has_number = matches(body.block(columns), NUMBER).reshape(len(body), len(columns)).sum(axis=1) > 0
    if not has_number.any():
        raise InputError(f"No numbers stand under the dates above line {cells.lines[start]:,}. Choose another file.")
    keys = axis.keys or range(min(columns[0], len(header)))
    names = corner = [header[at] for at in keys]
    if not has_number[0] and role(names[0] if names else "") in (None, "date"):
        second = body.row(0, len(names))
        names = [second[at] if role(name) == "date" and second[at] else name for at, name in enumerate(names)]
    beside = [body.block([column]) for column in keys]
    if not _are_distinct(beside, has_number):
        # Rows may share a label if a line number picks among them, or if they are to be combined.
        may_repeat = options.has_section_by_line or bool(options.aggregate and not options.frequency)
        names, beside = _told_apart(names, beside, has_number, axis.is_grid or may_repeat)
    aliases = dict(zip(names, corner, strict=False))
    above = cells.row(start - 2, len(corner)) if start > 1 and not any(corner) and not axis.is_grid else []
    raised = dict(zip(map(id, beside), above, strict=False)) if all(above[: len(corner)]) and len(corner) > 1 else {}
    names, beside = _unpacked_labels(names, beside, has_number)
    # A grid keeps its stray rows, which may part it from another table.
    kept = np.flatnonzero(has_number | axis.is_grid)
    dropped = np.flatnonzero(~has_number & (not axis.is_grid))
    log.report(body.lines[dropped], "", lambda at: body.row_text(dropped[at]), "no numbers")
    if titles := start - bool(log.settled["header_row"]):
        log.notes.append(f"skipped {counted(titles, 'title row')}")
    log.notes.append(GRID_NOTE if axis.is_grid else "time runs across the columns")
    log.settled["shape"] = "across"
    _warn_of_other_columns(body.take(has_number), header, columns, log)
    each, across = np.repeat(kept, len(columns)), np.tile(np.arange(len(columns)), len(kept))
    given = [name if name and (axis.is_grid or _is_label(name, axis)) else "" for name in names]
    unused = iter(["series", *(f"label {place}" for place in range(2, len(names) + 1))])
    plain = deduplicate([*(name or next(unused) for name in given), axis.name, "value"])
    full = deduplicate([*(raised.get(id(own), name) for own, name in zip(beside, plain, strict=False)), *plain[-2:]])
    titled = ColumnNames(full, tuple((aliases.get(name, name),) for name in names), plain if plain != full else ())
    times = strings([axis.labels[column] for column in columns]).take(across)
    is_yearless = axis.name == "step" and columns[-1] < len(header) and is_bare_part(header[columns[-1]])
    periods = strings([header[column] for column in columns]).take(across) if is_yearless else None
    records = [*(labels.take(each) for labels in beside), times, body.take(kept).block(columns)]
    return Records(records, titled, [*map(bool, given), True, True], body.lines[each], len(names) + 1, periods)


def _told_apart(
    names: list[str], beside: list[pa.Array], rows: BoolArray, may_repeat: bool
) -> tuple[list[str], list[pa.Array]]:
    """Labels that differ: by the rest of a merged cell, else by the heading above, else by a number after repeats."""
    filled = [forward_fill(labels) for labels in beside[:-1]] + beside[-1:]
    if may_repeat or not beside or _are_distinct(filled, rows):
        return names, filled
    headed = [*beside, forward_fill(pc.if_else(pa.array(rows), "", beside[0]))]
    if _are_distinct(headed, rows):
        return [*names, SECTION], headed
    seen: Counter[tuple[str, ...]] = Counter()
    table = [list(own) for own in zip(*(labels.to_pylist() for labels in beside), strict=True)]
    for own in compress(table, rows):
        seen[key := tuple(own)] += 1
        if seen[key] > 1:
            last = max((at for at, text in enumerate(own) if text), default=0)
            own[last] = f"{own[last]} ({seen[key]})".strip()
    return names, [strings(list(labels)) for labels in zip(*table, strict=True)]


def _are_distinct(beside: list[pa.Array], rows: BoolArray) -> bool:
    return len(set(zip(*(labels.filter(rows).to_pylist() for labels in beside), strict=True))) >= rows.sum()


def _warn_of_other_columns(body: Cells, header: list[str], columns: list[int], log: Log) -> None:
    between = [at for at in range(columns[0], min(columns[-1], len(header))) if not header[at]]
    if between and matches(body.take(slice(_LOOK_BELOW)).block(between), NUMBER).sum() >= len(columns) - 1:
        log.warnings.append("Each time stands over several columns of numbers, and only the first of them was read.")


def _is_label(name: str, axis: _Axis) -> bool:
    """Whether the corner of the table names the rows, rather than the times beside it."""
    return role(name) not in ("date", axis.name)


def _unpacked_labels(names: list[str], beside: list[pa.Array], rows: BoolArray) -> tuple[list[str], list[pa.Array]]:
    """Add the parts of a key such as "unit,geo\\time" as columns of their own, and drop empty columns."""
    pairs = []
    for name, labels in zip(names, beside, strict=True):
        if not is_empty(labels)[rows].all():
            pairs.append((name, labels))
        keys = name.split("\\")[0].split(",")
        if len(keys) > 1 and (pc.count_substring(labels.filter(rows), ",").to_numpy() == len(keys) - 1).all():
            split = pc.split_pattern(pc.if_else(pa.array(rows), labels, ",".join(keys)), ",")
            pairs += [(key.strip(), pc.list_element(split, place)) for place, key in enumerate(keys)]
    return [name for name, _ in pairs], [labels for _, labels in pairs]
