"""Cells to numbers: marks for decimals, thousands and gaps, and what people write round a figure."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import BoolArray, FloatArray
from engine.reading.cells import cast_whole, factorise, matches, sample_positions
from engine.reading.options import DECIMALS, ChoiceError

# These patterns are read by both Python and Arrow, so they keep to the syntax that the two share.
MISSING = (
    r"(?i:|[-–—−.…*:?_/x#]+|\.+ ?\.+ ?\.+|: ?[a-z]{1,3}|#?n[./]? ?[advc]\.?|-?nan|nat|null|none|nil|missing|m|"
    r"#[a-z/0]+[!?]|#nv|[(\[<](?:[a-z]|na|null)[)\]>]|\\n|k\.a\.|s/d|no data|not available)"
)
_SPACE = "[ \xa0\u2009\u202f]"
_GROUP_SEPARATORS = " '’\xa0\u202f"
_MINUS = "[-−–‒]"
_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₩₽₺₪¢]|(?:USD|EUR|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|INR|Rs\.?|Rp|kr\.?))"
_GROUPED = rf"[0-9]{{1,3}}(?:(?:[.,'’]|{_SPACE})[0-9]{{3}})+|[0-9]{{1,2}}(?:,[0-9]{{2}})+,[0-9]{{3}}"
_FIGURE = rf"(?:(?:{_GROUPED}|[0-9]+)(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eEdD][-+]?[0-9]{{1,3}})?"
_PREFIX = rf"(?:(?:[<>≤≥~(+']|{_MINUS}|{_CURRENCY}){_SPACE}*){{0,3}}"
_UNIT = r"[A-Za-zµ°%‰$€£¥₹₽łč][A-Za-zµ°²³/.$€łč]{0,7}"
_SUFFIX = rf"(?:{_SPACE}*(?:[)*#†¹²³]|{_MINUS}|[(\[][A-Za-z0-9]{{1,2}}[)\]])){{0,3}}"
NUMBER = rf"{_PREFIX}{_FIGURE}{_SUFFIX}(?:{_SPACE}*{_UNIT})?{_SUFFIX}"

_PARTS = re.compile(rf"({_PREFIX})({_FIGURE})({_SUFFIX})(?:{_SPACE}*({_UNIT}))?({_SUFFIX})")
_MISSING = re.compile(MISSING)
_MULTIPLES = {"k": 3, "K": 3, "M": 6, "mn": 6, "Mio": 6, "Mio.": 6, "B": 9, "bn": 9, "Mrd": 9, "Mrd.": 9, "T": 12}
_FLAG = re.compile(rf"[bcdefprsu]{{1,3}}|[EPR]|%|{_CURRENCY}")  # provisional, estimated, revised and the like
_BOOLEANS = {"true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0}
_SAMPLE_SIZE = 5_000
_MAX_LENGTH = 60


class Numbers(NamedTuple):
    values: FloatArray
    unread: BoolArray  # neither a number nor a mark for a gap
    bounded: BoolArray  # given only as a bound, such as <1


def is_number(text: str) -> bool:
    return len(text) <= _MAX_LENGTH and _PARTS.fullmatch(text) is not None


def is_missing(text: str) -> bool:
    return len(text) <= _MAX_LENGTH and _MISSING.fullmatch(text) is not None


def read_numbers(cells: pa.Array, decimal: str) -> Numbers:
    """The values of a column, with NaN for gaps and for what cannot be read."""
    values = np.full(len(cells), np.nan)
    unread, bounded = np.zeros(len(cells), bool), np.zeros(len(cells), bool)
    pattern = rf"-?(?:[0-9]+\{decimal}?[0-9]*|\{decimal}[0-9]+)(?:[eE][-+]?[0-9]{{1,3}})?"
    whole = cast_whole(cells, pattern, pa.float64()) if decimal == "." else None
    if whole is not None and np.isfinite(whole.to_numpy()).all():
        return Numbers(whole.to_numpy(zero_copy_only=False, writable=True), unread, bounded)
    plain = matches(cells, pattern)
    figures = cells.filter(plain)
    figures = figures if decimal == "." else pc.replace_substring(figures, ",", ".")
    values[plain] = figures.cast(pa.float64()).to_numpy()
    if not plain.all():
        codes, texts = factorise(cells.filter(~plain))
        found = np.array(_decorated(texts, np.bincount(codes).tolist(), len(figures), decimal))
        values[~plain] = found[codes]
        unread[~plain] = (np.isnan(found) & ~np.array([is_missing(text) for text in texts]))[codes]
        bounded[~plain] = (~np.isnan(found) & np.array([text.startswith(tuple("<>≤≥")) for text in texts]))[codes]
    infinite = np.isinf(values)
    values[infinite] = np.nan
    return Numbers(values, unread | infinite, bounded)


def _decorated(texts: list[str], counts: list[int], plain: int, decimal: str) -> list[float]:
    if not plain and all(text.lower() in _BOOLEANS or is_missing(text) for text in texts):
        return [_BOOLEANS.get(text.lower(), np.nan) for text in texts]
    parts = [_PARTS.fullmatch(text) if len(text) <= _MAX_LENGTH else None for text in texts]
    units: Counter[str] = Counter()
    for part, count in zip(parts, counts, strict=True):
        if part:
            units[part[4] or ""] += count
    # A word after a figure is a unit only if most of the column has it; otherwise it may be a slip of the finger.
    usual = next((unit for unit, count in units.most_common(1) if 2 * count > plain + units.total()), "")
    return [_value(part, usual, decimal) if part else np.nan for part in parts]


def _value(parts: re.Match[str], usual_unit: str, decimal: str) -> float:
    before, figure, after, unit = parts[1], parts[2].lower().replace("d", "e"), parts[3] + parts[5], parts[4] or ""
    whole, _, fraction = figure.partition(decimal)
    groups = re.split(r"[^0-9e+-]", whole)
    if len(groups) > 1 and (len(groups[-1]) != 3 or len(groups[0]) > 3 or not groups[0].strip("0")):
        return np.nan
    spaced_unit = unit == usual_unit and unit in ("K", "T") and parts[0].endswith(f" {unit}")  # kelvins, tonnes
    power = 0 if spaced_unit else _MULTIPLES.get(unit, 0)
    if unit and not (power or unit == usual_unit or _FLAG.fullmatch(unit)):
        return np.nan
    try:
        value = float("".join(groups) + (f".{fraction}" if fraction else "") + (f"e{power}" if power else ""))
    except ValueError:
        return np.nan
    if "(" in before and ")" not in after:
        return np.nan
    if "(" in before or re.search(_MINUS, before + after):
        return -value
    return value / 2 if "<" in before or "≤" in before else value


def decimal_evidence(cells: pa.Array) -> str | None:
    """The decimal mark, if some cells can be read in only one way and they largely agree."""
    votes = {}
    for mark, other in (".,", ",."):
        as_decimal = rf"(?:[0-9][0-9{other}{_GROUP_SEPARATORS}]*)?\{mark}(?:[0-9]{{1,2}}|[0-9]{{4,}})"
        too_long = rf"(?:0?|[0-9]{{4,}}|[0-9]+(?:[{other}{_GROUP_SEPARATORS}][0-9]{{3}})+)\{mark}[0-9]{{3}}"
        in_groups = rf"[0-9]{{1,3}}(?:\{other}[0-9]{{3}}){{2,}}"
        telling = rf"{_PREFIX}(?:{as_decimal}|{too_long}|{in_groups})(?:[eE][-+]?[0-9]+)?[^0-9]{{0,9}}"
        candidates = cells.filter(matches(cells, telling))
        votes[mark] = int(matches(candidates, NUMBER).sum())
    return next((mark for mark, other in (".,", ",.") if votes[mark] > 2 * votes[other]), None)


def guess_decimals(columns: list[pa.Array], delimiter: str | None, dotted_dates: bool) -> list[str]:
    """The decimal mark of each column: by its own cells, else by the whole file, else by the file's customs."""
    sample = pa.concat_arrays([column.take(sample_positions(len(column), _SAMPLE_SIZE)) for column in columns])
    if not matches(sample, ".*,.*|.*[.].*[.].*").any() and decimal_evidence(sample) == ".":
        return ["."] * len(columns)
    everything = pa.concat_arrays(columns)
    shared = decimal_evidence(sample) or decimal_evidence(everything)
    own = [decimal_evidence(column.take(sample_positions(len(column), _SAMPLE_SIZE))) for column in columns]
    if all(own):
        return [mark or "." for mark in own]
    shared = shared or _customary_decimal(columns, everything, delimiter, dotted_dates)
    return [mark or shared for mark in own]


