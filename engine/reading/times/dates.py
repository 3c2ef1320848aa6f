"""What one cell's text can mean as a date."""

import datetime
import re
from functools import lru_cache
from typing import NamedTuple

from engine.reading.column_names import normalise_text
from engine.reading.times.periods import (
    FOOTNOTE,
    MAX_LENGTH,
    MONTHS,
    MONTHS_IN,
    PERIOD_DAYS,
    PERIODS,
    ROMAN,
    Span,
    is_bare_part,
    part_named,
    tokens,
)
from engine.reading.times.time_of_day import RESPELLINGS, WITH_CLOCK, parse_time_of_day
from engine.reading.values.numbers import is_number


class Date(NamedTuple):
    year: int  # below 100 where the century is not written
    month: int
    day: int
    span: Span


_NEEDS_RESPELLING = re.compile("|".join(pattern for pattern, _ in RESPELLINGS))
_WITH_CLOCK = re.compile(WITH_CLOCK)
_FISCAL_YEAR = re.compile(
    r"(?<![a-z]{2})(?:fy|cy|fiscal(?: year)?|financial year)[ '’-]?([0-9]{4}|[0-9]{2})"
    r"(?:[-/–][0-9]{2,4}(?![0-9q]))?[aefp]?(?![0-9])"
    r"|((?:19|20)[0-9]{2})[-/–](?:19|20)?[0-9]{2}(?=[ -]?[qhp][0-9])"  # 2021-22 Q1
    r"|(?<=[qhp][0-9] )([0-9]{4})[-/–][0-9]+$"
)
_ENDED = re.compile(
    r"(?:for the )?(?:(?P<QUARTER>q/?e|(?:quarter|qtr|(?:three|3) months|13 weeks) end\w*)"
    r"|(?P<HALF>(?:half[ -]year|(?:six|6) months) end\w*)"
    r"|(?P<YEAR>f?y/?e|(?:(?:fiscal |financial )?year|(?:twelve|12) months|5[23] weeks)[ -]end\w*)"
    r"|[wmp]/?e|w/?c|(?:week|month|period) (?:end\w*|of|beginning|commencing|starting)|as (?:of|at|on))"
    r"[ .:]+(?P<date>.+)"
)


def is_date(text: str) -> bool:
    return len(text) <= MAX_LENGTH and _is_date(text)


def is_written_date(text: str) -> bool:
    """Whether a text is a date, and could not be a plain number as 2020 could."""
    return is_date(text) and not is_number(text)


@lru_cache(maxsize=4096)
def _is_date(text: str) -> bool:
    for pattern, replacement in RESPELLINGS if _NEEDS_RESPELLING.search(text) else ():
        text = re.sub(pattern, replacement, text)
    timed = _WITH_CLOCK.match(text)
    return bool(
        candidate_dates(timed["date"]) and parse_time_of_day(timed["clock"]) if timed else candidate_dates(text)
    )


@lru_cache(maxsize=4096)
def candidate_dates(text: str) -> dict[str, Date]:
    """The dates that a text without a time of day could be, by order of the fields; under "" if order is no issue.

    The order "yearless" is a day and a month alone, which only shows that the other readings are wrong.
    """
    if len(text) > MAX_LENGTH:
        return {}
    if ended := _ENDED.fullmatch(normalise_text(text)):
        length = next((own for own in MONTHS_IN if ended.groupdict().get(own.name)), None)
        return {order: _ending(date, length) for order, date in candidate_dates(ended["date"]).items()}
    if (fiscal := _fiscal_date(normalise_text(text))) is not None:
        return fiscal
    if span := re.fullmatch(r"(.{8,}?)(?: [-–] | to |/(?=\d{4}-))(.{8,})", text):
        return candidate_dates(span[1]) if candidate_dates(span[2]) else {}
    words, numbers = tokens(text)
    if len(words) == 1 and len(numbers) == 3 and re.match(r"[^\W\d]{2,}\.?,? ", text):
        words = []  # a weekday, in whatever language
    if not words:
        found = _numeric_date(numbers, text)
    elif len(words) == 1 and words[0] in MONTHS and len(numbers) == 2:
        first, last = numbers
        month = str(MONTHS[words[0]])
        found = {"dmy": _day(last, month, first), "ymd": _day(first, month, last)}
        if found["dmy"]:
            found["mdy"] = found["dmy"]
        if len(first) == 4 or len(last) == 4:
            found = {"": found["dmy"] or found["ymd"]}
    else:
        found = _period(words, numbers)
    return {order: date for order, date in found.items() if date}


