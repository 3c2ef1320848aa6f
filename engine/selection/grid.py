"""Fitting a whole grid of orders to one series, each model started from those nested in it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import groupby, product
from typing import Any, NamedTuple

import numpy as np

from engine import limits
from engine.arrays import FloatArray
from engine.errors import InputError
from engine.estimation.estimators.iterative import maximum_likelihood
from engine.estimation.fitting import fit_problem
from engine.estimation.problem import Problem, build_problem
from engine.estimation.result import Fit
from engine.likelihood.peaks import polish
from engine.likelihood.sample import Sample, operations
from engine.model import Model
from engine.timeline import Window

# A seasonal term at lag k·period needs this many cycles beyond k, after differencing.
SPARE_CYCLES = 1
# Log-likelihoods closer than this are the same, as far as the optimiser can tell.
SAME = 1e-4
ROUGH = 1e-2
STEPS = 30  # of the optimiser, in a typical fit from two starts


class Cell(NamedTuple):
    """A place in the grid. The orders stand as they do in a vector of coefficients."""

    p: int
    q: int
    seasonal_p: int
    seasonal_q: int
    constant: bool

    def nested(self) -> Iterator["Cell"]:
        """The cells with one term fewer."""
        for i, count in enumerate(self):
            if count:
                yield self._replace(**{self._fields[i]: False if i == 4 else count - 1})  # type: ignore[arg-type]


def seasonal_room(base: Model, observed: int) -> int:
    """The highest seasonal order that the length supports."""
    if base.period == 1:
        return 0
    return max(0, min((observed - base.lost) // base.period - SPARE_CYCLES, limits.MAX_LAG // base.period - 2))


def cells(most_p: int, most_q: int, most_seasonal: int, constants: Iterable[bool]) -> list[Cell]:
    """Every cell up to these orders, where `most_seasonal` bounds P and Q, and also their sum beyond 2."""
    seasonal = range(most_seasonal + 1)
    everything = map(Cell._make, product(range(most_p + 1), range(most_q + 1), seasonal, seasonal, constants))
    return [cell for cell in everything if cell.seasonal_p + cell.seasonal_q <= max(2, most_seasonal)]


def fit_from(problem: Problem, start: FloatArray) -> Fit:
    """Maximum likelihood from these coefficients and from zero, with no hunt for rival peaks."""
    if problem.is_exact:
        return fit_problem(problem, "ml")
    return Fit("ml", problem, maximum_likelihood(problem, start))


class Grid:
    """The fits of one prepared series. `base` gives everything but the AR and MA orders and the constant."""

    def __init__(self, window: Window, base: Model) -> None:
        self.fits: dict[Cell, Fit] = {}
        self.failures: dict[Cell, str] = {}
        self._window, self._base = window, base
        self._problems: dict[bool, Problem] = {}

    def model(self, cell: Cell) -> Model:
        d, seasonal_d = self._base.order[1], self._base.seasonal[1]
        order, seasonal = (cell.p, d, cell.q), (cell.seasonal_p, seasonal_d, cell.seasonal_q)
        return replace(self._base, order=order, seasonal=seasonal, constant=cell.constant)

    def fill(self, wanted: Iterable[Cell], run: Callable[..., Iterable[Any]] = map) -> Iterator[Cell]:
        """Fit the cells from small to large, and yield each when done. `run` maps over those of one size."""
        for _, wave in groupby(sorted(wanted, key=sum), key=sum):
            yield from run(self._visit, list(wave))

    def screen(self, wanted: list[Cell], budget: float) -> dict[Cell, tuple[float, FloatArray]]:
        """A small-sample BIC and rough coefficients for each cell that the data and the budget can bear, best first.

        The cells must agree on the constant. One rough descent each is several times quicker than a fit.
        """
        problem = self.problem(min(wanted, key=sum))
        n, values, results = problem.used, dict[Cell, float](), dict[Cell, tuple[float, FloatArray]]()
        for cell in sorted(self.affordable(wanted, budget, filtered=False), key=sum):
            k = sum(cell[:4]) + len(problem.terms) + 1
            if results and n < 2 * k + 2:
                continue
            nested = min((other for other in cell.nested() if other in values), key=values.__getitem__, default=None)
            start = _padded(results[nested][1], nested, cell) if nested else np.zeros(sum(cell[:4]))
            sample = self.problem(cell).sample if problem.has_gaps else _with_orders(problem.sample, cell)
            arma, value, _ = polish(sample.objective, start, ROUGH)
            if np.isfinite(value):
                values[cell] = value + n * np.log(sample.scaling[-1, -1])
                results[cell] = 2 * values[cell] + k * max(np.log(n), 2) + 2 * k * (k + 1) / max(n - k - 1, 1), arma
        return dict(sorted(results.items(), key=lambda item: item[1][0]))

    def exact_cell(self, constants: Iterable[bool]) -> Cell | None:
        """The smallest model, if it leaves no noise for AR or MA terms to describe."""
        for cell in (Cell(0, 0, 0, 0, constant) for constant in constants):
            with suppress(InputError):  # `fill` records the reason
                if self.problem(cell).is_exact:
                    return cell
        return None

    def cost(self, wanted: Iterable[Cell]) -> float:
        """Roughly how many multiplications it takes to fit and filter these."""
        return sum(map(self._cost, wanted))

    def affordable(self, wanted: list[Cell], budget: float, *, filtered: bool = True) -> list[Cell]:
        """As many of the cells as the budget allows, simplest first, and always the first few.

        `filtered` counts the pass that gives each fit its residuals.
        """
        if self._cost(max(wanted, key=sum), filtered) * len(wanted) < budget / 4:
            return wanted
        ordered = sorted(wanted, key=lambda cell: (sum(cell[:4]), cell.seasonal_p, cell.p))
        spent = np.cumsum([self._cost(cell, filtered) for cell in ordered])
        return [cell for cell, total in zip(ordered, spent, strict=True) if total <= budget or sum(cell[:4]) <= 1]

    def is_outdone(self, cell: Cell) -> bool:
        """Whether a model nested in this one has a higher likelihood, which shows that it missed its peak."""
        return any(self.fits[other].loglik > self.fits[cell].loglik + SAME for other in self._nested(cell))

    def _cost(self, cell: Cell, filtered: bool = True) -> float:
        if not self._problems:
            return 0.0
        problem, model = next(iter(self._problems.values())), self.model(cell)
        objective, count = problem.sample.objective, sum(cell[:4])
        # Only one evaluation in each step of the optimiser carries the regression terms.
        bare = objective._replace(columns=objective.columns[: objective.dummies + 1])
        step = operations(objective, model) + count * operations(bare, model)
        return (STEPS if count else 2) * step + filtered * len(problem.y) * model.longest_lag**2 / 2

    def _visit(self, cell: Cell) -> Cell:
        try:
            self.fits[cell] = self._fit(cell)
        except InputError as error:
            self.failures[cell] = str(error)
        return cell

    def _fit(self, cell: Cell) -> Fit:
        problem = self.problem(cell)
        start = np.zeros(sum(cell[:4]))
        if nested := self._nested(cell):
            best = max(nested, key=lambda other: self.fits[other].loglik)
            start = _padded(self.fits[best].estimate.arma, best, cell)
        return fit_from(problem, start)

    def _nested(self, cell: Cell) -> list[Cell]:
        return [other for other in cell.nested() if other in self.fits]

    def problem(self, cell: Cell) -> Problem:
        """The data are prepared once, and each model swaps in its orders."""
        model, shared = self.model(cell), self._problems.get(cell.constant)
        # The best route round gaps depends on the orders, and a model too large for the data needs its refusal.
        if shared is None or shared.has_gaps or model.arma_count + len(shared.terms) >= shared.used:
            self._problems[cell.constant] = build_problem(self._window, model)
            return self._problems[cell.constant]
        model = replace(model, omitted=shared.model.omitted) if shared.model.omitted else model
        return replace(shared, model=model, sample=_with_orders(shared.sample, cell))


def _with_orders(sample: Sample, cell: Cell) -> Sample:
    orders = np.array([*cell[:4], sample.objective.orders[4]], np.int64)
    return sample._replace(objective=sample.objective._replace(orders=orders, free=np.ones(sum(cell[:4]), bool)))


def _padded(coefficients: FloatArray, smaller: Cell, larger: Cell) -> FloatArray:
    """The smaller model's coefficients as those of the larger one, with zero for the term that it lacks."""
    padded: list[float] = []
    values = coefficients.tolist()
    for have, need in zip(smaller[:4], larger[:4], strict=True):
        padded += values[:have] + [0.0] * (need - have)
        values = values[have:]
    return np.array(padded)
