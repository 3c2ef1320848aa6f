"""Tables whose header holds the times, melted to one record for each cell."""

from collections import Counter
from itertools import compress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import BoolArray
from engine.errors import InputError
from engine.reading.cells import Cells, forward_fill, is_empty, matches, strings
from engine.reading.column_names import ColumnNames, deduplicate, role
from engine.reading.options import SECTION, ReadOptions
from engine.reading.records import Log, Records
from engine.reading.tables.axes import Axis, find_heading
from engine.reading.times.periods import is_bare_part
from engine.reading.values.numbers import NUMBER
from engine.wording import counted

GRID_NOTE = "read a grid row by row"
_SAMPLE_ROWS = 30


def melt_if_wide(cells: Cells, options: ReadOptions, log: Log) -> Records | None:
    """One record for each cell under a time, or None if time runs down the table."""
    cells = cells.take(~cells.blank_rows())
    if (heading := find_heading(cells, options)) is None:
        return None
    axis, header, log.settled["header_row"], start = heading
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
    if between and matches(body.take(slice(_SAMPLE_ROWS)).block(between), NUMBER).sum() >= len(columns) - 1:
        log.warnings.append("Each time stands over several columns of numbers, and only the first of them was read.")


def _is_label(name: str, axis: Axis) -> bool:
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
