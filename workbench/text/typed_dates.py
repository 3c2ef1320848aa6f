"""A visitor's list of dates, typed or pasted, to and from the form that `RecurringDates` takes."""

import datetime
import re
from collections.abc import Iterable

from engine import InputError
from engine.wording import shortened

MAX_LENGTH = 60_000
_ITEMS = re.compile(r"[\n;\t]|(?<=\d{4}),|,(?=\s*\d{4}[-/.])")
_RANGE = re.compile(r"\s+(?:to|-)\s+|\s*(?:–|\.\.)\s*|(?<=-\d\d)/(?=\d{4}-)")
_MONTH = re.compile(r"\d{4}-(0[1-9]|1[0-2])", re.ASCII)
_TIME = re.compile(r"[ T]\d\d:\d\d(:\d\d)?$")
_PLAIN = ("%Y %m %d", "%d %B %Y", "%d %b %Y", "%B %d %Y", "%b %d %Y")
_ORDERS = {"dmy": "%d %m %Y", "mdy": "%m %d %Y"}


def read(text: str, order: str | None = None) -> tuple[str, ...]:
    """Dates and ranges, one a line or between commas. `order` settles 03/04/2024 where the list itself does not."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"The list of dates is over {MAX_LENGTH:,} characters long. Write runs of days as ranges.")
    items = [_RANGE.split(item.strip(" \r,"), 1) for item in _ITEMS.split(text) if item.strip(" \r,")]
    readings = {name: [[_day(end, form) for end in item] for item in items] for name, form in _ORDERS.items()}
    whole = {name: tuple("/".join(ends) for ends in days) for name, days in readings.items() if all(map(all, days))}
    if not whole:
        days = max(readings.values(), key=lambda days: sum(map(all, days)))
        unread = next(" to ".join(item) for item, ends in zip(items, days, strict=True) if not all(ends))
        raise InputError(
            f"{shortened(unread)!r} cannot be read as a date. Write one a line, such as 2024-03-16, "
            "or a range, such as 2024-03-16 to 2024-03-18."
        )
    if len(set(whole.values())) > 1 and order not in whole:
        raise InputError("The day or the month could come first in these dates. Put the year first, as in 2024-03-16.")
    return whole[order] if order in whole else next(iter(whole.values()))


def written(dates: Iterable[str]) -> str:
    return "\n".join(date.replace("/", " to ") for date in dates)


def _day(text: str, form: str) -> str:
    """In ISO form, or empty where it is no date."""
    if _MONTH.fullmatch(text):
        return text
    for pattern in (*_PLAIN, form):
        try:
            return str(datetime.datetime.strptime(re.sub(r"[-/., ]+", " ", _TIME.sub("", text)), pattern).date())
        except ValueError:
            continue
    return ""
