"""The exact likelihood with some coefficients held at given values, and the rest at their best."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise
from operator import itemgetter

import numpy as np

from engine.arrays import FloatArray
from engine.estimation.estimators.preliminary import free_coefficients
from engine.estimation.result import Fit
from engine.likelihood.objective import profile
from engine.likelihood.polynomials import to_partials
from engine.terms.denominator import slowest_rate

TOLERANCE = 2e-4  # in log-likelihood
MAX_STEPS = 60
DIFFERENCE_STEP = 1e-7
HALVINGS = 3
SURVEY_GUESSES = 20

# The best MA factor often lies on the unit circle. A search would stick at a wall there, but slides along a slope.
PENALTY_WEIGHT = 100  # for each observation, on the squared excess of the largest inverse root over 1
OVERSHOOT = 0.002


class Profiler:
    """Follows the ridge outwards from a maximum-likelihood fit: each search starts from the nearest point solved.

    The variance and the regression terms that are not held are always at their best. Without `search`, the other ARMA
    coefficients go where the fit's covariance predicts their best values to be. Deltas are searched or held as the
    ARMA coefficients are, and follow them in each vector.
    """

    def __init__(self, fit: Fit, names: list[str], search: bool) -> None:
        arma_names, terms = [*fit.model.arma_names, *fit.problem.delta_names], fit.problem.terms
        self.search, self.problem, self.first_delta = search, fit.problem, len(fit.model.arma_names)
        self.is_arma = np.array([name in arma_names for name in names])
        self.held = [arma_names.index(name) for name in names if name in arma_names]
        self.held_terms = [terms.index(name) for name in names if name in terms]
        moving = np.append(free_coefficients(fit.problem), np.ones(len(fit.problem.deltas), bool))
        moving[self.held] = False
        self.others = np.flatnonzero(moving)
        # Reflecting MA roots leaves the likelihood as it is, so only a factor with a fixed coefficient needs a check.
        (p, _, q), seasonal_p = fit.model.order, fit.model.seasonal[0]
        parts = slice(p, p + q), slice(p + q + seasonal_p, self.first_delta)
        self.walled = [part for part in parts if not (moving[part].all() or moving[part].any())]
        self.sloped = [part for part in parts if moving[part].any() and not moving[part].all()]

        count, order = len(names), names + [arma_names[i] for i in self.others]
        covariance = _working_covariance(fit, order)
        self.centre = fit.coefficients.loc[names, "estimate"].to_numpy()
        self.errors = np.sqrt(covariance.diagonal()[:count])
        self.slopes = np.linalg.solve(covariance[:count, :count], covariance[:count, count:]).T
        self.inverse_hessian = covariance[count:, count:] - self.slopes @ covariance[:count, count:]
        self.points = self.centre[np.newaxis]
        self.solutions = [np.append(fit.estimate.arma, fit.estimate.deltas)[self.others]]
        self.best = profile(fit.problem.sample.objective, fit.estimate.arma)[0]
        self.size = len(arma_names)

    def drop(self, point: FloatArray, halvings: int = HALVINGS) -> float:
        """How far the log-likelihood is below the fit's. Infinite where no causal and invertible model is found."""
        if not len(self.others):
            return self._value(point, np.zeros(0))
        nearest = self._nearest(point)
        known = self.solutions[nearest]
        guesses = [known + self.slopes @ (point - self.points[nearest])]
        if not self.search:
            return self._value(point, guesses[0])
        lowest, others = self._solve(point, [*guesses, known, 0.9 * known])
        if lowest < np.inf:
            self.points = np.vstack([self.points, point])
            self.solutions.append(others)
        # Near the edge of stability only a close neighbour gives a usable start, so go half the way first.
        elif halvings and self.drop((point + self.points[nearest]) / 2, halvings - 1) < np.inf:
            return self.drop(point, halvings - 1)
        return lowest

    def survey(self, points: FloatArray) -> None:
        """Look for higher ridges along a line of points, from seeded starts, and leave later searches the best."""
        random = np.random.default_rng(0)
        found = [self._solve(point, [self.solutions[self._nearest(point)]]) for point in points]

        def attempt(i: int, guesses: Iterable[FloatArray]) -> None:
            found[i] = min(found[i], self._solve(points[i], guesses), key=itemgetter(0))

        for i in range(len(points)):
            attempt(i, random.uniform(-1, 1, (SURVEY_GUESSES, len(self.others))))
        for path in (range(len(points)), range(len(points) - 1, -1, -1)):
            for before, i in pairwise(path):
                known = found[before][1]
                attempt(i, [known, known + self.slopes @ (points[i] - points[before])])
        kept = [i for i, (drop, _) in enumerate(found) if drop < np.inf]
        self.points = np.vstack([self.centre, points[kept]])
        self.solutions = [self.solutions[0], *(found[i][1] for i in kept)]

    def _nearest(self, point: FloatArray) -> int:
        return int((((self.points - point) / self.errors) ** 2).sum(axis=1).argmin())

    def _solve(self, point: FloatArray, guesses: Iterable[FloatArray]) -> tuple[float, FloatArray]:
        """The drop and the other coefficients, searching from the best of the guesses."""
        value = partial(self._value, point)
        lowest, others = min(((value(guess), guess) for guess in guesses), key=itemgetter(0))
        if lowest < np.inf:
            lowest, others = _bfgs(value, others, lowest, self.inverse_hessian)
        return lowest if self._overshoot(self._arma(point, others)) <= OVERSHOOT else np.inf, others

    def _arma(self, point: FloatArray, others: FloatArray) -> FloatArray:
        arma = np.zeros(self.size)
        arma[self.held], arma[self.others] = point[self.is_arma], others
        return arma

    def _overshoot(self, arma: FloatArray) -> float:
        outside = [arma[part] for part in self.sloped if not to_partials(-arma[part])]
        return sum(float(np.abs(np.roots(np.append(1, ma))).max()) - 1 for ma in outside)

    def _value(self, point: FloatArray, others: FloatArray) -> float:
        arma = self._arma(point, others)
        if not all(to_partials(-arma[part]) for part in self.walled):
            return np.inf
        sample, used, deltas = self.problem.sample, self.problem.used, arma[self.first_delta :]
        if len(deltas):
            if any(slowest_rate(own) >= 1 for own in self.problem.split(deltas).values()):
                return np.inf
            sample = self.problem.sample_at(deltas)
        value, triangle = profile(sample.objective, arma[: self.first_delta])
        if len(deltas):  # the kernels see the series in a unit that depends on the columns
            value += used * np.log(sample.scaling[-1, -1] / self.problem.sample.scaling[-1, -1])
        value += PENALTY_WEIGHT * used * self._overshoot(arma) ** 2 - self.best
        if not self.held_terms or value == np.inf:
            return value
        # Holding regression terms adds a quadratic form to the residual sum of squares.
        factor = triangle @ sample.scaling
        rows = np.linalg.inv(factor[:-1, :-1])[self.held_terms]
        distance = (point[~self.is_arma] - rows @ factor[:-1, -1]) / factor[-1, -1]
        return value + used / 2 * np.log1p(distance @ np.linalg.solve(rows @ rows.T, distance))


