import numpy as np
import pandas as pd
import pytest
from dateutil.easter import easter

import engine
from engine import Easter, Fourier, Holidays, InputError, Model, TradingDays, limits
from engine.diagnostics.holidays import matching_holidays
from engine.selection.adviser import advise
from engine.selection.seasons import seasonal_cycles
from engine.timeline import align
from tests.series import example

AIRLINE = Model((0, 1, 1), (0, 1, 1), 12)
MONTHS = pd.date_range("2008", periods=144, freq="MS")
DAYS = pd.date_range("2022-01-01", "2023-12-10")
GERMAN = pd.to_datetime(
    [f"{year}-{day}" for year in (2022, 2023) for day in ("01-01", "05-01", "10-03", "12-25", "12-26")]
    + [easter(year) + pd.Timedelta(days=days) for year in (2022, 2023) for days in (-2, 1, 39, 50)]
)


def months(seed):
    return 500 + engine.simulate(AIRLINE, {"ma1": -0.4, "sma1": -0.6}, len(MONTHS), seed=seed).set_axis(MONTHS)


def days(seed, dip=0.0):
    noise = engine.simulate(Model((1, 0, 0)), {"ar1": 0.5}, len(DAYS), seed=seed).set_axis(DAYS)
    return 100 + noise - 6.0 * (DAYS.day_of_week > 4) - dip * DAYS.isin(GERMAN)


def chosen(y, country):
    window = align(y)
    return advise(window, seasonal_cycles(window, None), country=country).model.calendar


def test_terms_are_seldom_chosen_where_there_are_none():
    assert sum(bool(chosen(months(seed), "US")) for seed in range(40)) <= 4
    assert sum(bool(chosen(days(seed), "DE")) for seed in range(20)) <= 2


@pytest.mark.slow
@pytest.mark.parametrize(("series", "country"), [(months, "US"), (months, "CN"), (days, "DE")])
def test_terms_are_chosen_for_under_a_tenth_of_series_that_have_none(series, country):
    assert np.mean([bool(chosen(series(seed), country)) for seed in range(100, 300)]) < 0.1


def test_trading_days_and_easter_are_found():
    weekdays = np.array([len(pd.bdate_range(month, month + pd.offsets.MonthEnd())) for month in MONTHS])
    eves = pd.to_datetime([easter(year) for year in range(2008, 2020)]) - pd.Timedelta(days=1)
    y = (
        months(0)
        + weekdays
        - 2.5 * (MONTHS.days_in_month - weekdays)
        + 9 * MONTHS.to_period().isin(eves.to_period("M"))
    )
    assert chosen(y, "US") == (TradingDays("weekdays"), Easter(1))


@pytest.mark.parametrize("label", ["first", "last"])
def test_the_data_say_which_day_labels_a_week(label):
    weeks = days(1, dip=40)["2022-01-03":].resample("W-SUN").sum()
    weeks.index -= pd.Timedelta(days=6 if label == "first" else 0)
    assert chosen(weeks, "DE") == (Holidays("DE", week_label=label),)


def test_every_entry_point_allows_for_the_holidays():
    y, holidays = days(2, dip=15), (Holidays("DE"),)
    advice = engine.recommend(y, country="de")
    assert advice.model.calendar == holidays
    assert any(reason.startswith("Allow for the holidays of Germany") for reason in advice.reasons)
    assert engine.search(y, country="DE", max_p=1, max_q=0, max_seasonal=0).best.model.calendar == holidays
    ahead = engine.forecast_many({"y": y}, 21, country="DE").outcomes["y"].forecast["forecast"]
    assert ahead["2023-12-25"] - ahead["2023-12-18"] == pytest.approx(-15, abs=3)
    for model in (None, Model((1, 0, 0), (0, 1, 1), 7)):
        errors = [
            engine.backtest(y[:"2023-10-05"], model, 7, origins=1, country=code).summary.loc["Model", "mae"]
            for code in ("DE", None)
        ]
        assert errors[0] < 0.6 * errors[1]


def test_fourier_terms_leave_room_for_the_holidays():
    index = pd.date_range("2019", "2023-12-10")
    random = np.random.default_rng(0)
    y = pd.Series(random.normal(size=len(index)) + 30 * (index.month == 8) - 15 * index.isin(GERMAN), index)
    window = align(y, pd.DataFrame(random.normal(size=(len(y), 50)), index))
    model = advise(window, (7, 365.25), country="DE").model
    assert [type(term) for term in model.terms] == [Fourier, Holidays]
    assert len(engine.fit(window, model).problem.terms) <= limits.MAX_REGRESSORS


def test_what_the_calendar_cannot_serve_is_said():
    with pytest.raises(InputError, match="has no dates"):
        engine.auto_forecast(days(0).to_numpy(), 3, country="US")
    early = days(0).set_axis(pd.date_range("2001", periods=len(DAYS)))
    assert "known from 2008" in " ".join(engine.recommend(early, country="ES").reasons)
    assert "needs 4 years" in " ".join(engine.recommend(months(0)[:30], country="US").reasons)


def test_large_residuals_point_to_their_country_and_noise_to_none():
    model = Model((1, 0, 0), (0, 1, 1), 7)
    assert matching_holidays(engine.fit(days(3, dip=15), model)).country == "DE"
    heavy_tailed = days(3) + np.random.default_rng(0).standard_t(2, len(DAYS))
    assert matching_holidays(engine.fit(heavy_tailed, model)) is None


def test_a_country_is_named_before_its_territories_and_its_largest_effects_first():
    model = Model((0, 0, 2), (0, 1, 1), 7, "log", fourier=(Fourier(365.25, 2),))
    found = matching_holidays(engine.fit(example("shop_sales")["2022":"2024-11-17"], model))
    assert (found.country, found.names[:2]) == ("US", ("Christmas Day", "Thanksgiving Day"))  # as simulated


def test_holidays_are_found_among_promotions_that_the_model_lacks():
    y = example("shop_sales").iloc[:730]
    assert matching_holidays(engine.fit(y, engine.recommend(y).model)).country == "US"


def test_years_that_a_calendar_lacks_are_explained_once():
    reasons = " ".join(engine.recommend(example("air_passengers"), country="CN").reasons)
    assert reasons.count("but not for 1949") == 1
    assert "Leave out Mid-Autumn Festival too." in reasons
