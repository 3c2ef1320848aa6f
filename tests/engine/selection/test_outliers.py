import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from engine import Event, Model, fit, forecast
from engine.selection.outliers import detect_outliers
from tests.series import example

AR1 = Model((1, 0, 0))


def ar1(n, seed):
    return lfilter([1], [1, -0.5], np.random.default_rng(seed).normal(size=n))


@pytest.mark.parametrize("order", [(0, 1, 1), (1, 1, 1), (1, 0, 0), (1, 0, 1)])
def test_the_nile_falls_in_1899(order):
    nile = example("nile")
    table = detect_outliers(nile, Model(order)).table
    assert table[["when", "kind"]].to_numpy().tolist() == [["1899", "level shift"]]
    assert table["size"].iloc[0] == pytest.approx(nile["1899":].mean() - nile[:"1898"].mean(), rel=0.02)


def test_each_kind_is_told_apart_dated_and_measured():
    time = np.arange(300)
    y = ar1(300, 0) + 9 * (time == 50) - 8 * (time >= 140) + 10 * (time >= 220) * 0.7 ** np.abs(time - 220)
    y[[20, 200]] = np.nan
    result = detect_outliers(y, AR1)
    assert result.events == (Event("pulse", 50), Event("step", 140), Event("decay", 220))
    assert [outlier.size for outlier in result.found] == pytest.approx([9, -8, 10], abs=2)


def test_statistics_are_the_t_values_of_the_refitted_model():
    y = ar1(400, 1) + 8 * (np.arange(400) == 99)
    result = detect_outliers(y, AR1)
    row = fit(y, result.fit.model).coefficients.iloc[-1]
    assert result.found[0].statistic == pytest.approx(row["estimate"] / row["std_error"], rel=0.01)


def test_several_outliers_do_not_mask_each_other():
    y, dates = ar1(100, 2), [10, 25, 40, 55, 70, 85]
    y[dates] += 9
    assert detect_outliers(y, AR1).events == tuple(Event("pulse", date) for date in dates)


def test_a_slip_in_a_seasonal_series_is_found_even_in_the_first_year(air_passengers):
    air_passengers.iloc[[5, 80]] *= 2
    events = detect_outliers(air_passengers, Model((0, 1, 1), (0, 1, 1), 12, "log")).events
    assert {Event("pulse", 5), Event("pulse", 80)} <= set(events)
    assert len(events) <= 4


@pytest.mark.parametrize(("model", "ar", "ma"), [(AR1, -0.5, 0), (Model((0, 1, 1)), -1, -0.5)])
def test_clean_series_rarely_show_anything(model, ar, ma):
    series = lfilter([1, ma], [1, ar], np.random.default_rng(0).normal(size=(100, 100)))
    assert sum(bool(detect_outliers(y, model).found) for y in series) <= 10


def test_the_models_own_events_are_kept_and_not_reported():
    result = detect_outliers(example("nile"), Model((0, 0, 0), events=(Event("step", 28),)))
    assert (result.found, result.fit.model.events) == ((), (Event("step", 28),))


def test_a_shift_that_was_found_lasts_into_the_forecast():
    result = detect_outliers(ar1(120, 3) + 10 * (np.arange(120) >= 110), AR1)
    assert forecast(result.fit, 50)["forecast"].iloc[-1] == pytest.approx(10, abs=1.5)


def test_a_lone_spike_in_a_constant_series_is_a_pulse():
    assert detect_outliers(pd.Series(np.eye(1, 40, 17)[0]), AR1).events == (Event("pulse", 17),)


def test_a_very_short_series_gets_a_note():
    assert "needs 12 or more" in detect_outliers([1, 2, 1, 90, 2, 1], AR1).notes[0]
