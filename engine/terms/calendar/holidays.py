"""A country's public holidays, and the days around them."""

import difflib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from engine.arrays import BoolArray, FloatArray
from engine.errors import InputError
from engine.terms.calendar.countries import checked_country, place_name, year_of_holidays
from engine.terms.calendar.day_types import DayTypes, Names, day_types
from engine.terms.calendar.days import (
    CalendarTerm,
    StepDays,
    WeekLabel,
    checked_week_label,
    require_dates,
    resolution,
    step_days,
)
from engine.terms.calendar.moving import first_days, moving_columns, moving_holidays
from engine.terms.term import Steps
from engine.timeline import Timeline
from engine.wording import listed, shortened

MIN_SIGHTINGS = 2  # for a column of its own
MAX_NAMED = 20
MAX_HOLIDAY_COLUMNS = MAX_NAMED + 11  # with the rest, and the days around them
HOURS_IN_A_BLOCK = 2
_NAMED_YEARS = (1990, 2035)


@dataclass(frozen=True)
class Holidays(CalendarTerm):
    """A country's public holidays, for `Model(calendar=...)`. Forecasts place them on their own future dates.

    Days and weeks get an effect for each holiday that the series has seen twice, and one for the rest together. Days
    also get effects for the days around holidays. Hours get one for each time of day. Months and quarters get the
    holidays that move between them.

    Args:
        country: A code such as "US", or "ES-MD" with a region, or a country's English name.
        names: Only these holidays, such as ("Diwali",). By default, all.
        week_label: Whether a weekly series dates each week by its "first" or its "last" day. By default a Friday,
            Saturday or Sunday is the last, and any other day the first.

    Example:
        >>> import boxjenkins as bj
        >>> bj.Holidays("spain-madrid").country
        'ES-MD'
    """

    country: str
    names: tuple[str, ...] = ()
    week_label: WeekLabel = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "country", checked_country(self.country))
        object.__setattr__(self, "names", _checked_names(self.country, self.names))
        checked_week_label(self.week_label)

    def label(self, timeline: Timeline) -> str:
        return f"holidays of {place_name(self.country)}"

    def columns(self, steps: Steps) -> dict[str, FloatArray]:
        timeline, window = steps.timeline, steps.window
        require_dates(timeline, "holidays")
        if (unit := resolution(timeline)) is None:
            raise InputError("Holidays do not move between steps that are longer than a quarter. Drop the term.")
        wanted = step_days(timeline, steps.start, steps.stop, self.week_label)
        if unit == "months":
            columns = moving_columns(self.country, self.names, wanted)
        else:
            past = step_days(timeline, window.start, window.stop, self.week_label)
            years = (*past.years, *wanted.years)
            types, observed = day_types(self.country, min(years), max(years), self.names), window.y.notna().to_numpy()
            seen = StepDays(past.first[observed], past.stop[observed])
            if unit == "weeks":
                columns = _by_week(types, seen, wanted)
            elif unit == "days":
                columns = _by_day(types, seen, wanted)
            else:
                columns = _by_hour(types, seen, wanted, steps, observed)
        # A column of zeros is left out of the fit, with a note that says so.
        return columns or {"holidays": np.zeros(len(wanted.first))}

    def occasions(self, timeline: Timeline, start: int, stop: int) -> list[tuple[int, str]]:
        days = step_days(timeline, start, stop, self.week_label)
        (first, last), by_month = days.years, resolution(timeline) == "months"
        names = self.names or (moving_holidays(self.country) if by_month else None)
        years = filter(None, (year_of_holidays(self.country, number) for number in range(first, last + 1)))
        return [
            (
                step,
                f"{one.name} (observed)" if one.is_in_lieu and resolution(timeline) in ("days", "hours") else one.name,
            )
            for year in years
            for one in year.holidays
            if names is None or one.name in names
            for step in days.holding(np.datetime64(one.day))
        ]


