"""One forecast, its prediction intervals and its paths from those of several models, robust to any single wild one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from engine.arrays import FloatArray
from engine.automatic import tuning
from engine.forecasting.paths import draw_paths
from engine.forecasting.prediction import Prediction
from engine.intervals import critical_value
from engine.lazy import lazy
from engine.model import Transform
from engine.preparation.transforms import untransformed
from engine.theory.process import Process

_ONE_STANDARD_ERROR = float(200 * ndtr(1) - 100)
_HUGE = 1e306
_SCORES = np.arange(0.2, 4.1, 0.2)  # normal scores, between which the quantiles are interpolated


@dataclass(frozen=True, eq=False)
class Combination:
    """The models' predictions, each on its own scale. All results are in the data's units.

    The forecast is the interquartile mean of the models' medians. Each bound lies as far from it as the models' own
    do, on the same average, and further where the models disagree. `highest` is the largest value observed.
    """

    predictions: Sequence[Prediction]
    processes: Sequence[Process]
    transforms: Sequence[Transform]
    weights: FloatArray
    highest: float

    @lazy
    def centre(self) -> FloatArray:
        return trimmed_mean(self._medians, self.weights, tuning.TRIM_SHARE)

    def columns(self, levels: Sequence[float]) -> dict[str, FloatArray]:
        """Those of a forecast table."""
        table = {"forecast": self.centre}
        for level in levels:
            table[f"lower_{level:g}"], table[f"upper_{level:g}"] = self.bounds(level)
        return table | {"std_error": np.hypot(self._standard_reaches, self._disagreement).mean(axis=0)}

    def bounds(self, level: float) -> tuple[FloatArray, FloatArray]:
        below, above = np.hypot(self._reaches(level), critical_value(level) * self._disagreement)
        return self.centre - below, self.centre + above

    def simulate(self, count: int, seed: int) -> FloatArray:
        """One future a row. Each follows one model, drawn by weight, which decides how its steps hang together.

        At each step the values are then moved, in the same order, to the combination's own quantiles. So the paths
        agree with the prediction intervals.
        """
        stream = np.random.default_rng(seed)
        drawn, futures = stream.choice(len(self.weights), count, p=self.weights), np.empty((count, len(self.centre)))
        for i in np.unique(drawn):
            paths = draw_paths(
                self.processes[i], self.predictions[i], int(np.sum(drawn == i)), int(stream.integers(2**63))
            )
            futures[drawn == i] = untransformed(paths, self.transforms[i])
        lower, upper = np.transpose([self.bounds(200 * ndtr(score) - 100) for score in _SCORES], (1, 0, 2))
        quantiles, scores = np.vstack([lower[::-1], self.centre, upper]), np.r_[-_SCORES[::-1], 0, _SCORES]
        ranked = ndtri((np.arange(count) + 0.5) / count)
        for values, own in zip(futures.T, quantiles.T, strict=True):
            values[np.argsort(values)] = np.interp(ranked, scores, own)
        return futures

    @lazy
    def _means(self) -> FloatArray:
        return np.array([prediction.mean for prediction in self.predictions])

    @lazy
    def _errors(self) -> FloatArray:
        return np.array([prediction.std_error for prediction in self.predictions])

    @lazy
    def _medians(self) -> FloatArray:
        return self._in_units(self._means)

    @lazy
    def _standard_reaches(self) -> list[FloatArray]:
        return self._reaches(_ONE_STANDARD_ERROR)

    @lazy
    def _disagreement(self) -> FloatArray:
        """As a standard error. The mean deviation of a normal curve is √(2/π) of its standard deviation."""
        deviation = trimmed_mean(np.abs(self._medians - self.centre), self.weights, tuning.DISAGREEMENT_TRIM_SHARE)
        most = tuning.MAX_DISAGREEMENT * self._standard_reaches[1]
        return np.minimum(np.sqrt(tuning.DISAGREEMENT_WEIGHT * np.pi / 2) * deviation, most)

    def _reaches(self, level: float) -> list[FloatArray]:
        """How far the models' own intervals reach below and above their forecasts, on average."""
        spread = np.array([[prediction.multiple(level)] for prediction in self.predictions]) * self._errors
        medians, is_log = self._medians, np.array([[transform == "log"] for transform in self.transforms])
        down, up = medians - self._in_units(self._means - spread), self._in_units(self._means + spread) - medians
        up = np.where(is_log, np.minimum(up, np.maximum(tuning.MAX_SKEW * down, self.highest - medians)), up)
        return [trimmed_mean(side, self.weights, tuning.TRIM_SHARE) for side in (down, up)]

    def _in_units(self, values: FloatArray) -> FloatArray:
        result = np.empty_like(values)
        for scale in set(self.transforms):
            rows = [own == scale for own in self.transforms]
            result[rows] = untransformed(values[rows], scale)
        return np.minimum(result, _HUGE)


def trimmed_mean(values: FloatArray, weights: FloatArray, share: float) -> FloatArray:
    """The weighted mean of each column, without this share of the weight at each end. The weights add up to 1."""
    order = np.argsort(values, axis=0)
    edges = np.vstack([np.zeros(values.shape[1]), np.cumsum(weights[order], axis=0)])
    kept = np.diff(np.clip(edges, share, 1 - share), axis=0)
    return np.sum(kept / kept.sum(axis=0) * np.take_along_axis(values, order, axis=0), axis=0)
