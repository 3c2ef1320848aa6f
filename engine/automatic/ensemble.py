"""The models that an automatic forecast combines, and their weights.

Tests and criteria cannot settle the scale, the differencing or the drift, yet these decide a forecast far more than
the AR and MA orders do. So each plausible structure gets a seat, filled by its best few orders.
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
from engine.selection.grid import Cell, Grid, cells, fit_from, seasonal_room
from engine.timeline import Window

# Over a narrower range of values the log is so nearly a straight line that it adds nothing.
MIN_LOG_RANGE = 1.1
# The fewest values, after differencing, from which to extrapolate a slope, and a changing slope.
MIN_FOR_DRIFT = 4
MIN_FOR_CURVE = 8
RICH = 150  # from this length, a series can support higher orders
# A shorter series gives KPSS too little power for its acceptance to rule out a trend.
MIN_FOR_STATIONARITY = 50
# The weight before the data are seen, by the number of differences and the constant: a drift is usually the safest.
PRIORS = {(0, True): 3, (1, False): 2, (1, True): 3, (2, False): 1}
ORDERS_PER_SEAT = 2
# How far above the lowest BIC an order may be, and how far exponential smoothing may be.
OUT_OF_REACH = 6
REJECTED = 15
# Akaike weights are far too sure of themselves, so differences in the criterion are divided by these first.
ORDER_SOFTENING = 2
STRUCTURE_SOFTENING = 20
TELLING = 500  # more observations than this settle the best next step, but tell no more of the steps beyond
SMALLEST_WEIGHT = 0.01
EFFORT = 3e9  # multiplications for each seat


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


def fill_seat(window: Window, structure: Model) -> list[Member]:
    """The structure's best orders, the very best first, with weights that add up to 1.

    Orders that were picked from many partly fit noise. So half of a differenced seat goes to its random walk or its
    ARIMA(0, d, 1), which is exponential smoothing, unless the data reject them.
    """
    grid = Grid(window, structure)
    screened = grid.screen(_orders(structure, observed(window.y.to_numpy())), EFFORT)
    if not screened:
        raise InputError(f"The gaps or the regressors leave {structure} undetermined. Fill in some of the gaps.")
    lowest = min(score for score, _ in screened.values())
    excess = {cell: score - lowest for cell, (score, _) in screened.items()}
    best = [cell for cell in excess if excess[cell] < OUT_OF_REACH][:ORDERS_PER_SEAT]
    weights = dict(zip(best, _softened(np.array([excess[cell] for cell in best]), ORDER_SOFTENING), strict=True))
    smoothing = next((cell for cell in excess if cell.p == 0 and cell.q <= 1 and excess[cell] < REJECTED), None)
    if smoothing and structure.differences:
        weights = {cell: weight / 2 for cell, weight in weights.items()}
        weights[smoothing] = weights.get(smoothing, 0) + 1 / 2
    return [Member(fit_from(grid.problem(cell), screened[cell][1]), weight) for cell, weight in weights.items()]


def weighted(seats: list[list[Member]]) -> list[Member]:
    """All the members, heaviest first. A seat's share follows how well its leader predicts one step ahead."""
    leaders = [seat[0].fit for seat in seats]
    surprises = np.array([_surprise(fit) for fit in leaders])
    # Likelihoods compare only over the same observations, and differencing loses some.
    common = ~np.isnan(surprises).any(axis=0)
    counts = np.array([fit.model.arma_count + len(fit.problem.terms) + 1 for fit in leaders])
    used = np.array([fit.n_used for fit in leaders])
    scores = surprises[:, common].sum(axis=1) + 2 * counts * used / np.maximum(used - counts - 1, 1)
    priors = np.array([PRIORS[fit.model.differences, bool(fit.model.constant)] for fit in leaders])
    shares = priors * _softened(scores, STRUCTURE_SOFTENING * max(1, common.sum() / TELLING))
    shares /= shares.sum()
    members = [Member(m.fit, m.weight * share) for seat, share in zip(seats, shares, strict=True) for m in seat]
    kept = sorted((m for m in members if m.weight >= SMALLEST_WEIGHT), key=lambda m: -m.weight)
    total = sum(m.weight for m in kept)
    return [Member(m.fit, float(m.weight / total)) for m in kept]


def _scales(y: pd.Series, recommended: Transform) -> list[Transform]:
    lowest, highest = y.min(), y.max()
    scales: list[Transform] = [None, "log"] if lowest > 0 and highest > MIN_LOG_RANGE * lowest else [None]
    return list(dict.fromkeys([*scales, recommended]))


def _orders(structure: Model, seen: FloatArray) -> list[Cell]:
    if ends_in_a_jump(seen):  # AR and MA terms would be fitted to that one value, and would magnify it
        return [Cell(0, 0, 0, 0, bool(structure.constant))]
    room = min(1, seasonal_room(structure, len(seen)))
    most = 4 if len(seen) >= RICH else 2 if room else 3
    # After a seasonal difference an MA term smooths the season; without one, it takes an AR term to carry it on.
    seasonal = [(0, 0), (0, 1)] if structure.seasonal[1] else [(0, 0), (1, 0), (1, 1)]
    every = cells(4 if len(seen) >= RICH else 2, 2, room, [bool(structure.constant)])
    return [cell for cell in every if cell.p + cell.q <= most and cell[2:4] in seasonal]


def _surprise(fit: Fit) -> FloatArray:
    """Minus twice the log density of each observation given the earlier ones, in the data's units."""
    filtered, transform = fit.filtered, fit.model.transform
    surprise = np.log(filtered.variances * fit.sigma2) + filtered.residuals**2 / fit.sigma2
    if transform is None:
        return surprise
    values = fit.window.y.to_numpy()
    if transform == "log":
        return surprise + 2 * np.log(values)
    # The root's slope is infinite at zero, so a zero counts as a value too small to have been recorded.
    return surprise + np.log(4 * np.maximum(values, values[values > 0].min() / 2))


def _softened(scores: FloatArray, softening: float) -> FloatArray:
    weights = np.exp(-(scores - scores.min(initial=np.inf)) / (2 * softening))
    return weights / weights.sum()
