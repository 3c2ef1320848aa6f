"""One forecast and its prediction intervals from those of several models, robust to any single wild model."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from engine.arrays import FloatArray
from engine.forecasting.prediction import Prediction
from engine.intervals import critical_value
from engine.model import Transform
from engine.preparation.transforms import untransformed

TRIM_SHARE = 0.25  # of the weight, from each end: the interquartile mean
DISAGREEMENT_TRIM_SHARE = 0.05
# The models share their data and so their errors, and differ less from each other than from the truth.
DISAGREEMENT_WEIGHT = 2
MAX_DISAGREEMENT = 3  # standard errors; more comes only from a model that has exploded
# A log model's upper bound grows without bound. Above the data, it reaches only so many times as far as the lower one.
MAX_SKEW = 2
_ONE_STANDARD_ERROR = float(200 * ndtr(1) - 100)
_HUGE = 1e306


def combine_forecasts(
    predictions: Sequence[Prediction],
    transforms: Sequence[Transform],
    weights: FloatArray,
    levels: Sequence[float],
    highest: float,
) -> dict[str, FloatArray]:
    """The columns of a forecast table, all in the data's units. `highest` is the largest value observed.

    The forecast is the interquartile mean of the models' medians. Each bound lies as far from it as the models' own
    do, on the same average, and further where the models disagree.
    """
    means, errors = np.array([p.mean for p in predictions]), np.array([p.std_error for p in predictions])
    is_log = np.array([[transform == "log"] for transform in transforms])

    def in_units(values: FloatArray) -> FloatArray:
        return np.minimum([untransformed(row, scale) for row, scale in zip(values, transforms, strict=True)], _HUGE)

    medians = in_units(means)
    centre = trimmed_mean(medians, weights, TRIM_SHARE)

    def reaches(level: float) -> list[FloatArray]:
        spread = np.array([[p.multiple(level)] for p in predictions]) * errors
        down, up = medians - in_units(means - spread), in_units(means + spread) - medians
        up = np.where(is_log, np.minimum(up, np.maximum(MAX_SKEW * down, highest - medians)), up)
        return [trimmed_mean(side, weights, TRIM_SHARE) for side in (down, up)]

    within = reaches(_ONE_STANDARD_ERROR)
    # The mean deviation of a normal curve is √(2/π) of its standard deviation.
    deviation = trimmed_mean(np.abs(medians - centre), weights, DISAGREEMENT_TRIM_SHARE)
    between = np.minimum(np.sqrt(DISAGREEMENT_WEIGHT * np.pi / 2) * deviation, MAX_DISAGREEMENT * within[1])
    table = {"forecast": centre}
    for level in levels:
        below, above = np.hypot(reaches(level), critical_value(level) * between)
        table |= {f"lower_{level:g}": centre - below, f"upper_{level:g}": centre + above}
    return table | {"std_error": np.hypot(within, between).mean(axis=0)}


def trimmed_mean(values: FloatArray, weights: FloatArray, share: float) -> FloatArray:
    """The weighted mean of each column, without this share of the weight at each end. The weights add up to 1."""
    order = np.argsort(values, axis=0)
    edges = np.vstack([np.zeros(values.shape[1]), np.cumsum(weights[order], axis=0)])
    kept = np.diff(np.clip(edges, share, 1 - share), axis=0)
    return np.sum(kept / kept.sum(axis=0) * np.take_along_axis(values, order, axis=0), axis=0)
