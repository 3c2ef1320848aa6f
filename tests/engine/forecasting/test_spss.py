import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz
from scipy.stats import t as student
from statsmodels.tsa.arima_process import arma2ma, arma_acovf

from engine import InputError, Model, fit
from engine.forecasting.spss import spss_series, spss_statistics
from tests.series import example


def test_the_statistics_follow_spsss_formulas_on_the_dense_covariance(air_passengers):
    result = fit(air_passengers, Model((0, 1, 1), (0, 1, 1), 12, "log"))
    w, n = np.log(air_passengers).diff().diff(12).dropna(), 131
    omega = toeplitz(arma_acovf([1], result.process.ma_polynomial, n))
    squares = w @ np.linalg.solve(omega, w)
    adjusted, variance = squares * np.linalg.det(omega) ** (1 / n), squares / (n - 2)
    loglik = -n * np.log(np.sqrt(variance)) - adjusted / (2 * variance) - n * np.log(2 * np.pi) / 2
    expected = [n, 2, n - 2, squares, adjusted, variance, loglik, -2 * loglik + 4, -2 * loglik + 2 * np.log(n)]
    assert_allclose(spss_statistics(result)["value"], expected)


@pytest.mark.parametrize(("initialisation", "missing"), [("cls", 1), ("autoinit", 3)])
def test_the_conditional_series_follow_the_models_recursion(lake_huron, initialisation, missing):
    x = pd.DataFrame({"x": np.cos(np.arange(102))})
    result = fit(lake_huron, Model((2, 1, 1), constant=True), regressors=x[:98])
    first, second, ma, drift, slope = result.coefficients["estimate"]
    fixed = drift * np.arange(102) + slope * x["x"].to_numpy()
    u = np.append(lake_huron - fixed[:98], np.zeros(4))
    w, shocks, fitted = np.append(np.diff(u, prepend=u[0]), 0), np.zeros(102), np.full(102, np.nan)
    for t in range(missing, 102):
        fitted[t] = u[t - 1] + first * w[t - 1] + second * w[t - 2] + ma * shocks[t - 1]
        if t < 98:
            shocks[t] = u[t] - fitted[t]
        else:
            u[t], w[t] = fitted[t], fitted[t] - u[t - 1]
    psi = arma2ma(np.convolve([1, -first, -second], [1, -1]), [1, ma], 4)
    errors = np.sqrt(result.sigma2 * 97 / 92 * np.append(np.ones(98 - missing), np.cumsum(psi**2)))

    table = spss_series(result, 4, initialisation=initialisation, level=90, regressors=x[98:])
    assert_allclose(table["FIT"], fitted + fixed)
    assert_allclose(table["ERR"].iloc[missing:98], shocks[missing:98], atol=1e-9)
    assert_allclose(table["SEP"].iloc[missing:], errors)
    assert_allclose((table["UCL"] - table["FIT"]).iloc[missing:], student.ppf(0.95, 92) * errors)


def test_the_exact_series_are_the_kalman_filters_through_gaps_and_ahead():
    y = example("presidents")
    result = fit(y, Model((1, 0, 1)))
    ar, ma, mean = result.coefficients["estimate"]
    filtered = sm.tsa.ARIMA(y.to_numpy(), order=(1, 0, 1)).filter([mean, ar, ma, result.sigma2 * 114 / 111])
    expected, table = filtered.get_prediction(1, 122), spss_series(result, 3).iloc[1:]
    assert_allclose(table["FIT"], expected.predicted_mean, rtol=1e-6)
    assert_allclose(table["SEP"], expected.se_mean, rtol=1e-6)
    with pytest.raises(InputError, match="Choose EXACT"):
        spss_series(result, initialisation="cls")


@pytest.mark.parametrize("transform", ["log", "sqrt", -0.5])
def test_after_a_transform_the_standard_error_is_in_the_datas_units(air_passengers, transform):
    table = spss_series(fit(air_passengers, Model((0, 1, 1), (0, 1, 1), 12, transform)), 2, level=1).iloc[13:]
    assert_allclose((table["UCL"] - table["LCL"]) / (2 * student.ppf(0.505, 129)), table["SEP"], rtol=1e-5)


def test_empty_steps_at_the_end_are_forecast(lake_huron):
    model, y = Model((1, 1, 1)), lake_huron.to_numpy()
    padded = spss_series(fit(np.append(y, [np.nan] * 2), model), 1, initialisation="cls")
    assert_allclose(padded, spss_series(fit(y, model), 3, initialisation="cls"), atol=1e-6)
