import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.signal import lfilter

from engine import Event, InputError, Model, auto_forecast, fit
from engine.automatic.combination import trimmed_mean

TIME = np.arange(84.0)
NOISE = np.random.default_rng(0).normal(size=84)
WALK = 100 + NOISE.cumsum()
SEASON = np.resize([5.0, 1, 8, 2, 9, 4, 7, 0, 3, 9, 1, 6], 84)
BAND = ["lower_95", "lower_80", "forecast", "upper_80", "upper_95"]


def test_the_airline_data_get_the_airline_model_and_a_combination(air_passengers):
    result = pickle.loads(pickle.dumps(auto_forecast(air_passengers.iloc[:-12], 12)))
    assert result.model == Model((0, 1, 1), (0, 1, 1), 12, "log", constant=False)
    assert result.best.loglik == fit(air_passengers.iloc[:-12], result.model).loglik
    assert result.weights["weight"].sum() == pytest.approx(1)
    assert f"combines {len(result.weights)} models" in result.reasons[-1]
    seasonal_naive_error = air_passengers.diff(12).iloc[-12:].abs().mean()
    assert (air_passengers - result.forecast["forecast"]).abs().mean() < seasonal_naive_error / 2


@pytest.mark.parametrize("factor", [1e-80, 1e80])
def test_forecasts_scale_with_the_data(air_passengers, factor):
    plain, scaled = (auto_forecast(air_passengers * k, 6).forecast for k in (1, factor))
    assert_allclose(scaled, plain * factor, rtol=1e-4)


@pytest.mark.parametrize(("ar", "ma"), [([1, -0.6], [1]), ([1, -1], [1, -0.4])])
def test_forecasts_come_near_the_true_models_and_their_limits_hold(ar, ma):
    """The chance of covering the outcome is worked out from the true process, which spares many replications."""
    spread = np.sqrt(np.cumsum(lfilter(ma, ar, np.eye(1, 6)[0]) ** 2))
    excess, held = [], []
    for shocks in np.random.default_rng(0).normal(size=(40, 120)):
        values = lfilter(ma, ar, np.append(shocks, np.zeros(6)))
        table, ideal = auto_forecast(values[:120], 6, 1).forecast, values[120:]
        excess.append(((table["forecast"] - ideal) / spread) ** 2)
        held.append(np.diff(stats.norm.cdf(table[["lower_95", "upper_95"]].T, ideal, spread), axis=0))
    assert np.mean(excess) < 0.1
    assert 0.92 < np.mean(held) < 0.98


@pytest.mark.parametrize(
    ("values", "period"),
    [
        (np.zeros(84), 12),
        (np.full(84, 0.1), 1),
        (70 - TIME, 12),
        (SEASON, 12),
        (SEASON + TIME, 12),
        (SEASON[:28], 12),
        (1.1**TIME, 1),
        (np.resize([3.0, 1, 4, 2], 13), 4),
    ],
)
def test_an_exact_pattern_is_continued_through_a_gap_with_a_note(values, period):
    y = values[:-4].copy()
    y[5] = np.nan
    result = auto_forecast(y, 4, period)
    assert_allclose(result.forecast[BAND].T, np.tile(values[-4:], (5, 1)), rtol=1e-9, atol=1e-9)
    assert "no noise" in result.notes[-1]


AWKWARD = {
    "two values": ([1, 2], "only 2 values"),
    "five wild values": ([1, 10, 1000, 5, 1e5], "only 5 values"),
    "mostly zeros": (np.where(NOISE > 1, 40 * NOISE, 0), "are zero"),
    "a lone spike": (1.0 * (TIME == 30), "are zero"),
    "every other value missing": (np.where(TIME % 2, WALK, np.nan), "skip gaps"),
    "a long final gap": (np.where(TIME < 60, WALK, np.nan), "ends in a gap"),
    "a wild last value": (np.append(WALK, 1e4), "last value"),
    "fallen to zero": (np.where(TIME < 50, WALK, 0), "stop at zero"),
    "a season never seen": (np.where(TIME % 12 < 2, np.nan, 5 * SEASON + NOISE), "skip gaps"),
}


