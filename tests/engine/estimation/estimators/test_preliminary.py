"""Moments, Durbin, innovations and Hannan-Rissanen."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from statsmodels.tsa.arima.estimators.hannan_rissanen import hannan_rissanen
from statsmodels.tsa.arima.estimators.innovations import innovations
from statsmodels.tsa.arima.estimators.yule_walker import yule_walker
from statsmodels.tsa.arima_process import arma2ma, arma_acovf

from engine import InputError, Model, fit
from engine.theory.process import Process
from engine.theory.simulation import simulate

N = 300
LONG_ORDER = 32  # (ln 300)²
MIXED = simulate(Process((0.6, -0.3), (0.4, 0.2)), N, 3)
MA_1 = simulate(Process(ma=(0.4,)), N, 1)


def estimates(result):
    return result.coefficients["estimate"].drop("mean").to_numpy()


@pytest.mark.parametrize("order", [(1, 0, 1), (2, 0, 1), (2, 0, 2), (1, 0, 3), (0, 0, 3)])
def test_a_fit_by_moments_is_invertible_and_has_the_samples_autocovariances(order):
    y = simulate(Process((0.6, -0.3)[: order[0]], (0.3, 0.2, 0.2)[: order[2]]), 2000, 0)
    process, lags = fit(y, Model(order), "moments").process, sum(order) + 1
    implied = arma_acovf(process.ar_polynomial, process.ma_polynomial, lags, process.sigma2)
    assert_allclose(implied, sm.tsa.acovf(y)[:lags], atol=1e-9)
    assert np.abs(np.roots(process.ma_polynomial)).max() < 1


def test_moments_says_why_an_ma1_cannot_match_a_large_autocorrelation(lake_huron):
    with pytest.raises(InputError, match=r"0\.832.*±0\.5"):
        fit(lake_huron, Model((0, 0, 1)), "moments")


@pytest.mark.parametrize(
    ("method", "variance"),
    [  # Brockwell and Davis, section 8.5, over the number of observations that each method has to spare
        ("moments", lambda t: (1 + t**2 + 4 * t**4 + t**6 + t**8) / (1 - t**2) ** 2 / N),
        ("innovations", lambda t: 1 / (N - LONG_ORDER)),
        ("durbin", lambda t: 1 / (N - LONG_ORDER - 1)),
        ("hannan-rissanen", lambda t: (1 - t**2) / (N - 1)),
    ],
)
def test_the_variance_for_an_ma1_is_the_textbooks(method, variance):
    result = fit(MA_1, Model((0, 0, 1)), method)
    assert_allclose(result.covariance.loc["ma1", "ma1"], variance(estimates(result)[0]))


@pytest.mark.parametrize("order", [(0, 0, 2), (1, 0, 1), (2, 0, 1)])
def test_a_fit_by_innovations_has_the_psi_weights_that_statsmodels_finds(order):
    process, count = fit(MIXED, Model(order), "innovations").process, sum(order)
    expected = innovations(MIXED, LONG_ORDER)[0][-1]
    psi = arma2ma(process.ar_polynomial, process.ma_polynomial, count + 1)[1:]
    assert_allclose(psi, expected.ma_params[:count], atol=1e-9)
    assert_allclose(process.sigma2, expected.sigma2 * N / (N - LONG_ORDER))


def test_durbin_regresses_the_series_less_its_shock_on_earlier_shocks():
    y = MIXED - MIXED.mean()
    shocks = pd.Series(lfilter(yule_walker(y, LONG_ORDER)[0].ar_poly.coef, 1, y)).iloc[LONG_ORDER:]
    lags = pd.concat([shocks.shift(1), shocks.shift(3)], axis=1)
    expected = sm.OLS(y[LONG_ORDER:] - shocks, lags, missing="drop").fit().params
    assert_allclose(estimates(fit(MIXED, Model((0, 0, 3), zeros=("ma2",)), "durbin")), expected)


def test_hannan_rissanen_is_one_gauss_newton_step_from_statsmodels_regression():
    y, rough = MIXED - MIXED.mean(), hannan_rissanen(MIXED, 2, 1, unbiased=False)[0].params[:3]

    def shocks(x):
        return lfilter([1], [1, x[2]], lfilter([1, -x[0], -x[1]], 1, y)[2:])

    slopes = np.column_stack([(shocks(rough) - shocks(rough + 1e-7 * row)) / 1e-7 for row in np.eye(3)])
    step = np.linalg.lstsq(slopes, shocks(rough))[0]
    # The textbook's derivatives take the first values' as zero, so they differ from these by O(1/n).
    refined = estimates(fit(MIXED, Model((2, 0, 1)), "hannan-rissanen"))
    assert np.abs(refined - rough - step).max() < np.abs(step).max() / 5


def test_hannan_rissanen_says_when_it_cannot_refine():
    y = np.diff(np.random.default_rng(0).normal(size=200), 2)
    result = fit(y, Model((0, 0, 2)), "hannan-rissanen")
    assert any("refinement" in note for note in result.notes)
    assert_allclose(estimates(result), hannan_rissanen(y, 0, 2, unbiased=False)[0].ma_params)
