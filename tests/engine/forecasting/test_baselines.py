import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from engine import InputError
from engine.forecasting.baselines import BASELINES, baseline_forecast, baseline_forecasts, predict_baseline
from engine.forecasting.holt_winters import fit_holt_winters
from tests.reference.identification import R
from tests.series import example


@pytest.mark.parametrize("name", ["naive", "seasonal-naive"])
def test_naive_forecasts_and_limits_match_r(air_passengers, name):
    table, wanted = baseline_forecast(air_passengers, name, 26, period=12), R["baselines"][name.replace("-", "_")]
    assert_allclose(table["forecast"], wanted["mean"])
    assert_allclose(table["upper_95"], wanted["upper"])
    assert table.index[0] == pd.Timestamp("1961-01-01")


@pytest.mark.parametrize(
    ("case", "name", "period"), [("additive", "co2", 12), ("multiplicative", "air_passengers", 12), ("holt", "nile", 1)]
)
def test_holt_winters_matches_r(case, name, period):
    wanted = R["baselines"][case]
    smoother = fit_holt_winters(example(name).to_numpy(), period, multiplicative=case == "multiplicative")
    mean, error = smoother.forecast(26)
    assert smoother.sigma == pytest.approx(wanted["rmse"], rel=1e-6)
    assert_allclose([smoother.alpha, smoother.beta, smoother.gamma], wanted["weights"], atol=1e-3)
    assert_allclose(mean, wanted["mean"], atol=0.01 * smoother.sigma)
    if case != "multiplicative":
        assert_allclose(error / smoother.sigma, wanted["error_over_sigma"], rtol=1e-3)


def test_multiplicative_errors_match_a_simulation_of_the_recursions(air_passengers):
    smoother = fit_holt_winters(air_passengers.to_numpy(), 12, multiplicative=True)
    shocks = smoother.sigma * np.random.default_rng(0).standard_normal((24, 20_000))
    level, slope, season, spreads = smoother.level, smoother.slope, list(smoother.season), []
    for shock in shocks:
        factor = season.pop(0)
        value = (level + slope) * factor + shock
        new_level = smoother.alpha * value / factor + (1 - smoother.alpha) * (level + slope)
        slope, level = smoother.beta * (new_level - level) + (1 - smoother.beta) * slope, new_level
        season.append(smoother.gamma * value / level + (1 - smoother.gamma) * factor)
        spreads.append(value.std())
    assert_allclose(smoother.forecast(24)[1], spreads, rtol=0.04)


def test_a_naive_forecast_reaches_back_over_a_final_gap():
    mean, error = predict_baseline(np.array([1, 2, 3, np.nan]), "naive", 2)
    assert_allclose([mean, error], [[3, 3], np.sqrt([2, 3])])


def test_holt_winters_continues_an_exact_pattern_through_gaps():
    exact = 0.5 * np.arange(108) + np.tile([3.0, -1, 0, -2], 27)
    gappy = np.where(np.isin(np.arange(100), [30, 31, 99]), np.nan, exact[:100])
    assert_allclose(predict_baseline(gappy, "holt-winters", 8, 4)[0], exact[100:], atol=1e-3)


def test_holt_winters_limits_widen_over_a_final_gap(air_passengers):
    values = air_passengers.to_numpy()
    after_gap = predict_baseline(np.append(values, [np.nan] * 5), "holt-winters", 3, 12)
    assert_allclose(after_gap, np.array(predict_baseline(values, "holt-winters", 8, 12))[:, 5:])


def test_only_baselines_that_the_data_support_are_offered(air_passengers):
    values = air_passengers.to_numpy()
    assert tuple(baseline_forecasts(values, 3, 12)) == tuple(BASELINES)
    assert tuple(baseline_forecasts(values - 200, 3, 12)) == ("naive", "seasonal-naive", "holt-winters")
    assert tuple(baseline_forecasts(values[:20], 3, 12)) == ("naive", "seasonal-naive")
    assert tuple(baseline_forecasts(values, 3)) == ("naive", "holt-winters")


def test_an_unknown_baseline_lists_the_known_ones(air_passengers):
    with pytest.raises(InputError, match="seasonal-naive"):
        baseline_forecast(air_passengers, "theta", 3)
