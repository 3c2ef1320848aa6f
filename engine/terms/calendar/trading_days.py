"""The mix of weekdays in a month or quarter."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.terms.calendar.days import WEEKDAY_NAMES, CalendarTerm, require_months, step_days
from engine.terms.term import Steps
from engine.timeline import Timeline


@dataclass(frozen=True)
class TradingDays(CalendarTerm):
    """The mix of weekdays in each month or quarter, and the leap day, for `Model(calendar=...)`.

    Args:
        kind: "each" is six columns, the count of each weekday less that of Sundays. "weekdays" is one, weekdays less
            2.5 times weekend days. Both add "leap year", February's days less 28.25.

    Example:
        >>> import boxjenkins as bj
        >>> model = bj.Model((0, 1, 1), (0, 1, 1), 12, "log", calendar=(bj.TradingDays("weekdays"),))
        >>> list(bj.fit(bj.example("air_passengers"), model).coefficients.index)
        ['ma1', 'sma1', 'weekdays', 'leap year']
    """

    kind: Literal["each", "weekdays"] = "each"

    def __post_init__(self) -> None:
        if not (isinstance(self.kind, str) and self.kind in ("each", "weekdays")):
            raise InputError(f"Trading days cannot be {self.kind!r}. Choose 'each' or 'weekdays'.")

    def label(self, timeline: Timeline) -> str:
        return "trading days"

    def columns(self, steps: Steps) -> dict[str, FloatArray]:
        require_months(steps.timeline, "trading days")
        first, stop = days = step_days(steps.timeline, steps.start, steps.stop)
        counts = [np.busday_count(first, stop, name[:3]).astype(np.float64) for name in WEEKDAY_NAMES]
        if self.kind == "each":
            columns = {f"{name}s": count - counts[6] for name, count in zip(WEEKDAY_NAMES[:6], counts, strict=False)}
        else:
            columns = {"weekdays": np.sum(counts[:5], axis=0) - 2.5 * (counts[5] + counts[6])}
        februaries = np.arange(first[0].astype("M8[Y]"), stop[-1].astype("M8[Y]") + 1).astype("M8[M]") + 1
        starts = februaries.astype("M8[D]")
        is_leap = (starts + 28).astype("M8[M]") == februaries
        return columns | {"leap year": days.occurrences(starts[is_leap]) - days.occurrences(starts) / 4}

    def contrasts(self, names: tuple[str, ...]) -> dict[str, dict[str, float]]:
        """With the days that have no coefficient, since a whole week has no effect."""
        days = [name for name in names if name != "leap year"]
        rest, weight = ("Sundays", -1.0) if self.kind == "each" else ("weekend days", -2.5)
        implied = {rest: dict.fromkeys(days, weight)} if days else {}
        return super().contrasts(tuple(days)) | implied | super().contrasts(names)

    def width(self) -> int:
        return 7 if self.kind == "each" else 2
