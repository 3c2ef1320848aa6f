"""Countries, their regions and their public holidays, from the holidays package, always under English names."""

import datetime
import difflib
import re
import threading
import warnings
from functools import cache, lru_cache
from typing import Any, NamedTuple

from engine.errors import InputError
from engine.wording import shortened

_OBSERVED = re.compile(r" \((?:observed|estimated|observed, estimated)\)|^Monday following ")
_IN_LIEU = re.compile(r"observed|^Monday following |^Substitute|^Alternative holiday|^Day off")
_SUBSTITUTED = re.compile(r" \(substituted from .*\)")
_LOCK = threading.Lock()  # catching warnings alters the whole process


class Holiday(NamedTuple):
    """A day that is given in lieu has the name of the holiday that it stands for."""

    day: datetime.date
    name: str
    is_in_lieu: bool


class Year(NamedTuple):
    """`weekend` counts Monday as 0. `worked` are the weekend days that were made working days."""

    holidays: tuple[Holiday, ...]
    weekend: tuple[int, ...]
    worked: tuple[datetime.date, ...]


@cache
def countries() -> dict[str, str]:
    """Each country's name by its two-letter code, in order of name."""
    names = {code: re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name) for name, code, *_ in _registry()}
    plain = {code: re.sub(r" (And|Of|The)\b", lambda word: word[0].lower(), name) for code, name in names.items()}
    return dict(sorted(plain.items(), key=lambda item: item[1]))


@cache
def regions(country: str) -> dict[str, str]:
    """Each region's name by its full code, such as "ES-MD"."""
    rules = _rules(country)
    names: dict[str, str] = {}
    for alias, code in rules.subdivisions_aliases.items():
        if code not in names or names[code].isupper():
            names[code] = alias
    return {f"{country}-{code}": names.get(code, code) for code in rules.subdivisions}


def parent_country(country: str) -> str | None:
    """For a territory whose calendar is a variant of a country's, such as Guam's."""
    parent = getattr(_rules(country), "parent_entity", None)
    return parent.country if parent else None


def place_name(code: str) -> str:
    """Such as "Spain (Madrid)"."""
    country = code.partition("-")[0]
    return countries()[country] + (f" ({regions(country)[code]})" if code != country else "")


def checked_country(value: Any) -> str:
    """The code, such as "US" or "ES-MD", of a country that is given by a code or by its English name."""
    if not isinstance(value, str):
        raise InputError(f"The country must be a code such as 'US' or 'ES-MD', not {value!r}.")
    text, known = value.strip().upper(), _spellings()
    if (whole := text.replace("-", " ")) in known:
        return known[whole]
    first, _, region = text.replace("_", "-").partition("-")
    if first not in known:
        raise _unknown(f"There is no calendar for {shortened(value)!r}.", first, known, countries())
    names = regions(country := known[first])
    if not names:
        raise InputError(f"The calendar of {countries()[country]} has no regions. Choose {country!r}.")
    known = {code.partition("-")[2].upper(): code for code in names}
    known |= {name.upper(): code for code, name in names.items()}
    if region not in known:
        raise _unknown(f"{countries()[country]} has no region {shortened(region)!r}.", region, known, names)
    return known[region]


@lru_cache(maxsize=4096)
def year_of_holidays(code: str, year: int) -> Year | None:
    """None for a year that the calendar does not cover, or covers only in part."""
    country, _, region = code.partition("-")
    plain = _rules(country)
    if not plain.start_year <= year <= plain.end_year:
        return None
    # With no language given, the package would follow the machine's.
    language = "en_US" if "en_US" in plain.supported_languages else plain.default_language
    with _LOCK, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        rules = type(plain)(subdiv=region or None, years=year, language=language, expand=False)
    if any("available only" in str(warning.message) for warning in caught):
        return None
    found = [
        Holiday(day, _SUBSTITUTED.sub("", _OBSERVED.sub("", name)), bool(_IN_LIEU.search(name)))
        for day in sorted(rules)
        for name in rules.get_list(day)
        if name != "Sunday"
    ]
    worked = tuple(sorted(day for day in rules.weekend_workdays if day.year == year))
    return Year(tuple(found), tuple(sorted(rules.weekend)), worked)


def check_covered(code: str, first: int, last: int) -> None:
    for year in (first, last):
        if year_of_holidays(code, year) is None:
            rules = _rules(code.partition("-")[0])
            span = range(rules.start_year, rules.end_year + 1)
            start, end = (next(y for y in years if year_of_holidays(code, y)) for years in (span, reversed(span)))
            remedy = f"Start the series in {start} or later" if year < start else f"Stop at the end of {end}"
            raise InputError(
                f"The holidays of {place_name(code)} are known from {start} to {end}, but not for {year}. "
                f"{remedy}, or do without them."
            )


def _registry() -> list[tuple[str, ...]]:
    from holidays.registry import COUNTRIES  # only when needed, since it is slow to load

    return list(COUNTRIES.values())


@cache
def _rules(country: str) -> Any:
    import holidays

    with _LOCK:
        return holidays.country_holidays(country)


@cache
def _spellings() -> dict[str, str]:
    codes = {spelling.upper(): entry[1] for entry in _registry() for spelling in entry}
    return codes | {name.upper(): code for code, name in countries().items()}


def _unknown(opening: str, text: str, known: dict[str, str], names: dict[str, str]) -> InputError:
    text = shortened(text)
    close = [spelling for spelling in known if len(text) > 2 and text in spelling]
    close += difflib.get_close_matches(text, known, 8, 0.4)
    nearest = list(dict.fromkeys(known[spelling] for spelling in close))[:4] or list(names)[:4]
    choices = ", ".join(f"{code!r} ({names[code]})" for code in nearest)
    return InputError(f"{opening} {'The nearest are' if close else 'Give a code such as'} {choices}.")
