import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import engine
from engine import Easter, Event, Fourier, Holidays, InputError, Model, TradingDays
from tests.series import example, example_table

AIR = example("air_passengers")
AIRLINE = Model((0, 1, 1), (0, 1, 1), 12, "log")
EVENTS = (Event("step", 30), Event("decay", "1955-03"))
# Pure autoregressions forget all but their latest values, so where the data start cannot matter to a forecast.
MODELS = {
    "removed pattern": Model((2, 0, 0), period=12, transform="log", trend=2, seasonal_means=True),
    "joint pattern": Model((2, 0, 0), period=12, transform="log", trend=2, seasonal_means=True, events=EVENTS),
    "fourier and drift": Model((1, 1, 0), constant=True, fourier=(Fourier(12, 2), Fourier(7.5, 1)), events=EVENTS),
    "calendar": Model((1, 0, 0), (0, 1, 0), 12, "log", True, calendar=(TradingDays("weekdays"), Easter(8))),
}


def same_forecasts(first, second, horizon=14, **options):
    first, second = (engine.forecast(fit, horizon, **options) for fit in (first, second))
    assert first.index.equals(second.index)
    assert_allclose(first, second, rtol=1e-7)


def test_the_coefficients_are_kept_as_rs_are():
    """Arima(log(AirPassengers), model = the fit to 1959), in forecast 8.20."""
    earlier = engine.fit(AIR[:"1959"], AIRLINE)
    later = earlier.apply(AIR)
    pd.testing.assert_frame_equal(later.coefficients, earlier.coefficients)
    assert_allclose(engine.forecast(later, 3)["forecast"], [449.893, 425.294, 478.733], atol=0.02)
    assert (later.is_applied, earlier.is_applied, later.n_used) == (True, False, 131)
    assert "not re-estimated" in str(later)
    assert engine.diagnose(later).verdict.status == "adequate"


@pytest.mark.parametrize("model", [AIRLINE, *MODELS.values()], ids=["airline", *MODELS])
def test_applying_a_fit_to_its_own_data_changes_nothing(model):
    y = AIR.drop(AIR.index[[70, 71]])
    fit = engine.fit(y, model)
    again = fit.apply(y)
    assert again.model == fit.model
    assert_allclose([again.loglik, again.aicc, again.sigma2], [fit.loglik, fit.aicc, fit.sigma2], rtol=1e-8)
    pd.testing.assert_series_equal(again.residuals, fit.residuals)
    for uncertainty in ("plug-in", "parameters", "bootstrap"):
        same_forecasts(again, fit, uncertainty=uncertainty)


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_terms_stay_on_their_dates_wherever_the_data_start(model):
    fit = engine.fit(AIR["1950-04":"1957"], model)
    for y in (AIR[:"1957"], AIR["1956-06":"1957"], AIR[:"1957"].sample(frac=1, random_state=0)):
        same_forecasts(fit.apply(y), fit, uncertainty="parameters")
    same_forecasts(fit.apply(AIR["1959-02":]), fit.apply(AIR[:"1958"]).apply(AIR), uncertainty="parameters")
    month_ends = fit.apply(AIR["1959-02":].shift(freq=pd.offsets.MonthEnd()))
    assert_allclose(engine.forecast(month_ends, 5), engine.forecast(fit.apply(AIR), 5))


def test_the_applied_model_has_its_events_on_the_new_rows():
    applied = engine.fit(AIR, MODELS["fourier and drift"]).apply(AIR[20:60])
    assert applied.model.events == (Event("step", 10),)


def test_an_undated_stretch_is_placed_by_its_numbers():
    y = AIR.reset_index(drop=True)
    fit = engine.fit(y, MODELS["removed pattern"])
    same_forecasts(fit.apply(y[101:]), fit)


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_a_short_stretch_inherits_the_closed_times(zone):
    hours = pd.date_range("2024-03-04", "2024-04-13", freq="h", tz=zone)
    hours = hours[(hours.hour >= 9) & (hours.hour < 18) & (hours.day_of_week < 5)]
    y = pd.Series(np.random.default_rng(0).normal(size=len(hours)) + hours.hour, hours)
    fit = engine.fit(y[60:200], Model((1, 0, 0), constant=True, trend=1, fourier=(Fourier(9, 2),)))
    same_forecasts(fit.apply(y[-7:]), fit.apply(y))
    same_forecasts(fit.apply(y[3:6]), fit.apply(y[:6]))
    night = pd.Series(99.0, [hours[-1] + pd.Timedelta(hours=3)])
    late = fit.apply(pd.concat([y, night]))
    same_forecasts(late, fit.apply(y))
    assert "1 value at times when the series was always closed" in " ".join(late.notes)


@pytest.mark.parametrize("frequency", ["D", "B"])
def test_holidays_keep_the_pooling_of_the_fit(frequency):
    days = pd.date_range("2019-01-01", "2023-12-21", freq=frequency)
    y = pd.Series(np.random.default_rng(1).normal(size=len(days)), days)
    fit = engine.fit(y["2020-02":"2022-03"], Model((1, 0, 0), calendar=(Holidays("US"),)))
    same_forecasts(fit.apply(y[-3:].rename(lambda day: day)), fit.apply(y))
    assert_allclose(fit.apply(y).residuals["2020-03":"2022-03"], fit.residuals["2020-03":])


def test_levels_keep_their_effects_where_some_are_absent():
    table = example_table("seatbelts")
    y, x = table.iloc[:, 0], pd.DataFrame({"kind": np.where(np.arange(len(table)) < 90, "a", "b")}, table.index)
    fit = engine.fit(y, Model((1, 0, 0)), regressors=x)
    same_forecasts(fit.apply(y[-9:], x), fit, 2, regressors={"kind": ["a", "b"]})
    with pytest.raises(InputError, match=r"'c' at April 1984, which it never was"):
        fit.apply(y[-9:], x.replace("b", "c"))
    with pytest.raises(InputError, match="regressor 'kind', which these data lack"):
        fit.apply(y)


@pytest.mark.parametrize(
    ("y", "message"),
    [(AIR.resample("QS").sum(), "is monthly, and the new data are quarterly"), (AIR[:13], "at least 14 values")],
)
def test_data_that_cannot_carry_the_model_are_refused(y, message):
    with pytest.raises(InputError, match=message):
        engine.fit(AIR, AIRLINE).apply(y)


def test_a_noiseless_fit_applies_only_while_its_pattern_holds():
    line = engine.fit(np.arange(20.0), Model((0, 1, 0), constant=True))
    assert_allclose(engine.forecast(line.apply(np.arange(25.0)), 1)["forecast"], 25)
    with pytest.raises(InputError, match="leave its pattern"):
        line.apply(np.r_[np.arange(24.0), 30])
