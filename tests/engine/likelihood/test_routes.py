from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine import Model, fit, forecast
from engine.likelihood import sample
from engine.likelihood.filtering import run_filter
from engine.likelihood.multistart import Rough, refine_minimum, rough_minimum
from engine.likelihood.objective import LIKELIHOOD, profile
from engine.theory.process import Process
from tests.engine.likelihood import dense

SEEDS = range(40)


def random_case(seed, gaps):
    rng = np.random.default_rng(seed)
    p, q, sp, sq, d = rng.integers(0, 3, 5).tolist()
    period, seasonal_d = int(rng.integers(2, 8)), int(rng.integers(0, 2))

    def stable(order):
        roots = rng.uniform(-0.9, 0.9, order).astype(complex)
        if order == 2 and rng.random() < 0.5:
            roots = roots[0] * np.exp(np.array([1j, -1j]) * rng.uniform(0, np.pi))
        return np.atleast_1d(np.poly(roots))[1:].real

    groups = (-stable(p), stable(q), -stable(sp), stable(sq))
    process = Process(*map(tuple, groups), period, d, seasonal_d)
    y = rng.normal(size=60).cumsum()
    y[rng.choice(60, gaps, replace=False)] = np.nan
    return y, process, Model((p, d, q), (sp, seasonal_d, sq), period, constant=False)


def kernel_loglik(y, process, model):
    objective, scaling = sample.build_sample(y, np.empty((0, len(y))), model, LIKELIHOOD)
    value, _ = profile(objective, np.r_[process.ar, process.ma, process.sar, process.sma])
    n = objective.used
    return -value - n * np.log(scaling[-1, -1]) - n / 2 * (np.log(2 * np.pi / n) + 1)


@pytest.mark.parametrize("seed", SEEDS)
def test_melards_recursion_gives_the_dense_likelihood(seed):
    y, process, model = random_case(seed, gaps=0)
    assert kernel_loglik(y, process, model) == pytest.approx(dense.loglik(y, process), abs=1e-7)


@pytest.mark.parametrize("gaps", [0, 9])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_kalman_filter_gives_the_dense_likelihood_wherever_the_gaps_fall(seed, gaps):
    y, process, _ = random_case(seed, gaps)
    assert run_filter(y, process).loglik == pytest.approx(dense.loglik(y, process), abs=1e-7)


@pytest.mark.parametrize("dummies", [True, False])
@pytest.mark.parametrize("seed", SEEDS)
def test_both_gap_routes_give_the_dense_likelihood_ratio(seed, dummies, monkeypatch):
    monkeypatch.setattr(sample, "_dummies_are_cheaper", lambda *_: dummies)
    y, process, model = random_case(seed, gaps=6)
    other = replace(process, **{name: tuple(0.5 * c for c in getattr(process, name)) for name in ("ar", "ma", "sma")})
    ratio = kernel_loglik(y, process, model) - kernel_loglik(y, other, model)
    assert ratio == pytest.approx(dense.loglik(y, process) - dense.loglik(y, other), abs=1e-7)


@pytest.mark.parametrize("gaps", [0, 2])
def test_the_shortcut_after_the_gain_settles_changes_nothing(gaps):
    y = np.random.default_rng(0).normal(size=400)
    y[[200, 390][:gaps]] = np.nan
    process, model = Process((0.5,), (0.3,), (), (-0.2,), 4), Model((1, 0, 1), (0, 0, 1), 4, constant=False)
    expected = dense.loglik(y, process)
    assert kernel_loglik(y, process, model) == pytest.approx(expected, abs=1e-8)
    assert run_filter(y, process).loglik == pytest.approx(expected, abs=1e-8)


def test_coefficients_too_near_a_unit_root_to_compute_are_not_admissible():
    y, root = np.random.default_rng(0).normal(size=50), 1 - 1e-5
    assert kernel_loglik(y, Process((2 * root, -(root**2))), Model((2, 0, 0), constant=False)) == -np.inf


@pytest.mark.parametrize("gaps", [[], [0, 3, 20, 38, 39]])
@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1)])
def test_forecasts_are_the_exact_conditional_distribution_in_a_short_series(order, gaps):
    y = np.random.default_rng(3).normal(size=40) + np.tile([1, 3, -2, 0], 10)
    y[gaps] = np.nan
    fitted = fit(y, Model(order, (0, 1, 1), 4))
    mean, covariance = dense.future(y, fitted.process, 11)
    ahead = forecast(fitted, 11)
    assert_allclose(ahead["forecast"], mean, atol=1e-6)
    assert_allclose(ahead["std_error"], np.sqrt(covariance.diagonal()), rtol=1e-6)


def test_skipping_the_lags_that_a_seasonal_polynomial_lacks_changes_nothing():
    y = np.random.default_rng(0).normal(size=400)
    process, model = Process((), (0.3,), (), (-0.2,), 12), Model((0, 0, 1), (0, 0, 1), 12, constant=False)
    assert kernel_loglik(y, process, model) == pytest.approx(dense.loglik(y, process), abs=1e-7)


@pytest.mark.parametrize("gaps", [0, 3, 150])
def test_holding_many_regressors_still_reaches_the_joint_maximum(gaps):
    rng = np.random.default_rng(0)
    design, shocks = rng.normal(size=(12, 500)), rng.normal(size=501)
    y = design.sum(axis=0) + np.cumsum(shocks[1:] - 0.6 * shocks[:-1])
    y[rng.choice(500, gaps, replace=False)] = np.nan
    objective = sample.build_sample(y, design, Model((1, 1, 1)), LIKELIHOOD).objective
    rough = rough_minimum(objective, Rough(np.zeros(2)), 0.01)
    assert rough.slopes is not None
    assert rough.value == pytest.approx(refine_minimum(objective, np.zeros(2), 1e-8)[1], abs=0.05)
