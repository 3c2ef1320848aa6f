"""Times of day, alone or after a date."""

import re

_CLOCK = re.compile(
    r"(?P<hour>[0-9]{1,2})(?:[:h](?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2}(?:[.,][0-9]+)?))?|:?) ?"
    r"(?P<noon>[AaPp]\.?[Mm]\.?)? ?(?:Uhr|Z|[A-Z]{3,4})? ?(?P<offset>[-+][0-9]{1,2}(?::?[0-9]{2})?)?"
    r"(?: ?(?:\(?[A-Z]{3,4}\)?|\[.*\]))?"
)
# A time of day after a date. What follows " - " is the end of an interval, which its start already places.
WITH_CLOCK = (
    r"^(?P<date>.*?[0-9.])(?:[ T_]+|, | at | - )"
    r"(?P<clock>[0-9]{1,2}(?:[:h][0-9]{2}.*?| ?[AaPp][Mm]))(?: [-–] .*)?$"
)
# Times of day that are run together with their dates, and how to spell them out. Python and Arrow both read these.
_YMD = "([12][0-9]{3})-?([01][0-9])-?([0-3][0-9])"
RESPELLINGS = (
    (rf"^{_YMD}[T _:]?([0-9]{{2}})([0-9]{{2}})([0-9]{{2}})Z?$", r"\1-\2-\3 \4:\5:\6"),
    (rf"^{_YMD}[T _:]?([0-9]{{2}})([0-9]{{2}})Z?$", r"\1-\2-\3 \4:\5"),
    (rf"^{_YMD}[T _:]?([0-9]{{2}})Z?$", r"\1-\2-\3 \4:00"),
    (r"日 ?([0-9]{1,2})[時时点]([0-9]{2})分$", r" \1:\2"),
    (r"日 ?([0-9]{1,2})[時时点]$", r" \1:00"),
    (r"日 ?([0-9]{1,2}:)", r" \1"),
    (r"^([0-9]{2}[A-Za-z]{3}[0-9]{2,4}):", r"\1 "),
    (r"([0-9]{2} [0-9]{1,2})\.([0-9]{2})(?:\.00)?$", r"\1:\2"),
    (r"([0-9]{2} [0-9]{1,2})\.([0-9]{2})\.([0-9]{2})$", r"\1:\2:\3"),
    (r"^(.*[A-Za-z]{3} +[0-9]{1,2}) ([0-9]{2}:[0-9:]+(?: [A-Z]{3,4}| [-+][0-9]{4})?) ([0-9]{4})$", r"\1 \3 \2"),
)


def parse_time_of_day(text: str) -> tuple[float, float | None] | None:
    """Seconds since midnight, and the offset from UTC in seconds if it is given."""
    if not (clock := _CLOCK.fullmatch(text)):
        return None
    hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
    second = float((clock["second"] or "0").replace(",", "."))
    if clock["noon"] and hour <= 12:
        hour = hour % 12 + (12 if clock["noon"][0] in "pP" else 0)
    if hour > 24 or minute > 59 or second >= 61:
        return None
    offset = 0.0 if text.endswith(("Z", "UTC", "GMT")) else None
    if given := clock["offset"]:
        digits = given[1:].replace(":", "")
        hours, minutes = (digits[:-2], digits[-2:]) if len(digits) > 2 else (digits, "0")
        offset = (3600 * int(hours) + 60 * int(minutes)) * (-1 if given[0] == "-" else 1)
    return 3600 * hour + 60 * minute + second, offset
