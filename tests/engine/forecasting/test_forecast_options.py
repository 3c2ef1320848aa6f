import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats

from engine import InputError, Model, fit, forecast

R = json.loads((Path(__file__).parents[2] / "reference" / "automatic.json").read_text())
LIMITS = ["lower_95", "upper_95"]


def airline(y, transform="log"):
    return fit(y, Model((0, 1, 1), (0, 1, 1), 12, transform))


def noise(n, seed=0):
    return np.random.default_rng(seed).normal(size=n)


def paths_of(table):
    return table.filter(like="path_").to_numpy()


@pytest.mark.parametrize("power", R["means"])
def test_the_mean_after_a_transform_is_rs_bias_adjusted_forecast(air_passengers, power):
    fitted = airline(air_passengers, float(power))
    means, medians = forecast(fitted, 12, point="mean"), forecast(fitted, 12)
    assert_allclose(means["forecast"], R["means"][power], rtol=5e-5)
    assert (means["forecast"] > medians["forecast"] * (1 + 1e-4)).all()
    assert means[LIMITS].equals(medians[LIMITS])


def test_parameter_limits_of_a_regression_are_the_exact_t_interval():
    x, y = noise(15, 1), noise(12, 2)
    fitted = fit(y + 2 * x[:12], Model((0, 0, 0)), regressors=x[:12])
    exact = sm.OLS(y + 2 * x[:12], sm.add_constant(x[:12])).fit().get_prediction(sm.add_constant(x[12:]))
    assert_allclose(forecast(fitted, 3, regressors=x[12:], uncertainty="parameters")[LIMITS], exact.conf_int(obs=True))


def test_parameter_limits_count_a_removed_trend_and_season():
    y, time = noise(24), np.arange(28)
    design = np.column_stack([time, np.eye(4)[time % 4]])
    exact = sm.OLS(y, design[:24]).fit().get_prediction(design[24:]).conf_int(obs=True)
    fitted = fit(y, Model((0, 0, 0), period=4, trend=1, seasonal_means=True))
    assert_allclose(forecast(fitted, 4, uncertainty="parameters")[LIMITS], exact)


def test_an_estimated_drift_adds_h_squared_over_n_to_the_variance():
    y, h = noise(21).cumsum(), np.arange(1, 11)
    table = forecast(fit(y, Model((0, 1, 0), constant=True)), 10, uncertainty="parameters")
    assert_allclose(table["std_error"] ** 2, np.diff(y).var(ddof=1) * (h + h**2 / 20))


def test_an_estimated_ar_coefficient_adds_its_delta_method_variance(lake_huron):
    y, h = lake_huron - lake_huron.mean(), np.arange(1, 6)
    fitted = fit(y, Model((1, 0, 0), constant=False))
    phi, error = fitted.coefficients.loc["ar1", ["estimate", "std_error"]]
    variance = fitted.sigma2 * (1 - phi ** (2 * h)) / (1 - phi**2) + (h * phi ** (h - 1) * y.iloc[-1] * error) ** 2
    assert_allclose(forecast(fitted, 5, uncertainty="parameters")["std_error"] ** 2, variance * 98 / 97, rtol=1e-6)


def test_bootstrapped_limits_follow_skewed_residuals():
    y = np.random.default_rng(0).exponential(size=4000)
    table = forecast(fit(y, Model((0, 0, 0))), 20, uncertainty="bootstrap")
    assert_allclose(table[LIMITS].mean(), np.quantile(y, [0.025, 0.975]), atol=0.06)


@pytest.mark.parametrize("uncertainty", ["plug-in", "parameters", "bootstrap"])
def test_paths_fall_inside_the_limits_as_often_as_they_claim(air_passengers, uncertainty):
    y = air_passengers.iloc[:50].copy()
    y.iloc[-3:] = np.nan  # so that the final state is uncertain too
    table = forecast(airline(y), 14, uncertainty=uncertainty, paths=1000)
    inside = (table[["lower_80"]].to_numpy() < paths_of(table)) & (paths_of(table) < table[["upper_80"]].to_numpy())
    assert_allclose(inside.mean(axis=1), 0.8, atol=0.045)


def test_paths_depend_on_the_seed_and_not_on_their_number(air_passengers):
    fitted = airline(air_passengers)
    few, many, other = (paths_of(forecast(fitted, 6, paths=n, seed=seed)) for n, seed in ((2, 1), (5, 1), (2, 2)))
    assert_allclose(few, many[:, :2], rtol=1e-12)
    assert (few != other).all()


def test_the_total_of_a_random_walk_has_the_variance_of_a_sum_of_squares():
    fitted = fit(noise(50).cumsum(), Model((0, 1, 0)))
    total = forecast(fitted, 10, cumulative=True).iloc[-1]
    assert total["forecast"] == pytest.approx(10 * fitted.y.iloc[-1])
    assert total["upper_95"] - total["forecast"] == pytest.approx(stats.norm.ppf(0.975) * np.sqrt(385 * fitted.sigma2))


def test_the_total_after_a_square_root_is_a_noncentral_chi_square():
    fitted = fit((10 + noise(200)) ** 2, Model((0, 0, 0), transform="sqrt"))
    law = stats.ncx2(8, 8 * fitted.coefficients.loc["mean", "estimate"] ** 2 / fitted.sigma2, scale=fitted.sigma2)
    total = forecast(fitted, 8, cumulative=True).iloc[-1]
    assert_allclose(total[["lower_95", "forecast", "upper_95"]], law.ppf([0.025, 0.5, 0.975]), atol=0.12 * law.std())
    assert forecast(fitted, 8, cumulative=True, point="mean")["forecast"].iloc[-1] == pytest.approx(law.mean())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"point": "mode"}, "median, mean"),
        ({"uncertainty": ["bootstrap"]}, "plug-in, parameters, bootstrap"),
        ({"paths": 10**6}, "number of paths"),
        ({"seed": -1}, "seed"),
        ({"uncertainty": "bootstrap"}, "at least 10 residuals"),
    ],
)
def test_bad_options_are_refused_with_the_remedy(options, message):
    with pytest.raises(InputError, match=message):
        forecast(fit(pd.Series(noise(8)), Model((0, 0, 0))), 3, **options)
