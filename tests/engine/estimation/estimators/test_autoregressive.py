"""Yule-Walker, least squares, modified covariance and Burg."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz
from scipy.optimize import fsolve
from statsmodels.tsa.arima_process import arma_acovf

from engine import InputError, Model, fit
from engine.estimation.estimators.burg import reflection_coefficients
from engine.estimation.estimators.regression import BLOCK
from tests.reference.estimators import R
from tests.series import example

METHODS = ["yule-walker", "least-squares", "modified-covariance", "burg"]
MODELS = {
    "lake_huron": Model((2, 0, 0)),
    "sunspots": Model((9, 0, 0)),
    "air_passengers": Model((3, 1, 0), transform="log", constant=True),
}
SUBSET = Model((9, 0, 0), zeros=("ar3", "ar4", "ar5", "ar6", "ar7", "ar8"))


def lag_table(y, lags):
    return pd.DataFrame({lag: (y - y.mean()).shift(lag) for lag in lags}).dropna()


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("method", METHODS)
def test_autoregressions_agree_with_r(name, method):
    result, expected = fit(example(name), MODELS[name], method), R["autoregressions"][name][method]
    table = result.coefficients.iloc[:-1]
    assert_allclose(table["estimate"], expected["ar"], atol=1e-9)
    assert_allclose(result.sigma2, expected["sigma2"], rtol=1e-9)
    if "se" in expected:
        assert_allclose(table["std_error"], expected["se"], rtol=1e-8)


def test_reflection_coefficients_are_minus_rs_partial_autocorrelations():
    table = reflection_coefficients(fit(example("sunspots"), MODELS["sunspots"], "burg"))
    expected = R["autoregressions"]["sunspots"]["burg"]
    assert_allclose(-table["reflection"], expected["partials"], atol=1e-9)
    assert_allclose(table["sigma2"].iloc[-1], expected["sigma2"], rtol=1e-9)


def test_only_burg_has_reflection_coefficients(lake_huron):
    with pytest.raises(InputError, match="Burg"):
        reflection_coefficients(fit(lake_huron, Model((2, 0, 0))))


def test_yule_walker_reproduces_tangiralas_example():
    noise = np.random.default_rng(0).normal(size=500)

    def series(ar):
        return sm.tsa.arma_generate_sample([1, *-ar], [1], 500, distrvs=lambda size: noise)

    y = series(fsolve(lambda ar: sm.tsa.acf(series(ar), nlags=2)[1:] - [0.9155, 0.7776], [1.2, -0.35]))
    result = fit(y * np.sqrt(7.1113) / y.std(), Model((2, 0, 0)), "yule-walker")
    printed = [[1.258, 1.177, 1.339], [-0.374, -0.455, -0.293]]
    assert_allclose(result.coefficients.loc[["ar1", "ar2"], ["estimate", "lower", "upper"]], printed, atol=5e-4)
    assert round(result.sigma2, 2) == 0.99


def test_a_subset_yule_walker_fit_is_least_squares_on_the_series_padded_with_zeros():
    y = example("sunspots")
    padded = lag_table(pd.Series(np.pad(y - y.mean(), 9)), [0, 1, 2, 9])
    expected = sm.OLS(padded[0], padded[[1, 2, 9]]).fit().params
    assert_allclose(fit(y, SUBSET, "yule-walker").coefficients["estimate"].iloc[:3], expected, atol=1e-9)


def test_least_squares_with_gaps_and_zeros_uses_the_complete_rows():
    y = example("presidents")
    rows = lag_table(y, [0, 1, 3])
    expected = sm.OLS(rows[0], rows[[1, 3]]).fit()
    table = fit(y, Model((3, 0, 0), zeros=("ar2",)), "least-squares").coefficients.iloc[:2]
    assert_allclose(table["estimate"], expected.params)
    assert_allclose(table["std_error"], expected.bse * np.sqrt(expected.df_resid / expected.nobs))


def test_modified_covariance_with_gaps_is_the_same_backwards():
    y, model = example("presidents").to_numpy(), Model((3, 0, 0), zeros=("ar2",))
    forwards, backwards = (fit(way, model, "modified-covariance").coefficients for way in (y, y[::-1]))
    assert_allclose(forwards, backwards, atol=1e-9)


def test_least_squares_over_several_blocks_is_one_regression():
    y = pd.Series(np.random.default_rng(0).normal(size=2 * BLOCK + 100))
    rows = lag_table(y, [0, 1, 2])
    expected = sm.OLS(rows[0], rows[[1, 2]]).fit().params
    assert_allclose(fit(y, Model((2, 0, 0)), "least-squares").coefficients["estimate"].iloc[:2], expected)


def test_an_unstable_least_squares_fit_says_so_where_burg_and_yule_walker_stay_stable():
    y, model = 1.08 ** np.arange(60) + np.random.default_rng(0).normal(0, 0.1, 60), Model((1, 0, 0), constant=False)
    result = fit(y, model, "least-squares")
    assert "unstable" in result.notes[0]
    assert result.covariance is None
    assert np.isnan(result.loglik)
    assert all(np.isfinite(fit(y, model, method).loglik) for method in ("burg", "yule-walker"))


@pytest.mark.parametrize("gaps", [[], [5, 40, 41]])
def test_regression_terms_are_least_squares_with_errors_that_allow_for_autocorrelation(lake_huron, gaps):
    lake_huron.iloc[gaps] = np.nan
    x, seen = np.column_stack([np.ones(98), np.arange(98)]), lake_huron.notna().to_numpy()
    result = fit(lake_huron, Model((2, 0, 0)), "least-squares", pd.DataFrame({"year": x[:, 1]}))
    weights = np.linalg.pinv(x[seen])
    gamma = toeplitz(arma_acovf(result.process.ar_polynomial, [1], 98, result.sigma2))[np.ix_(seen, seen)]
    assert_allclose(result.coefficients["estimate"].iloc[2:], weights @ lake_huron[seen])
    assert_allclose(result.covariance.iloc[2:, 2:], weights @ gamma @ weights.T, rtol=1e-8)