def _customary_decimal(columns: list[pa.Array], cells: pa.Array, delimiter: str | None, dotted_dates: bool) -> str:
    """Settle a file in which every mark has three digits after it, such as 1,234."""
    doubtful = cells.filter(matches(cells, rf"{_PREFIX}[0-9]{{1,3}}[.,][0-9]{{3}}[^0-9]{{0,9}}"))
    if not len(doubtful):
        return "."
    example = doubtful[0].as_py()
    mark, other = ".," if "." in example else ",."
    if any(_crosses_a_thousand(column, mark) for column in columns):
        return other
    if re.match(r"[-(]*[$£]", example) and mark == ",":
        return "."
    if mark == "," and delimiter == ";":
        return ","
    if not dotted_dates and (delimiter == "," or (mark == "." and delimiter != ";")):
        return "."
    raise ChoiceError(f"In '{example}', the '{mark}' could mark decimals or thousands.", "decimal", DECIMALS)


def _crosses_a_thousand(column: pa.Array, mark: str) -> bool:
    """Whether a column runs like 987, 1.012: smooth only if the mark groups thousands."""
    hundreds = matches(column, rf"{_PREFIX}[1-9][0-9]{{2}}")
    units = matches(column, rf"{_PREFIX}[0-9]")
    return bool(hundreds.sum() > units.sum() and matches(column, rf"{_PREFIX}[1-9]\{mark}[0-9]{{3}}").any())
