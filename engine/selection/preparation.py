"""The rules by which the adviser chooses a transform and differences, each with its reason."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from scipy.special import betaincinv, stdtr

from engine import limits
from engine.arrays import FloatArray, as_series
from engine.errors import InputError, whole_number
from engine.identification.decomposition import seasonal_strength
from engine.identification.samples import as_values, is_constant, observed, standardised
from engine.identification.unit_roots import MIN_VALUES, kpss
from engine.model import Model, Transform
from engine.preparation.differencing import difference, without_rounding
from engine.preparation.guerrero import block_moments, steadiest_lambda
from engine.preparation.pipeline import prepare

Value = TypeVar("Value")

# The seasonal strength above which R's nsdiffs takes a seasonal difference.
STRONG_SEASON = 0.64
# Over a narrower range of levels every transform is nearly a straight line.
MIN_LEVEL_RATIO = 1.5
MAX_DIFFERENCES = 2


@dataclass(frozen=True)
class Choice(Generic[Value]):
    value: Value
    reason: str


def choose_transform(y: Any, period: int = 1) -> Choice[Transform]:
    """None, "sqrt" or "log": the nearest to Guerrero's lambda, where the swings clearly grow with the level."""
    values = as_values(y)
    period = whole_number(period, "The seasonal period", 1, limits.MAX_PERIOD)
    lowest = observed(values).min(initial=np.inf)
    if lowest < 0:
        return Choice(None, "No transform: the series has negative values, which have no log or square root.")
    if is_constant(values):
        return Choice(None, "No transform: the series is constant.")
    means, spreads = block_moments(values, period)
    means, spreads = means[spreads > 0], spreads[spreads > 0]
    if len(means) < 4:
        return Choice(None, "No transform: there is too little variation to tell whether it grows with the level.")
    if means.max() < MIN_LEVEL_RATIO * means.min():
        return Choice(None, "No transform: the level changes too little for one to make a difference.")
    power = steadiest_lambda(means, spreads) if _rise_together(np.log(means), np.log(spreads)) else 1
    if power >= 0.75:
        return Choice(None, "No transform: the swings do not clearly grow with the level.")
    evidence = f"the swings grow with the level (Guerrero's Box-Cox λ is {power:.2f}"
    if power >= 0.25:
        return Choice("sqrt", f"Take the square root: {evidence}, and the square root is λ = 0.5).")
    if lowest == 0:
        return Choice("sqrt", f"Take the square root: {evidence}), and zeros rule out the log.")
    return Choice("log", f"Take the log: {evidence}, and the log is λ = 0).")


def choose_seasonal_d(scaled: Any, period: int) -> Choice[int]:
    """D = 1 where the season of the transformed series is strong, and stronger than chance would make it."""
    values = as_values(scaled)
    if whole_number(period, "The seasonal period", 1, limits.MAX_PERIOD) == 1:
        return Choice(0, "No seasonal difference: the series has no seasonal period.")
    n, pairs = len(observed(values)), len(observed(difference(values, 0, 1, int(period))))
    if pairs <= max(period, 4):
        return Choice(0, f"No seasonal difference: judging a season needs more than two full cycles of {period}.")
    if is_constant(values):
        return Choice(0, "No seasonal difference: the series is constant.")
    strength = seasonal_strength(values, period)
    measured = f"(strength {strength:.2f} on a scale from 0 to 1"
    if strength <= STRONG_SEASON:
        return Choice(0, f"No seasonal difference: the season is weak {measured}, under {STRONG_SEASON}).")
    # Over a few cycles, seasonal means explain much even of white noise; that share has a beta distribution.
    if strength <= betaincinv((period - 1) / 2, (n - period - 1) / 2, 0.99):
        return Choice(0, f"No seasonal difference: over so few cycles, a season like this {measured}) can be chance.")
    return Choice(1, f"Take a seasonal difference: the season is strong {measured}, over {STRONG_SEASON}).")