@pytest.mark.parametrize("period", [1, 12])
@pytest.mark.parametrize("name", AWKWARD)
def test_an_awkward_series_gets_a_sane_forecast_and_a_note(name, period):
    y, note = AWKWARD[name]
    result = auto_forecast(y, 4, period)
    band, reach = result.forecast[BAND].to_numpy(), np.nanmax(y) - np.nanmin(y)
    assert (np.diff(band) >= 0).all()
    assert np.abs(band[:, 2] - np.nanmedian(y)).max() < 2 * reach
    assert np.ptp(band) < 50 * reach
    assert note in " ".join(result.notes)


def test_a_slipped_decimal_point_hardly_moves_the_forecast():
    slipped = auto_forecast(np.where(TIME == 81, 100, 1) * WALK, 4, 1)
    assert_allclose(slipped.forecast[BAND], auto_forecast(WALK, 4, 1).forecast[BAND], atol=0.7)
    assert "observation 82" in slipped.notes[0]


def test_four_points_on_a_line_are_enough():
    assert_allclose(auto_forecast([2, 4, 6, 8], 2).forecast["forecast"], [10, 12])


def test_a_spike_that_comes_every_year_is_forecast_again():
    weeks = np.arange(52 * 3)
    y = 100 + 60 * (weeks % 52 == 50) + np.random.default_rng(0).normal(size=len(weeks))
    ahead = auto_forecast(y, 52, 52).forecast["forecast"].to_numpy()
    assert_allclose(ahead, 100 + 60 * (weeks[:52] == 50), atol=6)


def test_regressors_carry_into_the_forecast():
    x = pd.DataFrame({"price": np.random.default_rng(1).normal(size=84)})
    y = WALK - 20 * x["price"]
    low, high = (auto_forecast(y, 1, 1, regressors=x, future_regressors={"price": [p]}).forecast for p in (0, 1))
    assert (high - low)["forecast"].item() == pytest.approx(-20, abs=0.5)


def test_a_weekly_series_follows_its_fractional_year():
    truth = pd.Series(
        50 + 10 * np.sin(2 * np.pi * np.arange(286) / 52.18), pd.date_range("2015", periods=286, freq="W")
    )
    result = auto_forecast(truth.iloc[:260] + np.random.default_rng(0).normal(size=260), 26)
    assert result.model.fourier[0].period == 52.18
    assert (result.forecast["forecast"] - truth).abs().max() < 0.6


def test_an_hourly_series_keeps_its_day_and_its_weekend():
    hours = np.arange(168 * 5)
    truth = 50 + 5 * np.sin(2 * np.pi * hours / 24) - 10 * (hours % 168 >= 120)
    y = truth[:-168] + np.random.default_rng(0).normal(size=168 * 4)
    assert np.abs(auto_forecast(y, 168, (24, 168)).forecast["forecast"] - truth[-168:]).mean() < 0.7


def test_a_million_values_are_cut_to_the_latest_and_the_result_says_so():
    y = np.random.default_rng(0).normal(size=1_000_000).cumsum()
    y[999_000] += 500
    result = auto_forecast(y, 2, 1)
    assert result.forecast.index.tolist() == [1_000_000, 1_000_001]
    assert_allclose(result.forecast["std_error"], np.sqrt([1, 2]), rtol=0.05)
    assert "latest 5,000 of the 1,000,000" in result.notes[0]
    assert result.model.events == (Event("pulse", 999_000),)


def test_progress_runs_from_nothing_to_its_total():
    calls = []
    auto_forecast(WALK, 1, 1, progress=lambda *step: calls.append(step))
    assert calls == [(done, len(calls) - 1) for done in range(len(calls))]


def test_equal_weights_give_scipys_trimmed_mean():
    values = NOISE[:80].reshape(8, 10)
    assert_allclose(trimmed_mean(values, np.full(8, 1 / 8), 0.25), stats.trim_mean(values, 0.25))


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        ([3, np.nan], {}, "at least two"),
        (NOISE * 1e200, {}, "Change its units"),
        (WALK, {"period": "monthly"}, "not a seasonal period"),
        (WALK, {"levels": [0.95]}, "percentage"),
        (WALK, {"regressors": {"x": NOISE}}, "needs its future values"),
        (WALK, {"regressors": {"x": TIME * 0}, "future_regressors": {"x": [0, 0]}}, "'x' is constant"),
    ],
)
def test_bad_input_is_refused_with_the_remedy(y, options, message):
    with pytest.raises(InputError, match=message):
        auto_forecast(y, 2, **options)
