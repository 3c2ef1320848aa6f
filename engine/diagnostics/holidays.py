"""Whether a fit's largest residuals fall on some country's holidays."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrc, ndtri

from engine.arrays import FloatArray
from engine.estimation.result import Fit
from engine.terms.calendar.countries import countries, parent_country, place_name, regions, year_of_holidays
from engine.terms.calendar.days import Dates, resolution, step_days, weekday_of, year_of
from engine.terms.calendar.holidays import Holidays

LARGE = 2.5  # robust standard deviations
MIN_HITS = 4
MAX_DAYS = 4 * 365  # the latest, which keeps the look at every country quick
FAMILYWISE_ERROR_RATE = 0.001
REGION_ODDS = 100  # how much less likely by chance a region's or territory's match must be than its country's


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
    best = _best(codes, days, excess)
    if best.hits < MIN_HITS or best.p_value > FAMILYWISE_ERROR_RATE / len(codes):
        return None
    if country:
        return best
    if parent := parent_country(best.country):
        return _whole_or_part(_match(parent, days, excess), best)
    return _whole_or_part(best, _best(regions(best.country), days, excess)) if regions(best.country) else best


def _whole_or_part(whole: HolidayMatch, part: HolidayMatch) -> HolidayMatch:
    return part if part.p_value * REGION_ODDS < whole.p_value else whole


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


def _best(codes: Iterable[str], days: Dates, excess: FloatArray) -> HolidayMatch:
    """Small countries may share a large one's holidays, so a tie goes to the one with the most regions."""
    matches = [_match(code, days, excess) for code in codes]
    return min(matches, key=lambda match: (match.p_value, -len(regions(match.country.partition("-")[0]))))


def _match(code: str, days: Dates, excess: FloatArray) -> HolidayMatch:
    years = filter(None, (year_of_holidays(code, year) for year in range(year_of(days[0]), year_of(days[-1]) + 1)))
    names = {one.day: one.name for year in years for one in year.holidays if one.day.weekday() not in year.weekend}
    is_holiday, is_large, weekdays = np.isin(days, np.array(list(names), "M8[D]")), excess > 0, weekday_of(days)
    # By weekday, since large residuals may favour Mondays, as holidays do.
    shares = np.bincount(weekdays, is_holiday, 7) / np.maximum(np.bincount(weekdays, minlength=7), 1)
    large, hits, expected = int(is_large.sum()), days[is_large & is_holiday], float(shares[weekdays[is_large]].sum())
    p_value = float(bdtrc(len(hits) - 1, large, expected / large)) if len(hits) else 1.0
    seen = (names[day] for day in hits[np.argsort(-excess[is_large & is_holiday])].tolist())
    return HolidayMatch(code, large, len(hits), expected, p_value, tuple(dict.fromkeys(seen)))
