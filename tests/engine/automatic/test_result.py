import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

from engine import InputError, Model, auto_forecast
from engine.automatic.combination import Combination
from engine.estimation.fitting import fit
from engine.forecasting.prediction import predict

NOISE = np.random.default_rng(0).normal(size=200)


@pytest.fixture(scope="module")
def growth():
    return auto_forecast(np.exp(3 + np.cumsum(0.02 + NOISE[:60] / 10)), 8, 1)


def test_paths_fall_inside_the_intervals_as_often_as_those_claim(growth):
    paths, table = growth.paths(1000), growth.forecast
    inside = paths.ge(table["lower_80"], axis=0) & paths.le(table["upper_80"], axis=0)
    assert_allclose(inside.mean(axis=1), 0.8, atol=0.04)
    assert paths.iloc[:, :3].equals(growth.paths(3))
    assert not growth.paths(3, seed=1).equals(growth.paths(3))


def test_the_total_adds_up_the_forecasts_and_starts_with_the_first_interval(growth):
    total = growth.total()
    assert_allclose(total["forecast"], growth.forecast["forecast"].cumsum())
    assert_allclose(total.iloc[0, :-1], growth.forecast.iloc[0, :-1], rtol=1e-3)


@pytest.mark.parametrize(("d", "variance"), [(0, 9), (1, np.sum(np.arange(1, 10) ** 2))])
def test_the_sums_of_white_noise_and_of_a_random_walk_spread_as_theory_says(d, variance):
    fitted = fit(NOISE, Model((0, d, 0)))
    alone = Combination([predict(fitted, 9)], [fitted.process], [None], np.ones(1), NOISE.max())
    reach = np.diff(np.quantile(alone.simulate(5000, 0).sum(axis=1), [0.1, 0.9])) / 2
    assert reach == pytest.approx(norm.ppf(0.9) * np.sqrt(fitted.sigma2 * variance), rel=0.04)


def test_an_exact_pattern_has_paths_and_a_total_without_spread():
    found = auto_forecast([2, 4, 6, 8], 2)
    assert_allclose(found.paths(2), [[10, 10], [12, 12]])
    assert_allclose(found.total().iloc[-1], [22, 22, 22, 22, 22, 0], atol=1e-9)


def test_paths_of_a_series_that_was_never_negative_stop_at_zero():
    found = auto_forecast(np.random.default_rng(0).poisson(0.4, 40), 6, 1)
    assert found.paths(50).min(axis=None) == 0
    assert (found.total() >= 0).all(axis=None)


def test_too_many_paths_are_refused(growth):
    with pytest.raises(InputError, match="number of paths"):
        growth.paths(10**6)
