"""The series and models that the benchmarks fit: shipped examples, and seeded simulations for the long ones."""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

import engine
from engine.theory.process import Process
from engine.theory.simulation import simulate
from workbench.examples import example_bytes


class Case(NamedTuple):
    name: str
    y: pd.Series
    model: engine.Model

    def fit(self) -> engine.Fit:
        """The default fit with its coefficient table, which is what R's `arima` works out."""
        fitted = engine.fit(self.y, self.model)
        _ = fitted.coefficients
        return fitted


def example(name: str) -> pd.Series:
    return engine.read_series(example_bytes(name))


def with_gaps(y: pd.Series, share: float) -> pd.Series:
    return y.mask(np.random.default_rng(0).permutation(len(y)) < round(share * len(y)))


def seasonal_case(period: int, n: int, gaps: float = 0.0) -> Case:
    y = pd.Series(simulate(Process((0.9,), (0.3,), (), (-0.7,), period, seasonal_d=1), n, seed=1))
    name = f"period {period}, {n:,} points" + (f", {gaps:.0%} gaps" if gaps else "")
    return Case(name, with_gaps(y, gaps), engine.Model((1, 0, 1), (0, 1, 1), period))


def comparison_cases() -> list[Case]:
    airline, log_passengers = engine.Model((0, 1, 1), (0, 1, 1), 12), np.log(example("air_passengers"))
    long = pd.Series(simulate(Process((0.9, -0.5), (-0.2, 0.25)), 30_000, seed=1))
    return [
        Case("Lake Huron", example("lake_huron"), engine.Model((2, 0, 0))),
        Case("internet usage", example("internet_usage"), engine.Model((1, 1, 1))),
        Case("log airline", log_passengers, airline),
        Case("log airline, 3% gaps", with_gaps(log_passengers, 0.03), airline),
        Case("Mauna Loa CO2", example("co2"), engine.Model((2, 1, 2), (1, 1, 1), 12)),
        Case("yearly sunspots", example("sunspots"), engine.Model((2, 0, 2))),
        seasonal_case(48, 1344),
        Case("30,000 points", long, engine.Model((2, 0, 2))),
    ]


def median_seconds(work: Callable[[], object], budget: float = 0.5) -> float:
    """The median time of as many runs as fit in the budget, and of at least one."""
    times: list[float] = []
    while sum(times) < budget:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return float(np.median(times))
