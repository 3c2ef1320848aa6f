"""Seeded simulations: each method recovers known coefficients, and its standard errors describe its spread."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine import Model, fit
from engine.theory.process import Process
from engine.theory.simulation import simulate

RUNS, N = 200, 1000
AR = Process((0.6, -0.3)), Model((2, 0, 0)), [0.6, -0.3]
SUBSET_AR = Process((0.5, 0, -0.3)), Model((3, 0, 0), zeros=("ar2",)), [0.5, -0.3]
MA = Process(ma=(0.5, 0.3)), Model((0, 0, 2)), [0.5, 0.3]
MIXED = Process((0.6,), (0.3,)), Model((1, 0, 1)), [0.6, 0.3]
SEASONAL = Process((0.5,), sma=(-0.4,), period=4), Model((1, 0, 0), (0, 0, 1), 4), [0.5, -0.4]
CASES = [
    ("yule-walker", SUBSET_AR, 0),
    ("least-squares", AR, 0.1),
    ("modified-covariance", AR, 0.1),
    ("burg", AR, 0),
    ("moments", MIXED, 0),
    ("durbin", MA, 0),
    ("durbin", MIXED, 0),
    ("innovations", MIXED, 0),
    ("hannan-rissanen", MIXED, 0),
    ("css", SEASONAL, 0),
    ("uls", SEASONAL, 0),
    ("ml", SEASONAL, 0),
]


@pytest.mark.slow
@pytest.mark.parametrize(("method", "case", "gaps"), CASES)
def test_estimates_centre_on_the_truth_and_their_intervals_cover_it_about_95_percent(method, case, gaps):
    (process, model, arma), random = case, np.random.default_rng(0)
    tables = []
    for _ in range(RUNS):
        y = np.where(random.random(N) < gaps, np.nan, simulate(process, N, random, constant=5))
        tables.append(fit(y, model, method).coefficients.to_numpy())
    (estimate, error, lower, upper, _), truth = np.transpose(tables, (2, 0, 1)), [*arma, 5]
    # Each bound is about three standard errors of the simulation.
    assert_allclose(estimate.mean(axis=0), truth, atol=0.02)
    assert_allclose(((lower < truth) & (truth < upper)).mean(axis=0), 0.95, atol=0.045)
    assert_allclose(error.mean(axis=0), estimate.std(axis=0), rtol=0.15)