def _by_day(types: DayTypes, seen: StepDays, wanted: StepDays) -> dict[str, FloatArray]:
    names = np.where(types.is_weekend, "", types.names)
    daily = _pooled(names, names[types.rows(seen.first)])
    related = {name: days for name, days in _related(types, seen).items() if name not in daily}
    rows = types.rows(wanted.first)
    return {name: values[rows] for name, values in (daily | related).items()}


def _by_week(types: DayTypes, seen: StepDays, wanted: StepDays) -> dict[str, FloatArray]:
    """A holiday and its day in lieu count once."""
    names = types.names.copy()
    for row in np.flatnonzero(types.is_in_lieu):
        near = slice(max(row - 3, 0), row + 4)
        if (types.names[near][~types.is_in_lieu[near]] == names[row]).any():
            names[row] = ""
    is_seen = np.searchsorted(seen.first, types.days, "right") > np.searchsorted(seen.stop, types.days, "right")
    is_first = names != np.roll(names, 1)
    totals = {name: np.r_[0, np.cumsum(daily)] for name, daily in _pooled(names, names[is_seen & is_first]).items()}
    return {name: total[types.rows(wanted.stop)] - total[types.rows(wanted.first)] for name, total in totals.items()}


def _by_hour(
    types: DayTypes, seen: StepDays, wanted: StepDays, steps: Steps, observed: BoolArray
) -> dict[str, FloatArray]:
    """A holiday changes the shape of the day, so all holidays share one effect for each time of day."""
    timeline, window = steps.timeline, steps.window
    is_lost, rows = (types.names != "") & ~types.is_weekend, types.rows(wanted.first)
    past = timeline.spans(window.start, window.stop).hour.to_numpy()[observed] // HOURS_IN_A_BLOCK
    blocks = timeline.spans(steps.start, steps.stop).hour.to_numpy() // HOURS_IN_A_BLOCK
    columns = {}
    for block in np.unique(past[is_lost[types.rows(seen.first)]]):
        name = f"holidays {block * HOURS_IN_A_BLOCK:02}:00 to {(block + 1) * HOURS_IN_A_BLOCK:02}:00"
        columns[name] = (is_lost[rows] & (blocks == block)).astype(np.float64)
    return columns | {name: days[rows] for name, days in _related(types, seen).items()}


def _related(types: DayTypes, seen: StepDays) -> dict[str, FloatArray]:
    rows = types.rows(seen.first)
    return {name: days.astype(np.float64) for name, days in types.related.items() if days[rows].any()}


def _pooled(names: Names, sightings: Names) -> dict[str, FloatArray]:
    """A column by day for each holiday that was seen often enough, and one for the rest.

    Where the rest too were seldom or never seen, each of them gets the mean effect of those that were.
    """
    counts = Counter(sightings[sightings != ""].tolist())
    common = {name for name, count in counts.most_common(MAX_NAMED) if count >= MIN_SIGHTINGS}
    named = [name for name in counts if name in common]
    columns = {name: np.zeros(len(names)) for name in named}
    rest, rows = np.zeros(len(names)), np.flatnonzero(names != "")
    for row, name in zip(rows.tolist(), names[rows].tolist(), strict=True):
        columns.get(name, rest)[row] = 1
    if not named:
        return {"holidays": rest} if counts else {}
    if counts.total() - sum(counts[name] for name in named) < MIN_SIGHTINGS:
        return {name: days + rest / len(named) for name, days in columns.items()}
    return columns | {"other holidays": rest}


def _checked_names(country: str, names: object) -> tuple[str, ...]:
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise InputError(f"names must be a tuple of holidays' names, such as ('Christmas Day',), not {names!r}.")
    chosen = tuple(dict.fromkeys(map(str, names)))
    for name in chosen:
        if name not in (known := first_days(country, *_NAMED_YEARS)):
            nearest = difflib.get_close_matches(shortened(name), known, 3, 0.0)
            raise InputError(f"{place_name(country)} has no holiday {name!r}. The nearest are {listed(nearest)}.")
    return chosen
