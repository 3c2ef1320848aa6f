"""Conditional and unconditional least squares, and subset models, against R."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine import Model, fit
from tests.reference.estimators import R
from tests.series import example

SUBSET = Model((9, 0, 0), zeros=("ar3", "ar4", "ar5", "ar6", "ar7", "ar8"))


def assert_agrees(result, expected):
    assert_allclose((result.coefficients["estimate"] - expected["estimate"]) / expected["se"], 0, atol=5e-3)
    assert_allclose(result.sigma2, expected["sigma2"], rtol=1e-4)


@pytest.mark.parametrize(
    ("case", "name", "model", "regressors"),
    [
        ("lake_huron", "lake_huron", Model((1, 0, 1)), None),
        ("airline", "air_passengers", Model((0, 1, 1), (0, 1, 1), 12, "log"), None),
        ("seasonal_ar", "air_passengers", Model((1, 1, 0), (1, 1, 0), 12, "log"), None),
        ("regression", "lake_huron", Model((2, 0, 0)), np.arange(98)),
    ],
)
def test_conditional_least_squares_agrees_with_r(case, name, model, regressors):
    result, expected = fit(example(name), model, "css", regressors), R["css"][case]
    assert_agrees(result, expected)
    # R scales the curvature by all the differences, although the first p + P·period are not in the sum.
    terms = result.n_used - model.order[0] - model.seasonal[0] * model.period
    assert_allclose(result.coefficients["std_error"] * np.sqrt(terms / result.n_used), expected["se"], rtol=2e-3)


def test_unconditional_least_squares_minimises_rs_exact_sum_of_squares(lake_huron):
    result = fit(lake_huron, Model((1, 0, 1)), "uls")
    assert_allclose(result.coefficients["estimate"], R["uls"]["estimate"], atol=2e-4)
    assert_allclose(result.sigma2, R["uls"]["sigma2"], rtol=1e-8)


@pytest.mark.parametrize(
    ("case", "name", "model", "method"),
    [
        ("ml", "sunspots", SUBSET, "ml"),
        ("css", "sunspots", SUBSET, "css"),
        ("ma", "lake_huron", Model((1, 0, 3), zeros=("ma2",)), "ml"),
    ],
)
def test_subset_models_agree_with_rs_fixed(case, name, model, method):
    assert_agrees(fit(example(name), model, method), R["subset"][case])


def test_maximum_likelihood_reproduces_huangs_lake_huron_example(lake_huron):
    result = fit(lake_huron, Model((2, 0, 0), trend=1))
    assert_allclose(result.coefficients["estimate"], [1.0047, -0.2919, 0.0197], atol=1e-4)
    assert_allclose(result.coefficients["std_error"], [0.0977, 0.1004, 0.2350], atol=1e-4)
    assert (round(result.sigma2, 4), round(result.loglik, 2), round(result.aic, 1)) == (0.4571, -101.25, 210.5)
