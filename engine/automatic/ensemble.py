"""The candidates fitted, tried on the recent past, weighed and combined."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.automatic.candidates import Candidate, Member, fit_candidate
from engine.automatic.combination import Combination
from engine.automatic.tuning import MIN_WEIGHT
from engine.automatic.weights import RecentPast, earned_weights, recent_errors, recent_past, variance_inflation
from engine.errors import InputError
from engine.estimation.result import Fit
from engine.forecasting.prediction import predict_each
from engine.model import Model, Transform
from engine.preparation.transforms import transform_name
from engine.progress import Progress
from engine.timeline import Window


@dataclass(frozen=True, eq=False)
class Ensemble:
    """`errors` has an item a candidate. `fits` are those heavy enough to count, with weights that add up to 1.

    `widening` is the typical factor by which recent errors have widened their prediction intervals.
    """

    candidates: dict[Candidate, list[Member]]
    past: RecentPast
    errors: FloatArray
    fits: dict[Fit, float]
    combination: Combination
    widening: float

    @property
    def members(self) -> tuple[tuple[Model, float], ...]:
        """Heaviest first. A model that is fitted both to the whole and to the latest stretch appears once."""
        weights = defaultdict[Model, float](float)
        for fit, weight in self.fits.items():
            weights[fit.model] += weight
        return tuple(sorted(weights.items(), key=lambda item: -item[1]))

    @property
    def scale_weights(self) -> dict[Transform, float]:
        weights = defaultdict[Transform, float](float)
        for fit, weight in self.fits.items():
            weights[fit.model.transform] += weight
        return weights

    @property
    def recent_weight(self) -> float:
        """That of the fits to the latest stretch alone."""
        return sum(weight for fit, weight in self.fits.items() if len(fit.window) < len(self.past.window))

    @property
    def table(self) -> pd.DataFrame:
        """One row a candidate, heaviest first."""
        priors = sum(candidate.prior for candidate in self.candidates)
        rows: list[dict[str, Any]] = [
            {
                "trend": candidate.trend,
                "season": _season(group[0].fit.model),
                "scale": transform_name(candidate.structure.transform),
                "steps": len(candidate.window),
                "model": str(group[0].fit.model),
                "recent_error": error,
                "prior": candidate.prior / priors,
                "weight": sum(self.fits.get(member.fit, 0.0) for member in group),
            }
            for (candidate, group), error in zip(self.candidates.items(), self.errors, strict=True)
        ]
        rows.sort(key=lambda row: (-row["weight"], row["recent_error"]))
        return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1))


def fit_candidates(window: Window, candidates: list[Candidate], report: Progress) -> dict[Candidate, list[Member]]:
    """Those that can be fitted. Where none can be to the whole window, the first refusal is raised."""
    groups, refusals = {}, []
    for done, candidate in enumerate(candidates):
        report(done, len(candidates))
        try:
            groups[candidate] = fit_candidate(candidate, window)
        except InputError as error:
            refusals.append(error)
    if not any(candidate.window is window for candidate in groups):
        raise refusals[0]
    return groups


def weigh(window: Window, candidates: dict[Candidate, list[Member]], horizon: int, future: Any) -> Ensemble:
    """`future` holds the regressors' values."""
    past, groups = recent_past(window, horizon), list(candidates.values())
    forecasts = {member.fit: past.forecasts(member.fit) for group in groups for member in group}
    errors = recent_errors(past, groups, forecasts)
    earned = earned_weights(np.array([candidate.prior for candidate in candidates]), errors, past.horizons)
    every = {m.fit: m.share * weight for group, weight in zip(groups, earned, strict=True) for m in group}
    fits = [fit for fit, weight in every.items() if weight >= MIN_WEIGHT]
    weights = np.array([every[fit] for fit in fits])
    weights /= weights.sum()

    predictions, inflations = [], []
    for fit, own in zip(fits, predict_each(fits, horizon, future), strict=True):
        inflations.append(factor := variance_inflation(past, fit, forecasts[fit], own.std_error))
        predictions.append(replace(own, sigma2=own.sigma2 * factor, errors=own.errors * factor))
    processes, transforms = [fit.process for fit in fits], [fit.model.transform for fit in fits]
    combination = Combination(predictions, processes, transforms, weights, window.y.max())
    widening = float(np.exp(weights @ np.log(inflations) / 2))
    return Ensemble(candidates, past, errors, dict(zip(fits, weights.tolist(), strict=True)), combination, widening)


def _season(model: Model) -> str:
    if model.seasonal[1]:
        return "adapting"
    if model.fourier or model.seasonal_means:
        return "fixed"
    return "fading" if any(model.seasonal) else "none"
