"""Fitting a whole grid of orders to one series, each model started from those nested in it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import groupby, product
from math import isfinite, log
from typing import Any, NamedTuple

import numpy as np

from engine import limits
from engine.arrays import FloatArray
from engine.errors import InputError
from engine.estimation.estimators.iterative import maximum_likelihood
from engine.estimation.fitting import fit_problem
from engine.estimation.problem import Problem, build_problem
from engine.estimation.result import Fit
from engine.likelihood.multistart import Rough, rough_minimum
from engine.likelihood.objective import Objective
from engine.likelihood.sample import Sample, operations, suits_orders
from engine.model import Model
from engine.timeline import Window

# A seasonal term at lag k·period needs this many cycles beyond k, after differencing.
SPARE_CYCLES = 1
# Log-likelihoods closer than this are the same, as far as the optimiser can tell.
LOGLIK_TOLERANCE = 1e-4
SCREENING_TOLERANCE = 1e-2
TYPICAL_STEPS = 30  # of the optimiser, in a typical fit from two starts


class OrderSpec(NamedTuple):
    """The AR and MA orders, as they stand in a vector of coefficients, and whether there is a constant."""

    p: int
    q: int
    seasonal_p: int
    seasonal_q: int
    constant: bool

    def nested(self) -> tuple["OrderSpec", ...]:
        """The specs with one term fewer."""
        return _nested_specs(self)


@lru_cache(maxsize=4096)
def _nested_specs(spec: OrderSpec) -> tuple[OrderSpec, ...]:
    fewer = ({spec._fields[i]: False if i == 4 else count - 1} for i, count in enumerate(spec) if count)
    return tuple(spec._replace(**change) for change in fewer)  # type: ignore[arg-type]


def max_seasonal_order(base: Model, observed: int) -> int:
    """The highest seasonal order that the length supports."""
    if base.period == 1:
        return 0
    return max(0, min((observed - base.lost) // base.period - SPARE_CYCLES, limits.MAX_LAG // base.period - 2))


def order_grid(max_p: int, max_q: int, max_seasonal: int, constants: Iterable[bool]) -> list[OrderSpec]:
    """Every spec up to these orders, where `max_seasonal` bounds P and Q, and also their sum beyond 2."""
    seasonal = range(max_seasonal + 1)
    everything = map(OrderSpec._make, product(range(max_p + 1), range(max_q + 1), seasonal, seasonal, constants))
    return [spec for spec in everything if spec.seasonal_p + spec.seasonal_q <= max(2, max_seasonal)]


def fit_from(problem: Problem, start: FloatArray) -> Fit:
    """Maximum likelihood from these coefficients and from zero, with no multistart search."""
    if problem.is_exact:
        return fit_problem(problem, "ml")
    return Fit("ml", problem, maximum_likelihood(problem, start))


class Grid:
    """The fits of one prepared series. `base` gives everything but the AR and MA orders and the constant."""

    def __init__(self, window: Window, base: Model) -> None:
        self.fits: dict[OrderSpec, Fit] = {}
        self.failures: dict[OrderSpec, str] = {}
        self._window, self._base = window, base
        self._problems: dict[bool, Problem] = {}
        self._deltas: dict[tuple[str, ...], FloatArray] = {}

    def model(self, spec: OrderSpec) -> Model:
        d, seasonal_d = self._base.order[1], self._base.seasonal[1]
        order, seasonal = (spec.p, d, spec.q), (spec.seasonal_p, seasonal_d, spec.seasonal_q)
        return replace(self._base, order=order, seasonal=seasonal, constant=spec.constant)

    def fill(self, wanted: Iterable[OrderSpec], run: Callable[..., Iterable[Any]] = map) -> Iterator[OrderSpec]:
        """Fit the specs from small to large, and yield each when done. `run` maps over those of one size."""
        for _, same_size in groupby(sorted(wanted, key=sum), key=sum):
            yield from run(self._visit, list(same_size))

    def screen(self, wanted: list[OrderSpec], budget: float) -> dict[OrderSpec, tuple[float, FloatArray]]:
        """A small-sample BIC and rough coefficients for each spec that the data and the budget can bear, best first.

        The specs must agree on the constant. One rough descent each is several times quicker than a fit.
        """
        problem = self.problem(min(wanted, key=sum))
        n, found, results = problem.used, dict[OrderSpec, Rough](), dict[OrderSpec, tuple[float, FloatArray]]()
        penalty, values = max(log(n), 2), dict[OrderSpec, float]()
        for spec in sorted(self.affordable(wanted, budget, filtered=False), key=sum):
            k = sum(spec[:4]) + problem.regression_count + 1
            if results and n < 2 * k + 2:
                continue
            start = Rough(np.zeros(sum(spec[:4])))
            if nested := [other for other in spec.nested() if other in found]:
                best = min(nested, key=values.__getitem__)
                start = Rough(_padded(found[best].arma, best, spec), slopes=found[best].slopes)
            sample = self.problem(spec).sample if problem.has_gaps else _with_orders(problem.sample, spec)
            rough = rough_minimum(sample.objective, start, SCREENING_TOLERANCE)
            if isfinite(value := rough.value + n * np.log(sample.scaling[-1, -1])):
                found[spec], values[spec] = rough, value
                results[spec] = 2 * value + k * penalty + 2 * k * (k + 1) / max(n - k - 1, 1), rough.arma
        return dict(sorted(results.items(), key=lambda item: item[1][0]))

    def exact_spec(self, constants: Iterable[bool]) -> OrderSpec | None:
        """The smallest model, if it leaves no noise for AR or MA terms to describe."""
        for spec in (OrderSpec(0, 0, 0, 0, constant) for constant in constants):
            with suppress(InputError):  # `fill` records the reason
                if self.problem(spec).is_exact:
                    return spec
        return None

    def cost(self, wanted: Iterable[OrderSpec]) -> float:
        """Roughly how many multiplications it takes to fit and filter these."""
        return sum(map(self._cost, wanted))

    def affordable(self, wanted: list[OrderSpec], budget: float, *, filtered: bool = True) -> list[OrderSpec]:
        """As many of the specs as the budget allows, simplest first, and always the first few.

        `filtered` counts the pass that gives each fit its residuals.
        """
        if self._cost(max(wanted, key=sum), filtered) * len(wanted) < budget / 4:
            return wanted
        ordered = sorted(wanted, key=lambda spec: (sum(spec[:4]), spec.seasonal_p, spec.p))
        spent = np.cumsum([self._cost(spec, filtered) for spec in ordered])
        return [spec for spec, total in zip(ordered, spent, strict=True) if total <= budget or sum(spec[:4]) <= 1]

    def is_below_nested(self, spec: OrderSpec) -> bool:
        """Whether a model nested in this one has a higher likelihood, which shows that it missed its peak."""
        return any(self.fits[other].loglik > self.fits[spec].loglik + LOGLIK_TOLERANCE for other in self._nested(spec))

    def _cost(self, spec: OrderSpec, filtered: bool = True) -> float:
        if not self._problems:
            return 0.0
        problem, model = next(iter(self._problems.values())), self.model(spec)
        objective, count = problem.sample.objective, sum(spec[:4])
        # Only one evaluation in each step of the optimiser carries the regression terms.
        bare = objective._replace(columns=objective.columns[: objective.dummies + 1])
        step = operations(objective, model) + count * operations(bare, model)
        step *= 1 + 4 * len(problem.deltas)
        return (TYPICAL_STEPS if count else 2) * step + (len(problem.y) * model.longest_lag**2 / 2 if filtered else 0)

    def _visit(self, spec: OrderSpec) -> OrderSpec:
        try:
            self.fits[spec] = self._fit(spec)
        except InputError as error:
            self.failures[spec] = str(error)
        return spec

    def _fit(self, spec: OrderSpec) -> Fit:
        problem = self.problem(spec)
        start = np.zeros(sum(spec[:4]))
        if nested := self._nested(spec):
            best = max(nested, key=lambda other: self.fits[other].loglik)
            start = _padded(self.fits[best].estimate.arma, best, spec)
        return fit_from(problem, start)

    def _nested(self, spec: OrderSpec) -> list[OrderSpec]:
        return [other for other in spec.nested() if other in self.fits]

    def problem(self, spec: OrderSpec) -> Problem:
        """The data are prepared once, and each model swaps in its orders."""
        model, shared = self.model(spec), self._problems.get(spec.constant)
        # The best route round gaps depends on the orders, and a model too large for the data needs its refusal.
        if (
            shared is None
            or (shared.has_gaps and not suits_orders(shared.sample, shared.prepared.values, model))
            or model.arma_count + shared.regression_count >= shared.used
        ):
            self._problems[spec.constant] = self._near_best_deltas(build_problem(self._window, model))
            return self._problems[spec.constant]
        model = replace(model, omitted=shared.model.omitted) if shared.model.omitted else model
        return replace(shared, model=model, sample=_with_orders(shared.sample, spec))

    def _near_best_deltas(self, problem: Problem) -> Problem:
        """Screening holds the deltas still, so it needs good ones: those of the first model, which is the simplest."""
        if not (names := problem.delta_names):
            return problem
        if names not in self._deltas:
            self._deltas[names] = fit_from(problem, np.zeros(len(problem.model.arma_names))).estimate.deltas
        return problem.at(self._deltas[names])


def _with_orders(sample: Sample, spec: OrderSpec) -> Sample:
    old = sample.objective
    orders, free = np.array([*spec[:4], old.orders[4]], np.int64), np.array([True] * sum(spec[:4]), bool)
    return Sample(
        Objective(old.criterion, orders, free, old.columns, old.dummies, old.differences, old.used), sample.scaling
    )


def _padded(coefficients: FloatArray, smaller: OrderSpec, larger: OrderSpec) -> FloatArray:
    """The smaller model's coefficients as those of the larger one, with zero for the term that it lacks."""
    padded: list[float] = []
    values = coefficients.tolist()
    for have, need in zip(smaller[:4], larger[:4], strict=True):
        padded += values[:have] + [0.0] * (need - have)
        values = values[have:]
    return np.array(padded)