def is_fiscal(text: str) -> bool:
    """Whether a label is a part of a fiscal year, which does not say what months it covers."""
    return "cy" not in text.lower() and any(d.span != Span.YEAR for d in (_fiscal_date(text.lower()) or {}).values())


def _fiscal_date(text: str) -> dict[str, Date] | None:
    """FY22, Q1FY22 or 2021-22 Q1, as that part of the year that is named first. None for any other kind of label."""
    if not (found := _FISCAL_YEAR.search(text := FOOTNOTE.sub("", text))):
        return None
    year, rest = found[found.lastindex or 1], f"{text[: found.start()]} {text[found.end() :]}".strip(" -/_:")
    if not rest:
        return {"": date} if (date := _year(year)) else {}
    words, numbers = tokens(rest)
    if is_bare_part(rest) and not numbers:  # Jul FY22 could fall in either calendar year
        return {}
    return {order: date for order, date in _in_year(year, words, part_named(words, numbers)).items() if date}


def _ending(date: Date, span: Span | None) -> Date:
    """The quarter, half or year that ends on a date. One of whole weeks may run a few days into the next month."""
    if span is None:
        return date
    year, month = divmod(12 * date.year + date.month - 1 - (date.span == Span.DAY and date.day <= 7), 12)
    return Date(year, month - month % MONTHS_IN[span] + 1, 1, span)


def _numeric_date(numbers: list[str], text: str) -> dict[str, Date | None]:
    if len(numbers) == 3 and ":" not in text:
        first, middle, last = numbers
        if len(first) == 4:
            return {"": _day(first, middle, last)}
        return {"dmy": _day(last, middle, first), "mdy": _day(last, first, middle), "ymd": _day(first, middle, last)}
    if len(numbers) == 2:
        first, last = numbers
        if len(first) == 4 or len(last) == 4:
            year, part = numbers if len(first) == 4 else numbers[::-1]
            # 2011/12 is December, week 12, or a year that runs from one summer to the next.
            is_split = year == first and len(last) > 1 and (int(first) + 1) % 10 ** len(last) == int(last)
            return (_numbered_part(year, part) if len(part) <= 2 else {}) | {
                "seasons": _year(first) if is_split else None
            }
        if re.fullmatch(r"\d\d?[-/]\d\d?|\d\d?\.\d\d?\.", text):
            yearless = _day("2000", last, first), _day("2000", first, last)
            found = {"ymd": _month(first, last), "dmy": _month(last, first), "mdy": _month(last, first)}
            return found | {"yearless": yearless[0], "yearless, month first": yearless[1]}
    return _compact_date(numbers[0]) if len(numbers) == 1 else {}


def _numbered_part(year: str, part: str) -> dict[str, Date | None]:
    quarter, week = (_part_of(year, span, int(part)) for span in (Span.QUARTER, Span.WEEK))
    return {"": _month(year, part), "quarters": quarter, "weeks": week}


def _compact_date(digits: str) -> dict[str, Date | None]:
    """2020, 20201 (a quarter), 202001, 2020031 (a day of the year), 20200131, 31012020 or 310120."""
    year, rest = digits[:4], digits[4:]
    if len(digits) == 4:
        return {"": _year(year)} if year >= "1000" else {}  # 0123 is a padded count
    if "1500" <= year < "2200":
        if rest == "13":  # a thirteenth month is the whole year
            return {"": _year(year), "weeks": _part_of(year, Span.WEEK, 13)} | _in_pairs(digits)
        if len(rest) == 4 and (date := _day(year, rest[:2], rest[2:])):
            return {"": date}
        if len(rest) == 3 and 1 <= int(rest) <= 366:
            day = datetime.date(int(year), 1, 1) + datetime.timedelta(int(rest) - 1)
            return {"": Date(day.year, day.month, day.day, Span.DAY)}
    found = _numbered_part(year, rest) if "1500" <= year < "2200" and len(rest) in (1, 2) else {}
    if len(digits) == 6 or (len(digits) == 8 and "1500" <= rest < "2200"):
        found |= _in_pairs(digits)
    return found


