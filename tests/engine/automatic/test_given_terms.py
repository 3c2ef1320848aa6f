import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from engine import Event, Fourier, Holidays, InputError, Model, Transfer, auto_forecast, backtest, forecast_many

TIME = np.arange(60)
SHIFTED = 50 + 8 * (TIME >= 56) + np.random.default_rng(0).normal(size=60)
SHIFT = (Event("step", 56),)


def test_every_member_allows_for_the_callers_event():
    found = auto_forecast(SHIFTED, 6, 1, events=SHIFT)
    assert all(model.events == SHIFT for model, _ in found.members)
    assert_allclose(found.forecast["forecast"], SHIFTED[56:].mean(), atol=0.5)


def test_a_models_terms_are_kept_and_its_orders_are_not():
    wave = 5 * np.sin(2 * np.pi * np.arange(66) / 7.5)
    terms = Model((5, 2, 0), transform=-1.0, events=SHIFT, fourier=(Fourier(7.5, 1),))
    found = auto_forecast(SHIFTED + wave[:60], 6, 1, terms=terms)
    assert (found.model.terms, found.model.order[0] < 5) == (terms.terms, True)
    assert_allclose(found.forecast["forecast"], 58 + wave[60:], atol=1.5)


def test_batches_and_backtests_pass_the_events_on():
    direct = auto_forecast(SHIFTED[:58], 2, 1, events=SHIFT).forecast["forecast"]
    assert_allclose(forecast_many({"a": SHIFTED[:58]}, 2, 1, events=SHIFT).forecasts["forecast"], direct)
    held = backtest(SHIFTED, None, 2, origins=1, period=1, events=SHIFT).forecasts.query("method == 'Model'")
    assert_allclose(held["forecast"], direct)


def test_a_backtest_finds_detected_events_again_and_no_others():
    def held(**options):
        table = backtest(SHIFTED, None, 1, origins=1, period=1, **options).forecasts
        return table.query("method == 'Model'")["forecast"].item()

    stray = (Event("pulse", 58),)
    assert held(events=stray, detected=stray) == pytest.approx(held(events=SHIFT))
    assert held(events=stray) != pytest.approx(held(events=SHIFT))


def test_a_transfer_function_carries_its_input_into_the_forecast():
    x = np.random.default_rng(1).normal(size=93)
    y = lfilter([0, 0, 0, 4], [1, -0.6], x) + np.random.default_rng(2).normal(0, 0.1, 93).cumsum()
    terms = Model((0, 0, 0), transfers=(Transfer("x", 3, 0, 1),))
    found = auto_forecast(y[:90], 3, 1, regressors={"x": x[:90]}, future_regressors={"x": x[90:]}, terms=terms)
    assert_allclose(found.forecast["forecast"], y[90:], atol=0.6)
    assert found.candidates["recent_error"].max() < 0.5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"events": "step"}, "tuple of Event"),
        ({"terms": SHIFT}, "engine.Model"),
        ({"events": [Event("step", 60)]}, "beyond"),
    ],
)
def test_bad_terms_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        auto_forecast(SHIFTED, 2, 1, **options)


def test_no_member_takes_a_deep_holiday_for_a_minor_one():
    """The latest third has seen each holiday once at most."""
    days, random = pd.date_range("2022", "2024-12-20"), np.random.default_rng(0)
    y = 1_000 + random.normal(0, 2, len(days)).cumsum() - 500 * (days.strftime("%m-%d") == "12-25")
    y -= 500 * (days == "2022-12-26")  # the day in lieu
    found = auto_forecast(
        pd.Series(y, days), 7, 1, terms=Model((0, 0, 0), calendar=(Holidays("US", ("Christmas Day", "Labor Day")),))
    )
    assert set(found.candidates["steps"]) == {len(days)}
    assert found.forecast.loc["2024-12-25", "forecast"] == pytest.approx(y[-1] - 500, abs=30)
