"""Whether a fit's largest residuals fall on some country's holidays."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrc, ndtri

from engine.arrays import BoolArray, FloatArray
from engine.errors import InputError
from engine.estimation.result import Fit
from engine.terms.calendar.countries import countries, parent_country, place_name, regions, year_of_holidays
from engine.terms.calendar.day_types import day_types
from engine.terms.calendar.days import Dates, resolution, step_days, weekday_of, year_of
from engine.terms.calendar.holidays import Holidays

LARGE = 2.5  # robust standard deviations
MIN_HITS = 4
MAX_DAYS = 4 * 365  # the latest, which keeps the look at every country quick
FAMILYWISE_ERROR_RATE = 0.001
REGION_ERROR_RATE = 0.01  # of naming a region or territory whose own holidays have no effect
TIE_ODDS = 10  # p-values within this factor are a near tie
MAX_COUNTRIES = 8  # whose regions are tried. Bavaria's holidays are more like Austria's than Germany's


@dataclass(frozen=True)
class HolidayMatch:
    """Of the `large` days with the largest residuals, `hits` are holidays. `expected` is how many chance would give.

    `names` are those holidays, from the one with the largest residual.
    """

    country: str
    large: int
    hits: int
    expected: float
    p_value: float
    names: tuple[str, ...]

    @property
    def summary(self) -> str:
        return (
            f"{self.hits} of the {self.large} days with the largest residuals are holidays in "
            f"{place_name(self.country)}, such as {' and '.join(self.names[:2])}. "
            f"Chance would give {'hardly any' if self.expected < 0.5 else f'about {self.expected:.0f}'}."
        )


def matching_holidays(fit: Fit, country: str | None = None) -> HolidayMatch | None:
    """For days or hours and a model with no holidays: the country whose holidays fit best, or else the one given."""
    has_holidays = any(isinstance(term, Holidays) for term in fit.model.calendar)
    if has_holidays or resolution(fit.window.timeline) not in ("days", "hours"):
        return None
    days, excess = _excess_by_day(fit)
    if np.count_nonzero(excess > 0) < MIN_HITS:
        return None
    codes = [country] if country else list(countries())
    leading = _ranked(codes, days, excess)[:MAX_COUNTRIES]
    if leading[0].hits < MIN_HITS or leading[0].p_value > FAMILYWISE_ERROR_RATE / len(codes):
        return None
    return leading[0] if country else _likeliest_place(leading, days, excess)


def _likeliest_place(leading: list[HolidayMatch], days: Dates, excess: FloatArray) -> HolidayMatch:
    """One of the leading countries, or a region or territory whose own holidays show in the residuals too."""
    wholes = dict.fromkeys(parent_country(match.country) or match.country for match in leading)
    rivals = _ranked(wholes, days, excess)
    # Small countries may share a large one's holidays, so a near tie goes to the one with the most regions.
    tied = [match for match in rivals if match.p_value <= TIE_ODDS * rivals[0].p_value]
    whole = max(tied, key=lambda match: len(regions(match.country)))
    parts = [leading[0].country, *(region for code in wholes for region in regions(code))]
    others = ~_days_off(whole.country, days)
    found = [
        code for code in parts if _match(code, days[others], excess[others]).p_value * len(parts) < REGION_ERROR_RATE
    ]
    return _ranked([whole.country, *found], days, excess)[0]


def _days_off(code: str, days: Dates) -> BoolArray:
    """A country's holidays, and days that many take off anyway. They are no sign of a region that has them too."""
    try:
        types = day_types(code, year_of(days[0]), year_of(days[-1]))
    except InputError:
        return np.zeros(len(days), bool)
    marks = [types.related[name] for name in ("bridge day", "Christmas Eve", "26 to 31 December")]
    return np.any([types.names != "", *marks], axis=0)[types.rows(days)]


def _excess_by_day(fit: Fit) -> tuple[Dates, FloatArray]:
    """The days that have residuals, and how far each is beyond large. A day of several steps has its mean square."""
    window, residuals = fit.window, fit.standardised_innovations.to_numpy()
    usable = np.isfinite(residuals)
    days, rows = np.unique(step_days(window.timeline, window.start, window.stop).first[usable], return_inverse=True)
    if not len(days):
        return days, np.zeros(0)
    sizes = np.sqrt(np.bincount(rows, residuals[usable] ** 2) / np.bincount(rows))[-MAX_DAYS:]
    middle = np.median(sizes) if len(days) < len(rows) else 0.0
    return days[-MAX_DAYS:], sizes - middle - LARGE * np.median(np.abs(sizes - middle)) / ndtri(0.75)


def _ranked(codes: Iterable[str], days: Dates, excess: FloatArray) -> list[HolidayMatch]:
    return sorted((_match(code, days, excess) for code in codes), key=lambda match: match.p_value)


def _match(code: str, days: Dates, excess: FloatArray) -> HolidayMatch:
    """On all the large residuals, or the largest half, quarter and so on: other causes may crowd the lesser ones."""
    years = filter(None, (year_of_holidays(code, year) for year in range(year_of(days[0]), year_of(days[-1]) + 1)))
    names = {one.day: one.name for year in years for one in year.holidays if one.day.weekday() not in year.weekend}
    is_holiday, weekdays = np.isin(days, np.array(list(names), "M8[D]")), weekday_of(days)
    # By weekday, since large residuals may favour Mondays, as holidays do.
    shares = np.bincount(weekdays, is_holiday, 7) / np.maximum(np.bincount(weekdays, minlength=7), 1)
    ranked = np.argsort(-excess)[: np.count_nonzero(excess > 0)]
    counts = len(ranked) >> np.arange(max(1, (len(ranked) // MIN_HITS).bit_length()))
    hits, expected = (np.r_[0, np.cumsum(part)][counts] for part in (is_holiday[ranked], shares[weekdays[ranked]]))
    p_values = np.where(hits, bdtrc(hits - 1, counts, expected / np.maximum(counts, 1)), 1.0)
    best = p_values.argmin()
    largest = ranked[: counts[best]]
    seen = dict.fromkeys(names[day] for day in days[largest[is_holiday[largest]]].tolist())
    p_value = min(1.0, float(p_values[best]) * len(counts))
    return HolidayMatch(code, len(largest), int(hits[best]), float(expected[best]), p_value, tuple(seen))
