import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar

from engine import InputError, Model, fit
from engine.estimation.inference import surface
from engine.estimation.inference.profiling import Profiler
from engine.estimation.inference.surface import likelihood_profile, likelihood_surface
from tests.reference.estimators import R
from tests.series import example

HALF_CHI_SQUARE = 3.841459 / 2


def oracle(y, order, **options):
    model = sm.tsa.ARIMA(np.asarray(y), order=order, concentrate_scale=True, **options)
    return lambda *coefficients: model.loglike(np.array(coefficients), transformed=True)


@pytest.mark.parametrize("name", R["profiles"])
def test_the_profile_is_rs_likelihood_with_that_coefficient_fixed(lake_huron, name):
    curve, expected = likelihood_profile(fit(lake_huron, Model((2, 0, 1))), name).curve, R["profiles"][name]
    assert_allclose(np.interp(expected["values"], curve.index, curve), expected["loglik"], atol=3e-3)


def test_holding_an_arma_and_a_regression_term_together_agrees_with_r(lake_huron):
    result = fit(lake_huron, Model((2, 0, 1)))
    drop = Profiler(result, ["mean", "ar2"], search=True).drop(np.array([579.5, -0.3]))
    assert_allclose(result.loglik - drop, R["held_pair"], atol=1e-3)


def test_the_interval_for_a_mean_of_white_noise_has_its_closed_form(lake_huron):
    profile = likelihood_profile(fit(lake_huron, Model((0, 0, 0))), "mean")
    reach = lake_huron.std(ddof=0) * np.sqrt(np.expm1(2 * HALF_CHI_SQUARE / 98))
    assert_allclose([profile.lower, profile.upper], lake_huron.mean() + np.array([-reach, reach]), atol=1e-4)


def test_with_gaps_and_from_another_method_the_limits_are_where_the_likelihood_ratio_says():
    y = example("presidents")
    profile = likelihood_profile(fit(y, Model((1, 0, 0)), "least-squares"), "ar1")
    loglik = oracle(y, (1, 0, 0))
    for limit in (profile.lower, profile.upper):
        best = -minimize_scalar(lambda mean, ar=limit: -loglik(mean, ar), (50, 60), tol=1e-4).fun
        assert_allclose(profile.maximum - best, HALF_CHI_SQUARE, atol=2e-3)


def test_an_interval_that_reaches_the_unit_circle_ends_there_and_says_so(lake_huron):
    profile = likelihood_profile(fit(lake_huron, Model((0, 2, 1))), "ma1")
    assert -1 <= profile.lower < -0.999
    assert "lower bound" in profile.notes[-1]


def test_the_profile_slides_along_the_unit_circle(lake_huron):
    w = lake_huron.diff().diff().dropna()
    profile = likelihood_profile(fit(w, Model((0, 0, 2), constant=False)), "ma1")
    loglik = oracle(w, (0, 0, 2), trend="n", enforce_invertibility=False)
    assert_allclose(loglik(profile.lower, -1 - profile.lower), profile.cutoff, atol=0.02)


def test_the_profile_takes_in_a_second_peak_and_says_so():
    profile = likelihood_profile(fit(example("lynx"), Model((3, 0, 2), transform="log")), "ma1", level=99)
    assert_allclose(np.interp(0.5, profile.curve.index, profile.curve), R["second_ridge"], atol=0.02)
    assert "again outside" in profile.notes[-1]


def test_the_surface_is_the_likelihood_and_is_blank_outside_the_causal_region(lake_huron):
    y = lake_huron - lake_huron.mean()
    result = likelihood_surface(fit(y, Model((2, 0, 0), constant=False)), "ar1", "ar2")
    grid, loglik = result.loglik, oracle(y, (2, 0, 0), trend="n")
    assert_allclose(grid.iloc[8, 20], loglik(grid.columns[20], grid.index[8]), atol=1e-6)
    assert (grid.isna() == (np.add.outer(grid.index.to_numpy(), grid.columns.to_numpy()) >= 1)).all(axis=None)
    assert np.nanmax([grid.iloc[[0, -1]], grid.iloc[:, [0, -1]].T]) < result.contours[99]


def test_the_surfaces_ridge_is_the_profile(lake_huron):
    result = fit(lake_huron, Model((2, 0, 0), trend=1))
    ridge, curve = likelihood_surface(result, "ar1", "mean").loglik.max(), likelihood_profile(result, "ar1").curve
    ridge = ridge[curve.index[0] : curve.index[-1]]
    assert_allclose(ridge, np.interp(ridge.index, curve.index, curve), atol=0.02)


def test_a_costly_fit_gets_a_cheaper_profile_that_says_so_and_a_huge_one_is_refused(lake_huron, monkeypatch):
    result = fit(lake_huron, Model((2, 0, 0)))
    full = likelihood_profile(result, "ar2")
    monkeypatch.setattr(surface, "BUDGET", 1)
    cheap = likelihood_profile(result, "ar2")
    assert "not estimated again" in cheap.notes[0]
    assert len(cheap.curve) < len(full.curve)
    assert_allclose([cheap.lower, cheap.upper], [full.lower, full.upper], atol=0.01)
    monkeypatch.setattr(surface, "CEILING", 1)
    with pytest.raises(InputError, match="too long"):
        likelihood_surface(result, "ar1", "ar2")


def test_the_interval_spans_the_whole_ridge_where_white_noise_is_not_rejected():
    y = np.random.default_rng(0).normal(size=200)
    fitted = fit(y, Model((1, 0, 1)))
    # Any φ fits as well as white noise does, with θ = -φ.
    assert 2 * (fitted.loglik - fit(y, Model((0, 0, 0))).loglik) < 3.84
    profile = likelihood_profile(fitted, "ar1")
    assert_allclose([profile.lower, profile.upper], [-1, 1], atol=0.01)
