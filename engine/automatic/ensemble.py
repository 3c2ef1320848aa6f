"""The models that an automatic forecast combines, and their weights.

Tests and criteria cannot settle the scale, the differencing or the drift, yet these decide a forecast far more than
the AR and MA orders do. So each plausible structure is represented by its best few orders.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.automatic.spikes import ends_in_a_jump
from engine.errors import InputError
from engine.estimation.result import Fit
from engine.identification.samples import observed
from engine.model import Model, Transform
from engine.selection.grid import Grid, OrderSpec, fit_from, max_seasonal_order, order_grid
from engine.timeline import Window

# Over a narrower range of values the log is so nearly a straight line that it adds nothing.
MIN_LOG_RANGE = 1.1
# The fewest values, after differencing, from which to extrapolate a slope, and a changing slope.
MIN_FOR_DRIFT = 4
MIN_FOR_CURVE = 8
MIN_N_FOR_HIGH_ORDERS = 150  # from this length, a series can support higher orders
# A shorter series gives KPSS too little power for its acceptance to rule out a trend.
MIN_FOR_STATIONARITY = 50
# The weight before the data are seen, by the number of differences and the constant: a drift is usually the safest.
PRIORS = {(0, True): 3, (1, False): 2, (1, True): 3, (2, False): 1}
ORDERS_PER_STRUCTURE = 2
# How far above the lowest BIC an order may be, and how far exponential smoothing may be.
MAX_BIC_GAP = 6
MAX_SMOOTHING_BIC_GAP = 15
# Akaike weights are far too sure of themselves, so differences in the criterion are divided by these first.
ORDER_TEMPERATURE = 2
STRUCTURE_TEMPERATURE = 20
MAX_EFFECTIVE_N = 500  # more observations than this settle the best next step, but tell no more of the steps beyond
MIN_WEIGHT = 0.01
MAX_OPERATIONS = 3e9  # multiplications for each structure


@dataclass(frozen=True, eq=False)
class Member:
    fit: Fit
    weight: float


def structures(y: pd.Series, base: Model) -> Iterator[Model]:
    """Plausible variations on the recommended preparation, simplest first, with no AR or MA terms yet."""
    seasonal_d, count = base.seasonal[1], y.count()
    shapes = list(PRIORS)[1:] if base.differences else list(PRIORS)[: 2 if count >= MIN_FOR_STATIONARITY else 4]
    for transform in _scales(y, base.transform):
        for differences, constant in shapes:
            d = differences - seasonal_d
            model = replace(base, order=(0, d, 0), transform=transform, constant=constant)
            needed = MIN_FOR_CURVE if differences == 2 else MIN_FOR_DRIFT if differences and constant else 1
            if count - model.lost >= needed:
                yield model


def best_orders(window: Window, structure: Model) -> list[Member]:
    """The structure's best orders, the very best first, with weights that add up to 1.

    Orders picked from many partly fit noise. So half of a differenced structure goes to its random walk or its
    ARIMA(0, d, 1), which is exponential smoothing, unless the data reject them.
    """
    grid = Grid(window, structure)
    screened = grid.screen(_orders(structure, observed(window.y.to_numpy())), MAX_OPERATIONS)
    if not screened:
        raise InputError(f"The gaps or the regressors leave {structure} undetermined. Fill in some of the gaps.")
    lowest = min(score for score, _ in screened.values())
    excess = {spec: score - lowest for spec, (score, _) in screened.items()}
    best = [spec for spec in excess if excess[spec] < MAX_BIC_GAP][:ORDERS_PER_STRUCTURE]
    weights = dict(
        zip(best, _tempered_weights(np.array([excess[spec] for spec in best]), ORDER_TEMPERATURE), strict=True)
    )
    smoothing = next(
        (spec for spec in excess if spec.p == 0 and spec.q <= 1 and excess[spec] < MAX_SMOOTHING_BIC_GAP), None
    )
    if smoothing and structure.differences:
        weights = {spec: weight / 2 for spec, weight in weights.items()}
        weights[smoothing] = weights.get(smoothing, 0) + 1 / 2
    return [Member(fit_from(grid.problem(spec), screened[spec][1]), weight) for spec, weight in weights.items()]


def weighted_members(groups: list[list[Member]]) -> list[Member]:
    """All the members, heaviest first. A structure's share follows how well its best fit predicts one step ahead."""
    leaders = [group[0].fit for group in groups]
    deviances = np.array([_one_step_deviance(fit) for fit in leaders])
    # Likelihoods compare only over the same observations, and differencing loses some.
    common = ~np.isnan(deviances).any(axis=0)
    counts = np.array([fit.model.arma_count + len(fit.problem.terms) + 1 for fit in leaders])
    used = np.array([fit.n_used for fit in leaders])
    scores = deviances[:, common].sum(axis=1) + 2 * counts * used / np.maximum(used - counts - 1, 1)
    priors = np.array([PRIORS[fit.model.differences, bool(fit.model.constant)] for fit in leaders])
    shares = priors * _tempered_weights(scores, STRUCTURE_TEMPERATURE * max(1, common.sum() / MAX_EFFECTIVE_N))
    shares /= shares.sum()
    members = [Member(m.fit, m.weight * share) for group, share in zip(groups, shares, strict=True) for m in group]
    kept = sorted((m for m in members if m.weight >= MIN_WEIGHT), key=lambda m: -m.weight)
    total = sum(m.weight for m in kept)
    return [Member(m.fit, float(m.weight / total)) for m in kept]


def _scales(y: pd.Series, recommended: Transform) -> list[Transform]:
    lowest, highest = y.min(), y.max()
    scales: list[Transform] = [None, "log"] if lowest > 0 and highest > MIN_LOG_RANGE * lowest else [None]
    return list(dict.fromkeys([*scales, recommended]))


def _orders(structure: Model, seen: FloatArray) -> list[OrderSpec]:
    if ends_in_a_jump(seen):  # AR and MA terms would be fitted to that one value, and would magnify it
        return [OrderSpec(0, 0, 0, 0, bool(structure.constant))]
    room = min(1, max_seasonal_order(structure, len(seen)))
    most = 4 if len(seen) >= MIN_N_FOR_HIGH_ORDERS else 2 if room else 3
    # After a seasonal difference an MA term smooths the season; without one, it takes an AR term to carry it on.
    seasonal = [(0, 0), (0, 1)] if structure.seasonal[1] else [(0, 0), (1, 0), (1, 1)]
    every = order_grid(4 if len(seen) >= MIN_N_FOR_HIGH_ORDERS else 2, 2, room, [bool(structure.constant)])
    return [spec for spec in every if spec.p + spec.q <= most and spec[2:4] in seasonal]


def _one_step_deviance(fit: Fit) -> FloatArray:
    """Minus twice the log density of each observation given the earlier ones, in the data's units."""
    filtered, transform = fit.filtered, fit.model.transform
    deviance = np.log(filtered.variances * fit.sigma2) + filtered.residuals**2 / fit.sigma2
    if transform is None:
        return deviance
    values = fit.window.y.to_numpy()
    if transform == "log":
        return deviance + 2 * np.log(values)
    # The root's slope is infinite at zero, so a zero counts as a value too small to have been recorded.
    return deviance + np.log(4 * np.maximum(values, values[values > 0].min() / 2))


def _tempered_weights(scores: FloatArray, temperature: float) -> FloatArray:
    weights = np.exp(-(scores - scores.min(initial=np.inf)) / (2 * temperature))
    return weights / weights.sum()
