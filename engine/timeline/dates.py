"""The dates in a caller's index, however they are held, and further dates held the same way."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import tzinfo
from typing import Any, Literal
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

_ISO = re.compile(r"\d{4}(-\d\d(-\d\d(([ T])\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)?)?)?)?")
_QUARTER = re.compile(r"\d{4}([- ]?)Q[1-4]")
_MAX_YEARS_A_STEP = 10
# One zone for each common pair of an offset and a rule for summer time.
_ZONES = (
    "Europe/Berlin", "Europe/London", "Europe/Athens", "America/New_York", "America/Chicago", "America/Denver",
    "America/Los_Angeles", "America/Halifax", "America/Anchorage", "America/Mexico_City", "America/Sao_Paulo",
    "America/Santiago", "Australia/Sydney", "Australia/Adelaide", "Pacific/Auckland", "Asia/Jerusalem", "Asia/Tehran",
    "Africa/Cairo", "Europe/Moscow", "Europe/Istanbul", "Africa/Lagos", "Africa/Johannesburg", "Asia/Dubai",
    "Asia/Karachi", "Asia/Kolkata", "Asia/Dhaka", "Asia/Bangkok", "Asia/Shanghai", "Asia/Tokyo", "Australia/Brisbane",
)  # fmt: skip


@dataclass(frozen=True)
class DateFormat:
    """How an index holds its dates. `held_in` is the zone that it states them in, where that is not their own."""

    kind: Literal["timestamp", "period", "date", "text", "year"]
    dtype: Any
    name: Any
    pattern: str = ""
    held_in: tzinfo | None = None

    def write(self, times: pd.DatetimeIndex) -> pd.Index:
        if self.held_in is not None:
            times = times.tz_convert(self.held_in)
        if self.kind == "period":
            return times.to_period(self.dtype.freq).rename(self.name)
        if self.kind == "date":
            return pd.Index(times.date, self.dtype, name=self.name)
        if self.kind == "year":
            return pd.Index(times.year, self.dtype, name=self.name)
        if self.kind == "text":
            source = times.to_period("Q") if "%q" in self.pattern else times
            return pd.Index(source.strftime(self.pattern), self.dtype, name=self.name)
        return (times.astype(self.dtype) if isinstance(self.dtype, pd.ArrowDtype) else times).rename(self.name)


def read_dates(index: pd.Index) -> tuple[pd.DatetimeIndex, DateFormat] | None:
    """The dates on their own clock, and how they were held. None where the index holds none."""
    if isinstance(index, pd.CategoricalIndex):
        index = pd.Index(index.to_numpy(), name=index.name)
    try:
        found = _parsed(index) if len(index) else None
    except (ValueError, TypeError, OverflowError):
        return None
    if found is None:
        return None
    times, kind, pattern = found
    zone = _local_zone(times) if str(times.tz) == "UTC" and times.freq is None and not times.hasnans else None
    if zone is None:
        return times, DateFormat(kind, index.dtype, index.name, pattern)
    return times.tz_convert(zone), DateFormat(kind, index.dtype, index.name, pattern, times.tz)


def wall_clock(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    return times if times.tz is None else times.tz_localize(None)


def _parsed(index: pd.Index) -> tuple[pd.DatetimeIndex, Any, str] | None:
    if isinstance(index, pd.DatetimeIndex):
        return index, "timestamp", ""
    if isinstance(index, pd.PeriodIndex):
        return pd.DatetimeIndex(index.to_timestamp(), freq=None), "period", ""
    if isinstance(index.dtype, pd.ArrowDtype) and index.dtype.kind == "M":
        return pd.DatetimeIndex(index), "date" if "date" in index.dtype.name else "timestamp", ""
    if index.dtype.kind in "iu":
        # Only its name says that a whole number is a year. Any other is a row label, which may be in any order.
        is_years = isinstance(index.name, str) and index.name.lower() == "year" and index.min() >= 1000
        return (_from_iso(index.astype(str)), "year", "") if is_years else None
    if index.inferred_type == "date":
        return pd.DatetimeIndex(index), "date", ""
    if index.inferred_type == "datetime":
        return pd.DatetimeIndex(pd.to_datetime(index, utc=index[0].tzinfo is not None)), "timestamp", ""
    return _from_text(index) if index.inferred_type == "string" else None


def _from_text(index: pd.Index) -> tuple[pd.DatetimeIndex, Any, str] | None:
    first = index.dropna()[0]
    if quarter := _QUARTER.fullmatch(first):
        periods = pd.PeriodIndex(index.str.replace(r"[- ]", "", regex=True), freq="Q")
        return pd.DatetimeIndex(periods.to_timestamp(), freq=None), "text", f"%Y{quarter[1]}Q%q"
    if not (iso := _ISO.fullmatch(first)):
        return None
    month, day, clock, separator, seconds, fraction, offset = iso.groups()
    parts = {"-%m": month, "-%d": day, f"{separator}%H:%M": clock, ":%S": seconds, ".%f": fraction}
    pattern = "%Y" + "".join(code for code, present in parts.items() if present)
    if not month and len(index) > 1 and np.median(np.diff(np.sort(index.astype(int)))) > _MAX_YEARS_A_STEP:
        return None  # four digits may as well be an id
    if not offset:
        return _from_iso(index), "text", pattern
    with suppress(ValueError):  # offsets that change with summer time
        return _from_iso(index), "text", pattern + offset
    return _from_iso(index, utc=True), "text", pattern + "+00:00"


def _from_iso(index: pd.Index, utc: bool = False) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(pd.to_datetime(index, format="ISO8601", utc=utc))


def _local_zone(times: pd.DatetimeIndex) -> tzinfo | None:
    """The zone whose midnights these are, where summer time moves them or they stand just before a month's start."""
    clocks = (times - times.normalize()).unique()
    if len(clocks) > 3 or (len(clocks) == 1 and not (clocks[0] and times.is_month_end.all())):
        return None
    for zone in map(ZoneInfo, _ZONES):
        local = wall_clock(times.tz_convert(zone))
        if np.array_equal(local, local.normalize()):
            return zone
    return None
