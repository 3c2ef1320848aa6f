import numpy as np
import pandas as pd
import pytest

from engine.identification.seasonality import detect_period, seasonal_table
from engine.theory.process import Process
from engine.theory.simulation import simulate
from tests.series import example


@pytest.mark.parametrize(
    ("name", "period"),
    [("air_passengers", 12), ("co2", 12), ("seatbelts", 12), ("uk_gas", 4), ("lynx", 1), ("sunspots", 1), ("nile", 1)],
)
def test_the_period_is_found_with_or_without_the_dates(name, period):
    assert detect_period(example(name)) == period
    assert detect_period(example(name).to_numpy()) == period


@pytest.mark.parametrize("period", [2, 7, 24, 52])
def test_a_noisy_gappy_season_is_found_and_not_a_multiple(period):
    random = np.random.default_rng(period)
    y = np.resize(3 * np.sign(np.arange(period) - period / 3), 12 * period + 40) + random.normal(size=12 * period + 40)
    y[::37] = np.nan
    assert detect_period(y) == period


@pytest.mark.parametrize("process", [Process(), Process(d=1), Process(ar=(1.4, -0.7)), Process(ma=(-0.8,), d=1)])
@pytest.mark.parametrize("n", [24, 150])
def test_noise_walks_and_irregular_cycles_are_hardly_ever_given_a_period(process, n):
    assert sum(detect_period(simulate(process, n, seed)) > 1 for seed in range(50)) <= 1


def test_rows_of_the_seasonal_table_are_calendar_years(air_passengers):
    table = seasonal_table(air_passengers[2:], 12)
    assert table.loc["1950", "Feb"] == air_passengers["1950-02-01"]
    assert table.loc["1949"].isna().tolist() == [True] * 2 + [False] * 10


def test_weeks_start_on_monday_and_only_the_latest_are_kept():
    days = pd.date_range("2024-01-04", periods=700)
    table = seasonal_table(pd.Series(days.day_of_week, days), 7, cycles=5)
    assert len(table) == 5
    assert table.iloc[0].to_dict() == {"Mon": 0, "Tue": 1, "Wed": 2, "Thu": 3, "Fri": 4, "Sat": 5, "Sun": 6}
