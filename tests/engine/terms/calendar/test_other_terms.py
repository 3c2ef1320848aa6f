import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import engine
from engine import Easter, Event, InputError, Model, RecurringDates, TradingDays
from engine.terms.term import Steps
from engine.timeline import align


def columns(term, start, count, frequency):
    window = align(pd.Series(1.0, pd.date_range(start, periods=count, freq=frequency)))
    return pd.DataFrame(term.columns(Steps(window, 0, count, None)))


@pytest.mark.parametrize("frequency", ["MS", "ME", "QS", "QE"])
def test_trading_days_agree_with_a_count_of_the_days(frequency):
    days = pd.date_range("2019", "2024-12-31")
    counts = pd.crosstab(days.to_period(frequency[0]), days.day_of_week).to_numpy()
    each, weekdays = (columns(TradingDays(kind), "2019", len(counts), frequency) for kind in ("each", "weekdays"))
    assert_allclose(each.iloc[:, :6], counts[:, :6] - counts[:, 6:])
    assert_allclose(weekdays["weekdays"], counts[:, :5].sum(axis=1) - 2.5 * counts[:, 5:].sum(axis=1))
    assert each["leap year"][each["leap year"] != 0].tolist() == [-0.25, 0.75, -0.25, -0.25, -0.25, 0.75]


def test_trading_days_are_for_months_and_quarters():
    with pytest.raises(InputError, match="not months or quarters"):
        columns(TradingDays(), "2020", 30, "D")


def test_easter_is_shared_between_march_and_april():
    assert columns(Easter(8), "2021-02", 4, "MS")["Easter[8]"].tolist() == [0, 5 / 8, 3 / 8, 0]  # 4 April


def test_own_dates_mark_every_step_that_holds_one():
    sale = RecurringDates("sale", ["2024-01-02/2024-01-04", pd.Timestamp("2024-01-03"), "2024-01-07", "2024-03"])
    assert columns(sale, "2024", 8, "D")["sale"].tolist() == [0, 1, 1, 1, 0, 0, 1, 0]
    assert columns(sale, "2024", 4, "ME")["sale"].tolist() == [1, 0, 1, 0]


def test_own_dates_ahead_are_in_the_forecast():
    y = pd.Series(np.random.default_rng(0).normal(size=100), pd.date_range("2024", periods=100))
    y.iloc[[10, 50]] += 20
    sale = RecurringDates("sale", [*y.index[[10, 50]], "2024-04-12"])
    ahead = engine.forecast(engine.fit(y, Model((0, 0, 0), calendar=(sale,))), 4)["forecast"]
    assert_allclose(ahead, [0, 0, 20, 0], atol=2)


@pytest.mark.parametrize("dates", ["2024-01-02", [], ["03/04/2024"], ["2024-02-30"], ["2024-03/2024-01"], [None]])
def test_bad_dates_are_refused(dates):
    with pytest.raises(InputError):
        RecurringDates("sale", dates)


def test_own_dates_cannot_take_another_terms_name():
    y = pd.Series(np.arange(30.0) % 4, pd.date_range("2024", periods=30))
    with pytest.raises(InputError, match="named 'mean'"):
        engine.fit(y, Model((0, 0, 0), calendar=(RecurringDates("mean", ["2024-01-05"]),)))


def test_a_ramp_changes_the_slope_and_the_forecast_carries_it_on():
    y = 5 + 2.0 * np.maximum(np.arange(43) - 19, 0)
    fit = engine.fit(y[:40], Model((0, 0, 0), events=(Event("ramp", 20),)))
    assert_allclose(fit.coefficients["estimate"], [5, 2])
    assert_allclose(engine.forecast(fit, 3)["forecast"], y[40:])
