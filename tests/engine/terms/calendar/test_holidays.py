import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import engine
from engine import Fourier, Holidays, InputError, Model
from engine.terms.term import Steps
from engine.timeline import align


def columns(term, index, ahead=0, gaps=()):
    window = align(pd.Series(1.0, index).mask(index.isin(pd.to_datetime(list(gaps)))))
    stop = len(window) + ahead
    return pd.DataFrame(term.columns(Steps(window, 0, stop, None)), window.timeline.labels(0, stop))


def marked(column):
    return [str(day)[:10] for day in column.index[column != 0]]


DAYS = pd.date_range("2019-01-01", "2022-12-31")


def test_known_effects_are_recovered_within_their_standard_errors():
    random, scores = np.random.default_rng(1), []
    thanksgivings = pd.to_datetime(["2019-11-28", "2020-11-26", "2021-11-25", "2022-11-24"])
    truth = {"Thanksgiving Day": -8.0, "bridge day": 0.0, "Labor Day": 3.0, "Columbus Day": 0.0}
    effect = -8.0 * DAYS.isin(thanksgivings) + 3.0 * ((DAYS.month == 9) & (DAYS.day <= 7) & (DAYS.day_of_week == 0))
    for _ in range(15):
        noise = engine.simulate(Model((1, 0, 0)), {"ar1": 0.6}, len(DAYS), seed=int(random.integers(1e6)))
        table = engine.fit(
            pd.Series(noise.to_numpy() + effect, DAYS), Model((1, 0, 0), calendar=(Holidays("US"),))
        ).coefficients
        scores += [(table.loc[name, "estimate"] - size) / table.loc[name, "std_error"] for name, size in truth.items()]
    assert abs(np.mean(scores)) < 3 / np.sqrt(60)
    assert 0.75 < np.std(scores) < 1.25


def test_an_observed_day_carries_its_holidays_effect():
    table = columns(Holidays("US"), DAYS)
    assert marked(table["Independence Day"]) == ["2019-07-04", "2020-07-03", "2021-07-05", "2022-07-04"]
    assert table.loc["2020-07-04", "holiday on a Saturday"] == 1
    assert table.sum(axis=1).max() == pytest.approx(1)


def test_a_holiday_that_the_past_never_had_gets_the_mean_effect():
    table = columns(Holidays("US"), pd.date_range("2016-01-01", "2020-12-31"), ahead=600)
    juneteenth = table.loc["2022-06-20"]
    assert juneteenth.sum() == pytest.approx(1)
    assert juneteenth["Christmas Day"] == juneteenth["Labor Day"] == pytest.approx(0.1)


def test_a_short_series_pools_its_holidays():
    table = columns(Holidays("DE"), pd.date_range("2023-03-01", "2023-07-31"), ahead=70)
    assert marked(table["holidays"]) == [
        f"2023-{day}" for day in ("04-07", "04-10", "05-01", "05-18", "05-29", "10-03")
    ]


def test_working_days_whose_holidays_are_gaps_keep_the_days_beside_them():
    closed = marked(columns(Holidays("US"), DAYS).filter(like=" Day").sum(axis=1))
    days = pd.bdate_range(DAYS[0], DAYS[-1])
    table = columns(
        Holidays("US"), days, gaps=[*closed, *marked(columns(Holidays("US"), DAYS)["Washington's Birthday"])]
    )
    assert "Christmas Day" not in table
    assert table.loc["2021-07-06", "day after a holiday"] == table.loc["2021-07-02", "day before a holiday"] == 1


def test_the_weekend_is_the_countrys_own():
    assert "holiday on a Friday" in columns(Holidays("SA"), DAYS)


@pytest.mark.parametrize(
    ("frequency", "label", "week"),
    [
        ("W-MON", None, "2022-11-21"),
        ("W-SAT", None, "2022-11-26"),
        ("W-SUN", None, "2022-11-27"),
        ("W-SUN", "first", "2022-11-20"),
    ],
)
def test_a_holiday_falls_in_its_own_week(frequency, label, week):
    table = columns(Holidays("US", week_label=label), pd.date_range("2019", "2022-12-31", freq=frequency))
    assert marked(table["Thanksgiving Day"])[-1] == week


def test_weekly_periods_need_no_guess():
    table = columns(Holidays("US"), pd.period_range("2019-01-01", "2022-12-31", freq="W-FRI"))
    assert marked(table["Thanksgiving Day"])[-1] == "2022-11-19"


def test_hours_follow_their_own_clock():
    hours = pd.date_range("2023-01-01", "2023-12-31", freq="h", tz="Australia/Sydney")
    held = columns(Holidays("AU"), hours).filter(like="holidays ").sum(axis=1)["2023-04-24":"2023-04-26"]
    assert marked(held) == ["2023-04-25"] * 24


def test_months_get_only_the_holidays_that_move():
    table = columns(Holidays("CN"), pd.date_range("2015", periods=108, freq="ME"))
    assert not any("National" in name for name in table)
    before = table["before Chinese New Year (Spring Festival)"]
    assert_allclose(before["2019-01":"2019-02"], [11 / 15, 4 / 15])  # the year began on 5 February


def test_a_country_with_no_moving_holiday_says_so():
    y = pd.Series(np.random.default_rng(0).normal(size=60), pd.date_range("2015", periods=60, freq="MS"))
    assert (
        "leaves out the holidays of United States"
        in engine.fit(y, Model((0, 0, 0), calendar=(Holidays("US"),))).notes[-1]
    )


def test_names_do_not_depend_on_the_machines_language():
    script = "from engine.terms.calendar.countries import *; print(year_of_holidays('ES', 2024).holidays[0].name)"
    settings = os.environ | dict.fromkeys(("LANGUAGE", "LANG"), "uk")
    assert subprocess.check_output([sys.executable, "-c", script], env=settings, text=True) == "New Year's Day\n"


@pytest.mark.parametrize(
    ("country", "message"),
    [
        ("Germny", "'DE' .Germany"),
        ("ES-Madird", "'ES-MD'"),
        ("JP-13x", "Japan"),
        (3, "must be a code"),
        ("", "such as"),
    ],
)
def test_an_unknown_country_gets_the_nearest(country, message):
    with pytest.raises(InputError, match=message):
        Holidays(country)


@pytest.mark.parametrize(
    ("index", "message"),
    [
        (pd.RangeIndex(60), "has no dates"),
        (pd.date_range("2003", periods=60), "known from 2008 to 2100, but not for 2003"),
        (pd.date_range("2010", periods=60, freq="YS"), "longer than a quarter"),
    ],
)
def test_dates_that_the_calendar_cannot_serve_are_refused(index, message):
    with pytest.raises(InputError, match=message):
        engine.fit(pd.Series(np.arange(60.0) % 7, index), Model((0, 0, 0), calendar=(Holidays("ES"),)))


def test_holidays_count_towards_the_limit_on_terms():
    model = Model((0, 0, 0), fourier=(Fourier(365.25, 45),), calendar=(Holidays("US"),))
    with pytest.raises(InputError, match=r"the limit .* is 100"):
        engine.fit(pd.Series(np.arange(len(DAYS)) % 5.0, DAYS), model)
