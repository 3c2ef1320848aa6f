"""The names of a table's columns, from the rows above its data."""

import re

from engine.reading.cells import Cells, forward_fill, is_empty, strings
from engine.reading.column_names import TIME_ROLES, ColumnNames, deduplicate, normalise_text, role
from engine.reading.tables.cell_kinds import Kind, kind_of
from engine.reading.times.dates import is_date, is_written_date

_HEADER_ROWS = 40
_HEADER_LABELS = ("", "title", "name", "series", "series name", "variable")


def header_rows(cells: Cells, start: int, used: list[int]) -> list[int]:
    """The rows just above the data that say something about its columns."""
    block: list[int] = []
    values = used[1:] or used
    for row in range(start - 1, max(-1, start - 1 - _HEADER_ROWS), -1):
        texts = cells.row(row, cells.width)
        if not any(texts) and block and not _is_metadata(cells, block, used):
            break
        columns = values if block else [*values, used[0]]
        if any(re.search(r"[\w%$€£]", texts[column]) for column in columns):
            if cells.comments[row] and (len(block) >= 2 or cells.lengths[row] > 2 * len(used) + 2):
                break
            block.append(row)
    return block[::-1]


def _is_metadata(cells: Cells, block: list[int], used: list[int]) -> bool:
    """Whether these rows are labelled facts about each column, which may go on above an empty line."""
    rows = [cells.row(row, cells.width) for row in block]
    return len(rows) >= 3 and used[0] == 0 and all(texts[0] and texts[used[-1]] for texts in rows)


def column_names(
    cells: Cells, block: list[int], body: Cells, used: list[int]
) -> tuple[ColumnNames, list[bool], int | None]:
    """The columns' names, whether the file gives each, and the row that gives most of them."""
    width = max(body.width, used[-1] + 1)
    rows = {row: [" ".join(text.split()).rstrip(",") for text in cells.row(row, width)[:width]] for row in block}
    if not rows:
        return ColumnNames(tuple(f"column {place + 1}" for place in range(width))), [False] * width, None
    for row, texts in rows.items():
        if cells.lengths[row] == width - 1 and _has_row_names(texts, body):
            rows[row] = ["", *texts[:-1]]
    main = max(rows, key=lambda row: (*_header_score(rows[row], used), -row if rows[row][0] == "" else row))
    names = list(rows[main])
    others = [texts for row, texts in rows.items() if row != main and kind_of(texts[used[-1]][:100]) != Kind.DATE]
    for column in range(width):
        if timely := [texts[column] for texts in others if role(texts[column]) in TIME_ROLES]:
            names[column] = timely[-1] if column == used[0] and not role(names[column]) else names[column]
    for row in sorted(set(rows) - {main}, key=lambda row: abs(row - main))[:2]:
        names = _disambiguate(names, rows[row], used, above=row < main)
    aliases = tuple(tuple(filter(None, (texts[column] for texts in rows.values()))) for column in range(width))
    plain, full = (
        deduplicate(name or f"column {place + 1}" for place, name in enumerate(own))
        for own in (names, _under_groups(names, list(rows.values())[-3:], used[1:]))
    )
    return ColumnNames(full, aliases, plain if plain != full else ()), [bool(name) for name in names], main


def _under_groups(names: list[str], rows: list[list[str]], values: list[int]) -> list[str]:
    """Where merged cells span sub-headings that repeat, each column takes its group's name and then its own."""
    for depth, texts in enumerate(rows):
        own = [texts[column] for column in values if texts[column]]
        spans = [row for row in rows[:depth] if 1 < sum(bool(row[column]) for column in values) < len(values)]
        if spans and len(set(own)) < len(own):
            groups = [forward_fill(strings(row)).to_pylist() for row in spans]
            joined = {at: " ".join(dict.fromkeys(filter(None, (row[at] for row in (*groups, texts))))) for at in values}
            if len(set(joined.values())) == len(joined):
                return [name if role(name) in TIME_ROLES else joined.get(at, name) for at, name in enumerate(names)]
    return names


def _has_row_names(header: list[str], body: Cells) -> bool:
    """Whether a header that is one short lacks its first name, as R writes tables."""
    if role(header[0]) in TIME_ROLES and not is_date(body.row(0, 2)[1]) and not re.match(r"\d{4}", body.row(0, 2)[1]):
        return False
    last = body.take(slice(0, 50)).block([len(header) - 1])
    firsts = body.take(slice(0, 2)).block([0]).to_pylist()
    return not is_empty(last).any() and (role(header[0]) not in TIME_ROLES or firsts == ["1", "2"])


def _header_score(texts: list[str], used: list[int]) -> tuple[int, bool, bool, bool]:
    values = [texts[column] for column in used[1:] or used]
    words = {text for text in values if re.search(r"\w", text)}
    is_plain = all(kind_of(text[:100]) < Kind.NUMBER and text[0] not in "([" for text in words)
    has_time = any(role(text) in TIME_ROLES for text in texts[: used[0] + 1])
    has_time &= not any(is_written_date(text) for text in words)
    return len(words), has_time, is_plain, normalise_text(texts[0]) in _HEADER_LABELS


def _disambiguate(names: list[str], other: list[str], used: list[int], above: bool) -> list[str]:
    """Fill empty names from another header row, and join that row's to names that are not enough alone."""
    given = [names[column] for column in used if names[column]]
    repeats = len(set(given)) < len(given)
    joined, group = [], ""
    for name, text in zip(names, other, strict=True):
        group = text or group
        if name and repeats and group and name != group and role(name) not in TIME_ROLES:
            name = f"{group} {name}" if above else f"{name} {group}"
        joined.append(name or (text if re.search(r"\w", text) else ""))
    return joined