def repeats_closely(scaled: FloatArray, period: int) -> bool:
    """Two cycles are too few to measure a season's strength, but enough to see the second repeat the first."""
    if period == 1 or len(observed(scaled)) > 3 * period:
        return False
    changes = difference(scaled, 1)
    repeats = observed(difference(changes, 0, 1, period))
    return len(repeats) >= max(6, period / 2) and bool(np.abs(repeats).mean() < observed(changes).std() / 3)


def choose_d(scaled: Any, seasonal_d: int = 0, period: int = 1) -> Choice[int]:
    """Difference the transformed series, after its seasonal differences, until KPSS accepts it; d + D is at most 2."""
    source = as_values(scaled)
    values = difference(source, 0, seasonal_d, period)
    steps: list[str] = []
    stages = ("after the seasonal difference" if seasonal_d else "as it stands", "after one difference", "after two")
    for d, stage in enumerate(stages):
        values = without_rounding(values, source)
        if len(observed(values)) < MIN_VALUES:
            steps.append(f"{stage}, the series has too few values to test")
            break
        if is_constant(values):
            steps.append(f"{stage}, the series is constant")
            break
        test = kpss(values)
        finding = "rejects" if test.rejects else "does not reject"
        steps.append(f"{stage}, KPSS {finding} stationarity ({test.p_text})")
        if not test.rejects:
            break
        values = difference(values, 1)
        if d + seasonal_d >= MAX_DIFFERENCES or np.isnan(values).all():
            steps[-1] += (
                ", but gaps leave nothing to difference" if np.isnan(values).all() else ", but two in all is enough"
            )
            break
    action = ("No ordinary difference", "Take one difference", "Take two differences")[d]
    return Choice(d, f"{action}: {'; '.join(steps)}.")


def over_differencing(y: Any, model: Model) -> str | None:
    """A warning where one of the model's differences raises the variance of a series that did not need it."""
    values = prepare(as_series(y), model).values
    d, seasonal_d, period = model.order[1], model.seasonal[1], model.period
    result = difference(values, d, seasonal_d, period)
    if d:
        fewer = without_rounding(difference(values, d - 1, seasonal_d, period), values)
        if (ratio := _variance_ratio(result, fewer)) > 1 and not kpss(fewer).rejects:
            return (
                f"This looks over-differenced. With d = {d - 1} KPSS already accepts the series, and the extra "
                f"difference multiplies the variance by {ratio:.1f} and pushes the ACF at lag 1 towards -0.5. "
                f"Try d = {d - 1}."
            )
    if seasonal_d:
        fewer = without_rounding(difference(values, d, seasonal_d - 1, period), values)
        undone = difference(values, 0, seasonal_d - 1, period)
        if (ratio := _variance_ratio(result, fewer)) > 1 and not choose_seasonal_d(undone, period).value:
            return (
                f"This looks over-differenced. With D = {seasonal_d - 1} no strong season is left, and the extra "
                f"seasonal difference multiplies the variance by {ratio:.1f} and pushes the ACF at lag {period} "
                f"towards -0.5. Try D = {seasonal_d - 1}."
            )
    return None


def _variance_ratio(after: FloatArray, before: FloatArray) -> float:
    """NaN where either series is too short or constant."""
    try:
        return (standardised(after, "", MIN_VALUES)[1] / standardised(before, "", MIN_VALUES)[1]) ** 2
    except InputError:
        return np.nan


def _rise_together(x: FloatArray, y: FloatArray) -> bool:
    """Whether the correlation is positive, by a one-sided t test at 2.5%."""
    x, y, df = x - x.mean(), y - y.mean(), len(x) - 2
    r = x @ y / max(np.sqrt((x @ x) * (y @ y)), 1e-12)
    return bool(stdtr(df, -r * np.sqrt(df / max(1 - r * r, 1e-12))) < 0.025)
