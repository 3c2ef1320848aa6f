import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import engine
from engine import Fourier, Model
from engine.estimation.groups import effects, groups_of, joint_tests

DAYS = pd.date_range("2021", periods=730)
NOISE = np.random.default_rng(0).normal(size=730)
WEATHER = pd.DataFrame({"weather": np.random.default_rng(1).choice(["dry", "rain", "snow"], 730)}, DAYS)
WEEK = np.array([2, 1, 0, 0, 1, -1, -3])


def test_the_joint_test_is_that_of_least_squares_where_the_errors_are_white():
    y = pd.Series(NOISE + 0.2 * (WEATHER["weather"] == "rain"), DAYS)
    test = joint_tests(engine.fit(y, Model((0, 0, 0)), regressors=WEATHER)).loc["weather"]
    ols = sm.OLS(y, sm.add_constant(pd.get_dummies(WEATHER, drop_first=True, dtype=float))).fit()
    assert test["chi_squared"] == pytest.approx(2 * ols.fvalue * 730 / 727, rel=1e-3)  # the variance is the ML one
    assert test["p_value"] == pytest.approx(np.exp(-test["chi_squared"] / 2))


@pytest.mark.parametrize("season", [{"fourier": (Fourier(7, 3),)}, {"seasonal_means": True}])
def test_a_season_is_its_shape_by_date_in_per_cent_after_a_log(season):
    y = pd.Series(np.exp(5 + 0.1 * WEEK[DAYS.day_of_week] + 0.01 * NOISE), DAYS)
    fit = engine.fit(y, Model((0, 0, 0), period=7, transform="log", **season), regressors=WEATHER)
    shape = effects(fit, groups_of(fit.problem)[0])
    assert shape.index.equals(DAYS[-7:])
    assert_allclose(shape["effect"], 100 * np.expm1(0.1 * WEEK[shape.index.day_of_week]), atol=0.4)
    # A season's mean less the mean of all seven has a variance of 6 σ² / n.
    assert_allclose(
        np.log1p(shape["upper"] / 100) - np.log1p(shape["effect"] / 100),
        1.96 * np.sqrt(6 * fit.sigma2 / 730),
        rtol=0.02,
    )


def test_effects_on_a_square_root_are_in_the_datas_units_at_its_median():
    y = pd.Series((10 + (WEATHER["weather"] == "snow") + 0.001 * NOISE) ** 2, DAYS)
    fit = engine.fit(y, Model((0, 0, 0), transform="sqrt"), regressors=WEATHER)
    assert_allclose(effects(fit, *groups_of(fit.problem))["effect"], [0, 21], atol=0.01)


def test_levels_that_hold_the_mean_are_still_tested_and_drawn_against_the_first():
    y = pd.Series(50 + NOISE, DAYS)
    usual, bare = (engine.fit(y, Model((0, 0, 0), constant=mean), regressors=WEATHER) for mean in (True, False))
    assert_allclose(joint_tests(bare), joint_tests(usual), rtol=1e-3)
    assert_allclose(*(effects(fit, *groups_of(fit.problem)) for fit in (bare, usual)), atol=1e-4)


def test_trading_days_show_sunday_too_and_a_week_has_no_effect(air_passengers):
    fit = engine.fit(air_passengers, Model((0, 1, 1), (0, 1, 1), 12, calendar=(engine.TradingDays("each"),)))
    days = effects(fit, *groups_of(fit.problem))["effect"].drop("leap year")
    assert days.index[-1] == "Sundays" and len(days) == 7 and days.sum() == pytest.approx(0, abs=1e-9)


def test_a_printed_fit_has_one_row_a_group_and_keeps_every_coefficient():
    model = Model((1, 0, 0), trend=2, fourier=(Fourier(365.25, 10),), calendar=(engine.Holidays("US"),))
    fit = engine.fit(pd.Series(NOISE, DAYS), model, regressors=WEATHER)
    text = str(fit)
    assert "[Fourier terms for 365.25 steps] + " in text and "trend^2" in text and "chi_squared" in text
    assert not [name for name in ("sin 1/365.25", "Christmas", "weather = rain") if name in text]
    assert "cos 10/365.25" in fit.coefficients.index
