"""How each candidate would have forecast the recent past, and the weight and the intervals that this earns it."""

from dataclasses import dataclass, field

import numpy as np

from engine.arrays import FloatArray, IntArray
from engine.automatic import tuning
from engine.automatic.candidates import Member
from engine.automatic.past_forecasts import past_forecasts
from engine.estimation.result import Fit
from engine.lazy import lazy
from engine.preparation.transforms import transformed, untransformed
from engine.timeline import Window


@dataclass(frozen=True, eq=False)
class RecentPast:
    """The last `span` steps of the window, to be forecast up to `horizon` steps ahead from each of the `origins`."""

    window: Window
    span: int
    horizon: int
    origins: IntArray
    _stretches: dict[int, Window] = field(default_factory=dict, init=False, repr=False)

    @lazy
    def horizons(self) -> float:
        """How many forecasts fit in it without overlapping, which is how much evidence it holds."""
        seen = self.window.y.iloc[len(self.window) - self.span :].count()
        return float(seen / self.horizon) if self.span else 0.0

    def forecasts(self, fit: Fit) -> FloatArray:
        """On the modelling scale. A fit to a recent stretch starts earlier, to know about as much as it does now."""
        start = max(self.window.start, fit.window.start - self.span // 3)
        if start not in self._stretches:
            self._stretches[start] = self.window.between(start)
        return past_forecasts(fit, self._stretches[start], self.origins, self.horizon)

    def outcomes(self, values: FloatArray) -> FloatArray:
        """The window's values at each origin and step ahead."""
        rows = self.origins[:, None] - self.window.start + np.arange(self.horizon)
        return np.concatenate([values, np.full(self.horizon, np.nan)])[rows]

    def mean(self, values: FloatArray) -> FloatArray:
        """Of each table of origins by steps, over the cells that all of them have. Later origins count for more."""
        known = ~np.isnan(values).any(axis=0)
        if not known.any():
            return np.full(len(values), np.nan)
        weights = known * 0.5 ** ((self.window.stop - self.origins[:, None]) / (tuning.HALF_LIFE * self.span))
        return np.where(known, values * weights, 0).sum(axis=(1, 2)) / weights.sum()


def recent_past(window: Window, horizon: int) -> RecentPast:
    span = min(len(window) // 3, max(tuning.RECENT_HORIZONS * horizon, tuning.MIN_RECENT_STEPS))
    ages = np.linspace(span, 1, min(span, tuning.MAX_ORIGINS)).round().astype(np.int64)
    return RecentPast(window, span, min(horizon, span), window.stop - ages)


def recent_errors(past: RecentPast, groups: list[list[Member]], forecasts: dict[Fit, FloatArray]) -> FloatArray:
    """Each candidate's mean absolute error in the data's units. All are NaN where nothing could be forecast."""
    values = past.window.y.to_numpy()
    own = [sum(m.share * untransformed(forecasts[m.fit], m.fit.model.transform) for m in group) for group in groups]
    floor = 0 if np.nanmin(values) >= 0 else -np.inf
    with np.errstate(over="ignore", invalid="ignore"):
        return past.mean(np.abs(np.maximum(np.array(own), floor) - past.outcomes(values)))


def earned_weights(priors: FloatArray, errors: FloatArray, horizons: float) -> FloatArray:
    """The prior times the error to the power of minus `horizons`: the likelihood of so many Laplace errors.

    With little evidence the weights stay near the priors.
    """
    if not np.isfinite(errors).any():
        return priors / priors.sum()
    ratios = np.divide(errors.min(), errors, out=np.ones(len(errors)), where=errors > errors.min())
    weights = priors * ratios**horizons
    return weights / weights.sum()


def variance_inflation(past: RecentPast, fit: Fit, forecasts: FloatArray, std_error: FloatArray) -> float:
    """How far a model's recent squared errors exceeded the variance that it claims, shrunk towards 1.

    It is never below 1, because a calm spell is no promise of another.
    """
    if fit.problem.is_exact:
        return 1.0
    errors = forecasts - past.outcomes(transformed(past.window.y, fit.model.transform))
    ratio = past.mean((errors / std_error[: past.horizon])[np.newaxis] ** 2)[0]
    trust = past.horizons / (past.horizons + tuning.VARIANCE_PRIOR_HORIZONS)
    return float(1 + trust * (ratio - 1)) if ratio > 1 else 1.0
