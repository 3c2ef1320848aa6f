"""Holt-Winters exponential smoothing, in the form and with the starting values of R's HoltWinters."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.optimize import minimize

from engine.arrays import FloatArray
from engine.compiled import kernel
from engine.errors import InputError
from engine.identification.samples import observed, trimmed

# Smoothing forgets, so older values would add only time.
RECENT_VALUES = 5_000
_STARTS = np.array(list(product((0.1, 0.3, 0.8), (0.01, 0.1, 0.6), (0.1, 0.6))))


@dataclass(frozen=True, eq=False)
class HoltWinters:
    """The smoothing weights, the state after the last observed value, and the root mean square of the one-step errors.

    `season` starts with the step after it. Without a season it has one neutral item, and gamma is 0.
    """

    alpha: float
    beta: float
    gamma: float
    level: float
    slope: float
    season: FloatArray
    multiplicative: bool
    sigma: float
    unseen: int  # the length of the gap at the end of the series, which forecasts must cross

    def forecast(self, horizon: int) -> tuple[FloatArray, FloatArray]:
        """Means and standard errors, the multiplicative ones to first order."""
        count = self.unseen + horizon
        steps, season = np.arange(1, count + 1), np.resize(self.season, count)
        line = self.level + steps * self.slope
        psi = self.alpha * (1 + steps * self.beta)
        psi[steps % len(self.season) == 0] += self.gamma * (1 - self.alpha)
        squares = np.append(1, psi[:-1] ** 2)
        if self.multiplicative:
            # An error reaches the level divided by its own season's factor, and comes back times the later one's.
            lead = np.append(np.zeros(horizon - 1), season**-2.0)
            mean, variance = line * season, season[-horizon:] ** 2 * np.convolve(lead, squares, "valid")
        else:
            mean, variance = line + season, np.cumsum(squares)
        return mean[-horizon:], self.sigma * np.sqrt(variance[-horizon:])


def fit_holt_winters(values: FloatArray, period: int = 1, *, multiplicative: bool = False) -> HoltWinters:
    """Minimise the squared one-step errors. A period of 1 gives Holt's linear method. A gap updates nothing."""
    unseen = int(np.isnan(values)[::-1].argmin())
    values = trimmed(trimmed(values)[-max(RECENT_VALUES, 10 * period) :])
    needed = 2 * period if period > 1 else 4
    if len(observed(values)) < needed:
        raise InputError(
            f"Holt-Winters needs at least {needed} values, and there are {len(observed(values))}. "
            "Add data, or use the naive forecast."
        )
    if multiplicative and not (period > 1 and np.nanmin(values) > 0):
        raise InputError(
            "Multiplicative Holt-Winters needs a seasonal period and positive values. Use the additive form."
        )
    centre = 0.0 if multiplicative else values[0]
    size = np.nanmax(np.abs(values - centre)) or 1.0
    values = (values - centre) / size
    start, later = _starting_state(values, period, multiplicative), values[max(period, 2) :]

    losses = [_smooth(weights, later, start.copy(), multiplicative) for weights in _STARTS]
    weights, lowest = _STARTS[np.argmin(losses)], min(losses)
    if lowest > 1e-28:
        arguments = (later, start, multiplicative, lowest)
        weights = minimize(_loss_and_gradient, weights, arguments, "L-BFGS-B", jac=True, bounds=[(0, 1)] * 3).x
    state = start.copy()
    sigma = np.sqrt(_smooth(weights, later, state, multiplicative) / len(observed(later)))
    season = np.roll(state[2:], -len(later)) * (1 if multiplicative else size)
    alpha, beta, gamma = weights.tolist()
    level, slope = centre + size * state[0], size * state[1]
    return HoltWinters(
        alpha, beta, gamma if period > 1 else 0.0, level, slope, season, multiplicative, size * sigma, unseen
    )


def _starting_state(values: FloatArray, period: int, multiplicative: bool) -> FloatArray:
    """Level, slope and season, from a classical decomposition of the first two cycles."""
    seen = np.flatnonzero(~np.isnan(values))
    first = np.interp(np.arange(2 * period), seen, values[seen])
    if period == 1:
        return np.array([first[1], first[1] - first[0], 0.0])
    window = np.ones(period) if period % 2 else np.convolve(np.ones(period), [0.5, 0.5])
    trend = np.convolve(first, window / period, "valid")
    positions = np.arange(len(trend)) + period // 2
    detrended = first[positions] / trend if multiplicative else first[positions] - trend
    season = np.bincount(positions % period, detrended) / np.bincount(positions % period)
    slope, level = np.polyfit(np.arange(1, len(trend) + 1), trend, 1)
    return np.array([level, slope, *(season / season.mean() if multiplicative else season - season.mean())])


@kernel
def _smooth(weights: FloatArray, values: FloatArray, state: FloatArray, multiplicative: bool) -> float:
    """The sum of squared one-step errors. `state` moves from the start to the end in place."""
    alpha, beta, gamma = weights[0], weights[1], weights[2]
    level, slope, season = state[0], state[1], state[2:]
    squares, now = 0.0, 0
    for value in values:
        level += slope
        if not np.isnan(value):
            error = value - (level * season[now] if multiplicative else level + season[now])
            squares += error * error
            correction = alpha * (error / season[now] if multiplicative else error)
            level += correction
            slope += beta * correction
            if len(season) > 1:
                season[now] += gamma * ((value / level if multiplicative else value - level) - season[now])
        now = now + 1 if now + 1 < len(season) else 0
    state[0], state[1] = level, slope
    return squares if squares < 1e100 else 1e100  # some weights are unstable


@kernel
def _loss_and_gradient(
    weights: FloatArray, values: FloatArray, start: FloatArray, multiplicative: bool, unit: float
) -> tuple[float, FloatArray]:
    loss, gradient = _smooth(weights, values, start.copy(), multiplicative), np.empty(3)
    for i in range(3):
        moved = weights.copy()
        moved[i] += 1e-7
        gradient[i] = (_smooth(moved, values, start.copy(), multiplicative) - loss) / (1e-7 * unit)
    return loss / unit, gradient
