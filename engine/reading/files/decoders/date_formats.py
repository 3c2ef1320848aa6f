"""Dates in SPSS, Stata and SAS, which are counts from an origin that only their display format marks as dates."""

import re
from bisect import bisect_right
from collections.abc import Callable
from datetime import date, datetime, timedelta
from typing import Any

PACKAGES = {"sav": "SPSS", "por": "SPSS", "dta": "Stata", "sas7bdat": "SAS", "xport": "SAS"}
_SPSS_ORIGIN = datetime(1582, 10, 14)
_ORIGIN = datetime(1960, 1, 1)  # of Stata and SAS
# A leap second came just before each of these months.
_LEAP_SECONDS = sorted(
    [datetime(year, 1, 1) for year in (*range(1973, 1981), 1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017)]
    + [datetime(year, 7, 1) for year in (1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015)]
)


def _day(days: float) -> date:
    return (_ORIGIN + timedelta(days)).date()


def _without_leap_seconds(milliseconds: float) -> datetime:
    moment = _ORIGIN + timedelta(milliseconds=milliseconds)
    at_most = timedelta(seconds=bisect_right(_LEAP_SECONDS, moment))
    return moment - timedelta(seconds=bisect_right(_LEAP_SECONDS, moment - at_most + timedelta(seconds=1)))


def _period(per_year: int, spelling: str) -> Callable[[float], str]:
    return lambda count: spelling.format(1960 + int(count // per_year), int(count % per_year) + 1)


# For each package, patterns for a format's name without its width. The first that fits is taken.
_FORMATS: dict[str, dict[str, Callable[[float], Any]]] = {
    "SPSS": {
        "DATETIME|YMDHMS": lambda seconds: _SPSS_ORIGIN + timedelta(seconds=seconds),
        "[AEJS]?DATE|QYR|MOYR|WKYR": lambda seconds: (_SPSS_ORIGIN + timedelta(seconds=seconds)).date(),
        "[DM]?TIME": lambda seconds: timedelta(seconds=seconds),
    },
    "Stata": {
        "%-?t[cC][Hh]+:MM(:SS)?": lambda count: (
            timedelta(milliseconds=count) if 0 <= count < 864e5 else _ORIGIN + timedelta(milliseconds=count)
        ),
        "%-?tc.*": lambda count: _ORIGIN + timedelta(milliseconds=count),
        "%-?tC.*": _without_leap_seconds,
        "%-?t?d.*": _day,
        "%-?tw.*": _period(52, "{}-W{:02}"),
        "%-?tm.*": _period(12, "{}-{:02}"),
        "%-?tq.*": _period(4, "{}Q{}"),
        "%-?th.*": _period(2, "{}-S{}"),
    },
    "SAS": {
        "DATETIME|DATEAMPM|MDYAMPM|DT[A-Z]+|(B|E|IS)8601(D[NTXZ]|LX)|NLDATM[A-Z]*|[A-Z]{3}DFDT": lambda seconds: (
            _ORIGIN + timedelta(seconds=seconds)
        ),
        "TIME(AMPM)?|TOD|HHMM|HOUR|MMSS|(B|E|IS)8601(T[MXZ]|LZ)|NLTIM[A-Z]+": lambda seconds: timedelta(
            seconds=seconds
        ),
        "DATE|DAY|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|MONYY|YYMON|YEAR|QTRR?|MONTH|MONNAME|DOWNAME|JULIAN"
        "|JULDAY|WEEK(DAT[EX]|DAY|[UVW])|WORDDAT[EX]|(B|E|IS)8601DA|NLDATE[A-Z]*|NENGO|MINGUO"
        "|[A-Z]{3}DF(D[DEN]|DWN|M[NY]|W[DK]X)": _day,
    },
}


def date_converter(package: str, display_format: str) -> Callable[[float], Any] | None:
    """What turns a stored number into its date or time, or None if the format is not one for them."""
    name = display_format if package == "Stata" else display_format.upper().rstrip("0123456789.")
    convert = next((own for pattern, own in _FORMATS[package].items() if re.fullmatch(pattern, name)), None)
    if convert is None:
        return None

    def within_the_calendar(count: float) -> Any:
        try:
            return convert(count)
        except (OverflowError, ValueError):
            return "no date"

    return within_the_calendar
