"""Numbers with sensible digits at any scale."""

import math
from collections.abc import Iterable

from engine.intervals import interval_digits

MISSING = "–"


def number(value: float | None, digits: int = 4) -> str:
    """At least `digits` significant digits, with an exponent only for the very large and the very small."""
    if value is None or math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if value and not 1e-4 <= abs(value) < 1e12:
        return f"{value:.{digits - 1}e}"
    return fixed(value, decimals(value, digits)) if value else "0"


def fixed(value: float | None, places: int) -> str:
    if value is None or not abs(value) < 1e12:
        return number(value)
    return f"{value:z,.{places}f}"


def decimals(size: float, digits: int) -> int:
    """The decimal places that show this many significant digits of a number of this size."""
    return max(0, digits - 1 - math.floor(math.log10(abs(size)))) if 0 < abs(size) < math.inf else digits - 1


def same_precision(values: Iterable[float], resolution: float) -> list[str]:
    """Numbers to the same place: the second significant digit of `resolution`, such as their standard error."""
    return [
        fixed(value, decimals(resolution, 2))
        if 1e-7 <= resolution < 1e11 and abs(value) < 1e12
        else number(value, interval_digits(value, value + resolution))
        for value in values
    ]


def p_value(value: float | None) -> str:
    return "< 0.001" if value is not None and value < 0.001 else fixed(value, 3)


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def capitalised(text: str) -> str:
    """With a capital first letter, and the rest untouched."""
    return text[:1].upper() + text[1:]


def uncapitalised(sentence: str) -> str:
    """To continue another sentence. An abbreviation keeps its capitals."""
    return sentence if sentence[1:2].isupper() else sentence[:1].lower() + sentence[1:]
