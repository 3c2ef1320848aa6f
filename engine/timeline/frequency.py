"""The length of a step: its name, the calendar's cycles in steps, and a time in words as precise as the step."""

from typing import NamedTuple

import pandas as pd

MONTH_NAMES = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
DAY_SECONDS = 86_400
YEAR_DAYS = 365.25
_MONTHS_IN = {"Month": 1, "Quarter": 3, "HalfYear": 6, "Year": 12}


class Frequency(NamedTuple):
    """One step: so many months, or so many seconds, or one of so many working days a week. All 0 is undated."""

    months: float = 0
    seconds: float = 0
    working_days: int = 0

    @classmethod
    def of(cls, offset: pd.DateOffset) -> "Frequency":
        kind, count = type(offset).__name__, abs(offset.n)
        if kind.startswith("SemiMonth"):
            return cls(months=count / 2)
        if kind == "DateOffset":
            months = offset.kwds.get("months", 0) + 12 * offset.kwds.get("years", 0)
            epoch = pd.Timestamp(0)
            return cls(months=count * months) if months else cls(seconds=(epoch + offset - epoch).total_seconds())
        for word, months in _MONTHS_IN.items():
            if word in kind:
                return cls(months=months * count)
        if isinstance(offset, pd.offsets.CustomBusinessDay):
            return cls(working_days=int(offset.calendar.weekmask.sum()))
        if isinstance(offset, pd.offsets.BusinessDay):
            return cls(working_days=5)
        if isinstance(offset, pd.offsets.Tick):
            return cls(seconds=abs(offset.nanos) / 1e9)
        return cls(seconds=count * {"Week": 7 * DAY_SECONDS, "Day": DAY_SECONDS}.get(kind, 0))

    @property
    def periods(self) -> tuple[float, ...]:
        """The calendar's cycles in steps, shortest first: (12,) for months, (24, 168) for hours, () for years."""
        if self.months:
            cycles = [12 / self.months]
        elif self.working_days:
            cycles = [self.working_days, YEAR_DAYS * self.working_days / 7]
        elif self.seconds:
            spans = (60, 3_600, DAY_SECONDS, 7 * DAY_SECONDS, YEAR_DAYS * DAY_SECONDS)
            shortest = 0 if self.seconds < 60 else 1 if self.seconds < 300 else 2
            cycles = [span / self.seconds for span in spans[shortest:]]
        else:
            cycles = []
        return tuple(int(cycle) if cycle == int(cycle) else round(cycle, 2) for cycle in cycles if cycle >= 2)[:2]

    @property
    def name(self) -> str:
        """In words: "monthly", "business days", "every 15 minutes", or "undated"."""
        if self.working_days:
            return "business days" if self.working_days == 5 else f"{self.working_days} days a week"
        if self.months:
            named = {0.5: "twice a month", 1: "monthly", 3: "quarterly", 6: "half-yearly", 12: "yearly"}
            length = f"{self.months / 12:g} years" if self.months % 12 == 0 else f"{self.months:g} months"
            return named.get(self.months, f"every {length}")
        if not self.seconds:
            return "undated"
        week = 7 * DAY_SECONDS
        named = {week: "weekly", DAY_SECONDS: "daily", 3_600: "hourly", 1_800: "half-hourly", 60: "every minute"}
        units = {"weeks": week, "days": DAY_SECONDS, "hours": 3_600, "minutes": 60}
        unit = next((name for name, size in units.items() if self.seconds % size == 0), "seconds")
        length = "second" if self.seconds == 1 else f"{self.seconds / units.get(unit, 1):g} {unit}"
        return named.get(self.seconds, f"every {length}")

    def label(self, time: pd.Timestamp) -> str:
        """Such as "1899", "2020 Q1", "March 2020" or "3 March 2020 09:00"."""
        if self.months >= 12:
            return str(time.year)
        if self.months == 6:
            return f"{time.year} H{(time.month + 5) // 6}"
        if self.months == 3:
            return f"{time.year} Q{time.quarter}"
        month = f"{MONTH_NAMES[time.month - 1]} {time.year}"
        if self.months >= 1:
            return month
        has_clock = 0 < self.seconds < DAY_SECONDS if any(self) else time != time.normalize()
        if not has_clock:
            return f"{time.day} {month}"
        whole_minutes = self.seconds % 60 == 0 if self.seconds else not (time.second or time.microsecond)
        return f"{time.day} {month} {time.time().isoformat('minutes' if whole_minutes else 'auto')}"