def _in_pairs(digits: str) -> dict[str, Date | None]:
    return _numeric_date([digits[:2], digits[2:4], digits[4:]], "")


def _period(words: list[str], numbers: list[str]) -> dict[str, Date | None]:
    if len(words) == 2 and words[0] == "x":
        words = words[1:]
    if len(words) == 2 and words[0] in ("q", "h") and words[1] in ("a", "f"):  # actual or forecast
        words = words[:1]
    if len(words) == 1 and PERIODS.get(words[0]) == Span.YEAR and numbers:
        if words[0] == "x" or len(numbers) == 1 or numbers[1:] == ["00"]:
            return _numeric_date(numbers[:1] if numbers[1:] == ["00"] else numbers, "")
        return {"": _year(numbers[0])} if len(numbers[0]) == 4 else {}
    if words == ["m", "d"] and len(numbers) == 3:
        return {"": _day(*numbers)}
    if words == ["w"] and len(numbers) == 3 and len(numbers[0]) == 4:
        return {"": _part_of(numbers[0], Span.WEEK, int(numbers[1]))}
    if not 1 <= len(numbers) <= 2:
        return {}
    year = max(reversed(numbers), key=len)
    rest = numbers[1:] if numbers[0] == year and len(numbers) == 2 else numbers[:-1]
    if len(words) == 1 and not rest and words[0] in ROMAN and len(year) == 4:
        words = ["q", words[0]]
    part, months = part_named(words, rest), [MONTHS.get(word, 0) for word in words]
    if len(months) == 2 and all(months) and not rest and (months[1] - months[0]) % 12 == 2 and len(year) == 4:
        # Three months that roll on by one stand for the middle one. The year is that of the last.
        middle_year = int(year) - 1 if months[1] == 1 else int(year)
        middle = _month(str(middle_year), str(months[0] % 12 + 1))
        return {"": _part_of(year, *part) if part else None, "rolling": middle}
    return _in_year(year, words, part)


def _in_year(year: str, words: list[str], part: tuple[Span, int] | None) -> dict[str, Date | None]:
    if not part:
        return {}
    if words in (["p"], ["period"]) and _year(year) and 1 <= part[1] <= 13:  # of twelve, or of thirteen
        day = datetime.date(2001, 1, 1) + datetime.timedelta(PERIOD_DAYS * (part[1] - 1))
        return {"": _part_of(year, *part), "periods": Date(int(year), day.month, day.day, Span.DAY)}
    if "kw" in words:  # a week in German, a quarter in Dutch and Polish
        return {"": _part_of(year, Span.QUARTER, part[1]), "weeks": _part_of(year, *part)}
    yearless = _day("2000", str(part[1]), year) if words[0] in MONTHS else None
    return {"": _part_of(year, *part), "yearless": yearless}


def _is_year(text: str) -> bool:
    return len(text) <= 2 or (len(text) == 4 and int(text) >= 100)


def _year(year: str) -> Date | None:
    return Date(int(year), 1, 1, Span.YEAR) if _is_year(year) and int(year) < 3000 else None


def _month(year: str, month: str) -> Date | None:
    return _part_of(year, Span.MONTH, int(month)) if len(month) <= 2 else None


def _day(year: str, month: str, day: str) -> Date | None:
    fits = _is_year(year) and len(month) <= 2 and len(day) <= 2 and 1 <= int(month) <= 12 and 1 <= int(day) <= 31
    return Date(int(year), int(month), int(day), Span.DAY) if fits else None


def _part_of(year: str, span: Span, count: int) -> Date | None:
    if not _year(year) or count < 1:
        return None
    if span != Span.WEEK:
        month = (count - 1) * MONTHS_IN[span] + 1
        return Date(int(year), month, 1, span) if month <= 12 else None
    if count > 53 or len(year) < 4:
        return None
    monday = datetime.date.fromisocalendar(int(year), 1, 1) + datetime.timedelta(weeks=count - 1)
    return Date(monday.year, monday.month, monday.day, span)
