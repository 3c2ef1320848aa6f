"""Text to cells: finding the delimiter, and splitting with regard to quotes and alignment."""

import csv
import re
from collections import Counter
from dataclasses import replace
from itertools import groupby

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import BoolArray
from engine.reading.cells import Cells, check_size, matches, sample_positions, strings
from engine.reading.column_names import TIME_ROLES, role
from engine.reading.files.printouts import knitted_output, unwrapped_columns
from engine.reading.options import ReadOptions
from engine.reading.times.dates import is_date, is_written_date
from engine.reading.values.numbers import is_missing, is_number

_COMMENT = r"\s*(#($|[^NDVR,;\t]|[NDVR][^/IAEU])|%( |$)|//|```).*"  # but not #N/A, #DIV/0! and their kin
_TOKEN = re.compile(r'"[^"]*"|[^ \t]+')
_SAMPLE_LINES = 60
_SAMPLE_CHARACTERS = 2_000


def split(text: str, options: ReadOptions) -> tuple[Cells, str]:
    """The cells of a text, and its delimiter."""
    delimiter = options.delimiter
    if declared := re.match(r'"?sep=([,;\t|: ])"?[,;\t]*\n', text, re.IGNORECASE):
        text = text[declared.end() - 1 :]
        delimiter = declared[1] if delimiter is None else delimiter
    text = text.rstrip("\n")
    check_size(text.count("\n") + 1, 1)
    lines = pc.split_pattern(strings([text]), "\n").flatten()
    comments = np.zeros(len(lines), bool)
    if any(mark[0] in text and mark in text for mark in ("#", "%", "//", "```")):  # one character is found faster
        lines = knitted_output(lines)
        comments = matches(lines, _COMMENT)
        comments &= ~_numbered_records(lines, comments)
        marked = pc.replace_substring_regex(lines.filter(comments), r"^(\s*)[#%]", r"\1 ")
        lines = pc.replace_with_mask(lines, pa.array(comments), marked)
    if '"' in text and _are_quoted_whole(lines):
        lines = pc.replace_substring(pc.replace_substring_regex(lines, '^"(.*)"$', r"\1"), '""', '"')
    if delimiter is None:
        delimiter = _guess_delimiter(lines.filter(~comments))
    if delimiter == " " and not options.has_section_by_line and (rows := unwrapped_columns(lines)) is not None:
        return _split_on(rows, "\t", has_quotes=False), delimiter
    lines = _with_header_separated(given := lines, comments, delimiter)
    if delimiter == " ":
        cells = _split_on_spaces(lines, comments)
    else:
        if delimiter:
            check_size(len(lines), text.count(delimiter) // len(lines))
        cells = _split_on(lines, delimiter or "\n", '"' in text or lines is not given)
    return replace(cells, comments=comments[cells.lines - 1]), delimiter


def _numbered_records(lines: pa.Array, comments: BoolArray) -> BoolArray:
    """The lines that open with the likes of order #1001, if more rows are timed with them than without."""
    numbered = comments & matches(lines, r"#[A-Za-z-]*[0-9][A-Za-z0-9_-]*[,;\t|].*")
    sample = lines.filter(numbered)[:_SAMPLE_LINES].to_pylist()
    # In a row that is commented out, the mark stands before the time or the value itself.
    cells = [cell.strip('" ') for line in sample for cell in re.split(r"[,;\t|]", line)[1:30]]
    is_timed = 2 * sum(is_written_date(cell) for cell in cells) > len(sample)
    is_timed &= not all(is_written_date(re.split(r"[,;\t|]", line)[0][1:]) for line in sample)
    return numbered & (is_timed or numbered.sum() > (~comments).sum())


def _with_header_separated(lines: pa.Array, comments: BoolArray, delimiter: str) -> pa.Array:
    """Respell a header that another separator, and not the rows' own, cuts into one name for each column."""
    head = [line[:_SAMPLE_CHARACTERS] for line in lines[: 5 * _SAMPLE_LINES].to_pylist()]
    rows = (at for at, line in enumerate(head) if not comments[at] and re.search(r"\d", line))
    first = next((at for at in rows if all(map(_is_figure, _fields(head[at], delimiter)[:2]))), 0)
    above = next((at for at in reversed(range(first)) if re.search(r"\w", head[at])), None)
    if not delimiter or above is None:
        return lines
    width, line = len(_fields(head[first], delimiter)), head[above].strip()
    own = _fields(line, delimiter)
    for mark in (mark for mark in "\t;|, " if mark != delimiter and (len(own) == 1 or delimiter == " " != mark)):
        names = [name for name, _ in groupby(filter(None, _fields(line, mark)))]
        if len(names) == width > 1 and (role(names[0]) in TIME_ROLES or (mark != " " and width > 2)):
            respelt = delimiter.join('"{}"'.format(name.replace('"', "")) for name in names)
            return pa.concat_arrays([lines[:above], strings([respelt]), lines[above + 1 :]])
    return lines


def _is_figure(text: str) -> bool:
    return is_number(text) or is_date(text)


def _are_quoted_whole(lines: pa.Array) -> bool:
    """Whether each row is one quoted cell, as a spreadsheet saves a file that it failed to split."""
    sample = lines.take(sample_positions(len(lines), _SAMPLE_LINES))
    whole = sample.filter(matches(sample, '"([^"]|"")*[,;\t]([^"]|"")*"')).to_pylist()
    return sum(not is_number(line[1:-1]) for line in whole) > 0.8 * len(sample)


def _guess_delimiter(lines: pa.Array) -> str:
    """The delimiter that leaves the most text in cells that make sense."""
    sample = [line[:_SAMPLE_CHARACTERS] for line in lines.take(sample_positions(len(lines), _SAMPLE_LINES)).to_pylist()]
    sample = [line for line in sample if line.strip()]
    numeric = [line for line in sample if re.search(r"\d", line)]
    if _are_lone_numbers(sample):
        return ""
    # On a tie the rarer character wins: a comma or a space may well be part of a number or a date.
    candidates = [mark for mark in "\t;|, " if any(mark in line.strip() for line in numeric)]
    scores = {mark: _delimiter_score(numeric, mark) for mark in candidates}
    best = max(scores, key=lambda mark: scores[mark], default="")
    return best if best and scores[best] > 0.3 * _delimiter_score(numeric, "") else ""


def _delimiter_score(lines: list[str], delimiter: str) -> float:
    rows = [_fields(line, delimiter) for line in lines]
    rows = [row for row in rows if len(row) > 1 or not delimiter]
    widths = Counter(map(len, rows))
    score = 0.0
    for row in rows:
        filled = list(filter(None, row))[:30]
        good = [cell for cell in filled if _is_figure(cell)]
        torn = sum(bool(re.search(r"[\t;|]|\d,\S*\d.*,|^,|,$", cell)) for cell in filled if cell not in good)
        if good:
            steady = widths[len(row)] / len(rows)
            score += (min(len(good), 2) + steady) / (1 + torn) * (0.8 if delimiter == " " else 1)
    return score


def _fields(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [token.strip('"') for token in _TOKEN.findall(line)]
    return [cell.strip(' \t="') for cell in _loose_fields(line, delimiter or "\n")]


def _are_lone_numbers(lines: list[str]) -> bool:
    """Whether lines such as 12,5 or 1 234 are single numbers rather than pairs."""
    cells = [line.strip() for line in lines]
    numbers = [cell for cell in cells if is_number(cell)]
    others = [cell for cell in cells if not is_number(cell) and not is_missing(cell)]
    if len(numbers) <= 2 * len(others) or any(re.fullmatch(r"[^,]*,\S[^,]*", cell) for cell in others[:1]):
        return False
    if _are_wrapped_hundreds(numbers):
        return False
    pairs = [re.fullmatch(r"(\d+)[, ]\d[\d.]*", cell) for cell in numbers]
    if sum(map(bool, pairs)) < 0.95 * len(pairs):
        return True
    if others and len(others[0].split()) == 1:
        return True
    steps = np.diff([float(pair[1]) for pair in pairs if pair])
    return not (len(steps) and ((steps > 0).all() or (steps < 0).all()))


def _are_wrapped_hundreds(lines: list[str]) -> bool:
    """Whether lines such as 112 118 132 are several values. One in ten groups of thousands would start with 0."""
    runs = [line for line in lines if re.fullmatch(r"[1-9][0-9]{2}([ ,][1-9][0-9]{2}){2,}", line)]
    groups = [len(line) // 4 for line in runs]
    is_long = sum(groups) >= 40 or max(groups, default=0) >= 5
    return is_long and 2 * len(runs) > len(lines) and not any(re.search("[ ,]0", line) for line in lines)


def _split_on(lines: pa.Array, delimiter: str, has_quotes: bool) -> Cells:
    rows = pc.split_pattern(lines, delimiter)
    flat = rows.flatten()
    if has_quotes:
        if not matches(flat, r'\s*"[^"]*"\s*|[^"]*').all():
            return _split_quoted(lines.to_pylist(), delimiter)
        flat = pc.utf8_trim(flat, '" \t')
    return Cells.build(flat, pc.list_value_length(rows).to_numpy().astype(np.int64))


def _split_quoted(lines: list[str], delimiter: str) -> Cells:
    """The slow way, for quotes that hold delimiters or line ends. An unclosed quote spoils only its own line."""
    flat: list[str] = []
    lengths, firsts = [], []
    position = 0
    while position < len(lines):
        line, used = lines[position], 1
        if '"' not in line:
            row = line.split(delimiter)
        elif line.count('"') % 2 == 0 or delimiter == "\n":
            row = _loose_fields(line, delimiter)
        else:
            row, used = _spanning_row(lines, position, delimiter)
        flat += row
        lengths.append(len(row))
        firsts.append(position + 1)
        position += used
    cells = pc.replace_substring_regex(strings(flat), r'^="(.*)"$', r"\1")
    return Cells.build(cells, np.array(lengths), np.array(firsts))


def _spanning_row(lines: list[str], position: int, delimiter: str) -> tuple[list[str], int]:
    following = (lines[place] + "\n" for place in range(position, min(position + 100, len(lines))))
    reader = csv.reader(following, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        return [cell.strip('"') for cell in lines[position].split(delimiter)], 1


def _loose_fields(line: str, delimiter: str) -> list[str]:
    if delimiter == "\n":
        return [line.strip().strip('"')]
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return line.split(delimiter)


def _split_on_spaces(lines: pa.Array, comments: BoolArray) -> Cells:
    """Split at runs of spaces. Where the columns line up, a row with too few or too many is placed by position."""
    lines = pc.replace_substring_regex(lines, r"^ *\[[0-9]+\] ", "")  # the positions that R prints
    lines = pc.replace_substring_regex(lines, r"(\.[0-9]+E) ([0-9]{2})\b", r"\1+\2")  # as Fortran writes 0.76E 01
    for _ in range(2):  # a negative number may fill its width and touch the one before
        lines = pc.replace_substring_regex(lines, r"(\.[0-9]+)(-[0-9]+\.[0-9])", r"\1 \2")
    trimmed = pc.ascii_trim_whitespace(lines)
    if _has_spaces_in_cells(trimmed[:_SAMPLE_LINES].to_pylist()):
        return _split_on(pc.replace_substring_regex(trimmed, r"\s{2,}", "\t"), "\t", has_quotes=True)
    rows = pc.ascii_split_whitespace(trimmed)
    lengths = pc.list_value_length(rows).to_numpy().astype(np.int64)
    sample = sample_positions(len(lines), 20 * _SAMPLE_LINES)
    texts = [line for line in lines.take(sample[~comments[sample]]).to_pylist() if _is_mostly_numeric(line)]
    spans = _column_spans(texts)
    odd = matches(lines, '.*".*') | ((lengths != len(spans)) & bool(spans))
    mended = [_split_fixed_width(line, spans) for line in lines.filter(odd).to_pylist()]
    order = np.arange(len(lines))
    order[odd] = len(lines) + np.arange(len(mended))
    rows = pa.concat_arrays([rows, pa.array(mended, rows.type)]).take(order)
    return Cells.build(rows.flatten(), pc.list_value_length(rows).to_numpy().astype(np.int64))


def _has_spaces_in_cells(lines: list[str]) -> bool:
    """Whether single spaces group thousands, as shown by a header with as many names as there are wider gaps."""
    first = next((at for at, line in enumerate(lines) if _is_mostly_numeric(line)), 0)
    rows = [re.split(r"\s{2,}", line) for line in lines[first:] if _is_mostly_numeric(line)]
    grouped = any(re.fullmatch(r"-?[0-9]{1,3}( [0-9]{3})+([.,][0-9]+)?", cell) for row in rows for cell in row)
    names = len(lines[first - 1].split()) if first else 0
    return grouped and names > 1 and {len(row) for row in rows} == {names}


def _is_mostly_numeric(line: str) -> bool:
    tokens = _fields(line[:_SAMPLE_CHARACTERS], " ")
    return bool(tokens) and 3 * sum(map(_is_figure, tokens)) >= len(tokens)


def _column_spans(lines: list[str]) -> list[tuple[int, int]]:
    """Where each column starts and ends, or nothing if the columns do not line up."""
    rows = [[token.span() for token in _TOKEN.finditer(line)] for line in lines]
    counts = Counter(map(len, rows))
    if not counts:
        return []
    usual = counts.most_common(1)[0][1]
    fewest = max(usual / 4, min(3, 0.6 * len(rows)))  # one or two lines line up by chance
    for width in sorted((width for width in counts if counts[width] >= fewest), reverse=True):
        edges = np.array([row for row in rows if len(row) == width])
        starts, ends = edges[:, :, 0].min(axis=0), edges[:, :, 1].max(axis=0)
        if (starts[1:] >= ends[:-1]).all():
            return list(zip(starts.tolist(), ends.tolist(), strict=True))
    return []


def _split_fixed_width(line: str, spans: list[tuple[int, int]]) -> list[str]:
    tokens = list(_TOKEN.finditer(line))
    if not spans or "  " not in line or len(tokens) == len(spans) or len(tokens) * len(spans) > 10_000:
        return [token[0].strip('"') for token in tokens]
    if len(phrases := re.split(r"\s{2,}", line.strip())) == len(spans):
        return phrases
    row = [""] * (len(spans) + 1)
    for token in tokens:
        overlaps = [min(end, token.end()) - max(start, token.start()) for start, end in spans]
        place = len(spans) if token.start() > spans[-1][1] else overlaps.index(max(overlaps))
        row[place] = f"{row[place]} {token[0]}".strip('" ')
    return row if row[-1] else row[:-1]
