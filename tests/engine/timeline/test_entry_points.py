"""However the caller lays out the same data, every entry point gives the same result."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import engine
from engine import Event, InputError, Model
from engine.selection.outliers import detect_outliers
from tests.series import example

AIRLINE = Model((0, 1, 1), (0, 1, 1), 12, "log")
HOURS = pd.date_range("2024-03-04", periods=24 * 12, freq="h")
DAYS = pd.date_range("2024-01-01", periods=140)
MONTHS = pd.date_range("2010", periods=84, freq="MS")
# Each: the dates, when they are open, and a season that counts the closed times too.
CALENDARS = {
    "months": (MONTHS, MONTHS.month > 0, 12),
    "closed in winter": (MONTHS, MONTHS.month > 2, 12),
    "weekdays": (DAYS, DAYS.day_of_week < 5, 7),
    "opening hours": (HOURS, (HOURS.hour >= 9) & (HOURS.hour < 18), 24),
}


def simulated(name, seed=0):
    dates, is_open, period = CALENDARS[name]
    random = np.random.default_rng(seed)
    x = pd.DataFrame({"price": random.normal(size=len(dates)), "kind": random.choice(list("abc"), len(dates))}, dates)
    season = 8 * np.resize(random.normal(size=period), len(dates))
    y = 100 + season + 3 * x["price"] + 4 * (x["kind"] == "b") + random.normal(size=len(dates))
    y.iloc[random.choice(np.flatnonzero(is_open)[20:-8], 4, replace=False)] = np.nan
    return y.where(is_open), x, period


def results(y, x, period):
    event = Event("step", y.dropna().sort_index().index[30])
    model, future = Model((1, 0, 0), (0, 1, 1), period, events=(event,)), x.sort_index().reset_index(drop=True)[:3]
    future = future.assign(price=[0.5, -1, 0], kind=list("abc"))
    fit = engine.fit(y, model, regressors=x)
    return {
        "fit": fit.coefficients,
        "residuals": fit.residuals.dropna().sort_index(),
        "diagnose": engine.diagnose(fit).table[["statistic"]],
        "forecast": engine.forecast(fit, 3, regressors=future),
        "search": engine.search(y, regressors=x, max_p=1, max_q=0, max_seasonal=0).table,
        "backtest": engine.backtest(y, model, 3, origins=2, regressors=x).forecasts,
        "auto_forecast": engine.auto_forecast(y, 3, regressors=x, future_regressors=future).forecast,
        "forecast_many": engine.forecast_many({"y": y}, 3, model=model).forecasts,
    }


@pytest.mark.parametrize("name", CALENDARS)
def test_neither_shuffling_the_rows_nor_dropping_the_empty_ones_changes_a_result(name):
    y, x, period = simulated(name)
    wanted, shuffled = results(y, x, period), y.dropna().sample(frac=1, random_state=1)
    for rows, regressors in ((shuffled, x.loc[shuffled.index]), (y[::-1], x.sample(frac=1, random_state=2))):
        for entry, table in results(rows, regressors, period).items():
            pd.testing.assert_frame_equal(pd.DataFrame(table), pd.DataFrame(wanted[entry]), check_freq=False, obj=entry)


def test_absent_months_give_the_forecast_of_gaps():
    air = example("air_passengers")
    fit = engine.fit(air.drop(air.index[[50, 100, 138]])[::-1], AIRLINE)
    assert engine.forecast(fit, 1)["forecast"]["1961-01-01"] == pytest.approx(450, abs=1)
    assert fit.notes[:2] == (
        "The rows were put in order of date.",
        "3 dates are absent, first March 1953. They count as gaps.",
    )


def test_results_by_observation_and_events_keep_the_callers_rows():
    rows = example("nile").sample(frac=1, random_state=0)[:95]
    fit = engine.fit(rows, Model((0, 0, 0), events=(Event("step", rows.index.get_loc("1899-01-01")),)))
    assert "step 1899" in fit.coefficients.index
    assert fit.y.equals(rows)
    assert_allclose(fit.fitted.to_numpy() + fit.residuals.to_numpy(), rows.to_numpy())


def test_detected_outliers_count_the_callers_rows():
    rows = example("nile")[::-1]
    assert detect_outliers(rows, Model((0, 0, 0))).events[0] == Event("step", 99 - 28)


def test_a_season_may_count_the_open_hours_or_all_of_them():
    y, _, _ = simulated("opening hours")
    ahead = [engine.forecast(engine.fit(y.dropna(), Model((0, 0, 0), (0, 1, 1), period)), 10) for period in (9, 24)]
    pd.testing.assert_frame_equal(*ahead)
    assert list(ahead[0].index.hour) == [*range(9, 18), 9]


@pytest.mark.parametrize(
    "label", [lambda dates: dates, lambda dates: dates + pd.offsets.MonthEnd(), pd.DatetimeIndex.to_period]
)
def test_a_longer_table_of_regressors_serves_the_past_and_the_future_by_date(label):
    price = pd.Series(np.random.default_rng(0).normal(size=84), MONTHS)
    x = price.to_frame("price").set_axis(label(MONTHS))[::-1]
    fit = engine.fit(5 * price[6:80] + 1e-6 * np.cos(np.arange(74)), Model((0, 0, 0)), regressors=x)
    assert_allclose(engine.forecast(fit, 4, regressors=x)["forecast"], 5 * price[80:], atol=1e-5)
    with pytest.raises(InputError, match="no row for January 2017"):
        engine.forecast(fit, 5, regressors=x)


def test_regressors_on_other_dates_are_matched_by_position_with_a_note():
    x = pd.DataFrame({"lead": np.random.default_rng(0).normal(size=84)}, MONTHS)
    y = pd.Series(4 * x["lead"].to_numpy()[:80] + 1e-6 * np.cos(np.arange(80)), MONTHS[1:81])
    fit = engine.fit(y, Model((0, 0, 0)), regressors=x[:80])
    ahead = engine.forecast(fit, 2, regressors=x[80:82])
    assert_allclose(ahead["forecast"], 4 * x["lead"][80:82], atol=1e-5)
    assert "by position" in fit.notes[0]
    assert "by position" in ahead.attrs["notes"][0]


def test_models_chosen_on_the_latest_stretch_are_right_on_the_whole_series():
    t = np.arange(5600)
    y = np.random.default_rng(0).normal(size=5600) + 5 + 20 * (t >= 100) + 10 * (t >= 5300)
    events = (Event("step", 100), Event("step", 5300))
    best = engine.search(y, 1, events=events, max_p=0, max_q=0).best
    assert len(best.y) == 5000
    assert_allclose(engine.fit(y, best.model).coefficients["estimate"], [5, 20, 10], atol=0.3)