def _working_covariance(fit: Fit, names: list[str]) -> FloatArray:
    """The fit's covariance, or rough scales where it has none, which is when a profile is most wanted."""
    if fit.covariance is not None:
        return fit.covariance.loc[names, names].to_numpy()
    scaling = fit.problem.sample.scaling
    scales = dict(zip(fit.problem.terms, scaling[-1, -1] / scaling.diagonal()[:-1], strict=True))
    return np.diag([scales.get(name, 1.0) ** 2 / fit.n_used for name in names])


def _bfgs(
    function: Callable[[FloatArray], float], point: FloatArray, value: float, inverse: FloatArray
) -> tuple[float, FloatArray]:
    """BFGS. SciPy's takes longer to set up than these few steps take, and its line search fails on infinite values."""
    unit = np.eye(len(point))

    def gradient_at(point: FloatArray, value: float) -> FloatArray:
        slopes = np.array([(function(point + DIFFERENCE_STEP * row) - value) / DIFFERENCE_STEP for row in unit])
        return np.where(np.isfinite(slopes), slopes, 0)

    gradient = gradient_at(point, value)
    for _ in range(MAX_STEPS):
        step = -inverse @ gradient
        if -(gradient @ step) < TOLERANCE:
            break
        for _ in range(12):
            if (reached := function(point + step)) < value + 0.1 * (gradient @ step):
                break
            step = step / 3
        else:
            break
        point, value, previous = point + step, reached, gradient
        gradient = gradient_at(point, value)
        if (bend := (gradient - previous) @ step) > 0:
            turn = unit - np.outer(step, gradient - previous) / bend
            inverse = turn @ inverse @ turn.T + np.outer(step, step) / bend
    return value, point
