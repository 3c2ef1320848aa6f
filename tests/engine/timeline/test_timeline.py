import numpy as np
import pandas as pd
import pytest

from engine import InputError
from engine.timeline import Timeline, align, default_period, future_index, natural_periods, time_label


def unlabelled(start, frequency, count=30, **options):
    """Dates that do not state their frequency."""
    return pd.DatetimeIndex(list(pd.date_range(start, periods=count, freq=frequency, **options)))


@pytest.mark.parametrize(
    "whole",
    [
        pd.RangeIndex(5, 35), pd.Index(range(1900, 2050, 5)), pd.period_range("2000", periods=30, freq="Q"),
        pd.date_range("1600", periods=30, freq="YS"), unlabelled("2000", "QE"), unlabelled("2000", "MS"),
        unlabelled("2000-01-15", pd.DateOffset(months=1)), unlabelled("2000", "W"), unlabelled("2000", "B").delete(4),
        unlabelled("2020-03-28", "h", tz="Europe/Paris"), unlabelled("2020-03-02", "D", tz="Europe/Paris"),
    ],
)  # fmt: skip
def test_the_future_continues_the_grid(whole):
    assert list(future_index(whole[:-4], 4)) == list(whole[-4:])


def test_an_index_without_order_is_continued_by_position():
    assert list(future_index(pd.Index(["b", "a", "c"]), 2)) == [3, 4]


@pytest.mark.parametrize(
    ("frequency", "label", "periods", "period"),
    [
        ("YS", "2020", (), 1),
        ("QS", "2020 Q1", (4,), 4),
        ("MS", "January 2020", (12,), 12),
        ("W-WED", "1 January 2020", (52.18,), 52),
        ("D", "1 January 2020", (7, 365.25), 7),
        ("h", "1 January 2020 00:00", (24, 168), 24),
    ],
)
def test_labels_and_seasons_follow_the_step(frequency, label, periods, period):
    index = unlabelled("2020", frequency)
    assert (time_label(index, 0), natural_periods(index), default_period(index)) == (label, periods, period)


def test_undated_observations_count_from_one():
    assert time_label(pd.RangeIndex(30), 16) == time_label(pd.RangeIndex(30)[10:], 6) == "observation 17"


MONTHS = pd.date_range("2015", periods=60, freq="MS", unit="us")
HOURS = pd.date_range("2024-03-04", periods=24 * 42, freq="h", tz="Europe/Berlin")
KINDS = {
    "date objects": pd.Index(MONTHS.date),
    "ISO days": MONTHS.strftime("%Y-%m-%d"),
    "ISO months": MONTHS.strftime("%Y-%m"),
    "ISO times with an offset": HOURS[:60].strftime("%Y-%m-%dT%H:%M:%S+01:00"),
    "quarters as text": pd.period_range("2000", periods=60, freq="Q").strftime("%Y-Q%q"),
    "periods": MONTHS.to_period("M"),
    "fiscal quarters": pd.period_range("2000", periods=60, freq="Q-MAR"),
    "weeks as periods": pd.period_range("2000", periods=60, freq="W"),
    "Arrow timestamps": MONTHS.astype("timestamp[us][pyarrow]"),
    "Arrow dates": pd.Index(MONTHS.date, "date32[pyarrow]"),
    "categories": pd.CategoricalIndex(MONTHS),
    "named years": pd.Index(range(1950, 2010), name="Year"),
    "Berlin's months in UTC": unlabelled("2015", "MS", 58, tz="Europe/Berlin").tz_convert("UTC"),
    "Tokyo's months in UTC": unlabelled("2015", "MS", 60, tz="Asia/Tokyo").tz_convert("UTC"),
    "New York's days in UTC": unlabelled("2023-10-01", "D", 164, tz="America/New_York").tz_convert("UTC"),
    "business month ends": unlabelled("2015", "BME", 60),
    "business quarter starts": unlabelled("2015", "BQS", 60),
    "third Fridays": unlabelled("2015", "WOM-3FRI", 60),
    "the 30th": pd.DatetimeIndex([pd.Timestamp("2015-01-30") + pd.DateOffset(months=k) for k in range(52)]),
    "the 15th and the month's end": unlabelled("2015", "SME", 60),
    "the 1st and the 16th": unlabelled("2015", "SMS-16", 60),
    "four weeks": unlabelled("2015", "28D", 60),
    "thirty days": unlabelled("2015", "30D", 60),
    "working days": unlabelled("2015", "B", 60),
    "hours over a change of the clocks": HOURS[600:651],
    "hours over the clocks going back": unlabelled("2024-10-26", "h", 60, tz="Europe/Berlin"),
    "opening hours": HOURS[(HOURS.hour >= 9) & (HOURS.hour < 17) & (HOURS.day_of_week < 6)][:-6],
    "three times a day": HOURS[HOURS.hour.isin([9, 13, 18])],
    "summers": MONTHS[MONTHS.month.isin(range(4, 11))][:-5],
}


@pytest.mark.parametrize("whole", KINDS.values(), ids=KINDS)
def test_each_kind_of_date_is_ordered_completed_and_continued_in_kind(whole):
    past = whole[:-4]
    kept = np.random.default_rng(0).permutation(np.delete(np.arange(len(past)), [7, 16]))
    window = align(pd.Series(kept, past[kept], float))
    assert list(window.y.index) == list(past)
    assert list(np.flatnonzero(window.y != np.arange(len(past)))) == [7, 16]
    assert list(window.future_index(4)) == list(whole[-4:])
    assert "2 dates are absent" in " ".join(window.notes)


@pytest.mark.parametrize(
    ("kind", "periods", "label"),
    [
        ("Berlin's months in UTC", (12,), "January 2015"),
        ("opening hours", (8, 48), "4 March 2024 09:00"),
        ("summers", (7,), "April 2015"),
        ("named years", (), "1950"),
        ("fiscal quarters", (4,), "2000 Q4"),
    ],
)
def test_seasons_and_labels_are_those_of_the_open_local_times(kind, periods, label):
    timeline = Timeline(KINDS[kind])
    assert (timeline.periods, timeline.label(0)) == (periods, label)


def test_random_gaps_are_seldom_taken_for_closed_times():
    random, closed = np.random.default_rng(0), 0
    for index in [MONTHS[:40], MONTHS, HOURS[:100], unlabelled("2020", "D", 28)] * 50:
        y = pd.Series(np.where(random.random(len(index)) < random.uniform(0.05, 0.5), np.nan, 1), index)
        closed += len(align(y)) < len(y)
    assert closed <= 4


def test_a_week_moved_by_a_holiday_keeps_its_date_and_its_place():
    weeks = list(unlabelled("2020", "W-FRI", 60))
    weeks[14] -= pd.Timedelta(days=1)
    timeline = Timeline(pd.DatetimeIndex(weeks[:-1]).delete(30))
    assert (list(timeline.labels(0, 60)), timeline.period) == (weeks, 52)


def test_dates_on_no_grid_count_as_consecutive_steps():
    days = pd.Timestamp("2020") + pd.to_timedelta(np.random.default_rng(0).integers(2, 40, 30).cumsum(), "D")
    window = align(pd.Series(np.arange(30.0), days)[::-1])
    assert (list(window.y), window.timeline.periods) == (list(range(30)), ())
    assert "consecutive" in window.notes[-1]


def test_retail_months_of_whole_weeks_keep_their_season():
    ends = pd.date_range("2015-01-03", periods=260, freq="W-SAT")[np.cumsum([4, 4, 5] * 19)]
    timeline = Timeline(ends)
    assert (list(timeline.index), timeline.period) == (list(ends), 12)


def test_four_digit_ids_are_not_years():
    assert Timeline(pd.Index(["7300", "1200", "4100", "2900"])).times is None


def test_row_labels_are_neither_sorted_nor_completed():
    y = pd.Series([1.0, 2, 3, 4], [1902, 1900, 1907, 1901])
    assert align(y).y.equals(y)


@pytest.mark.parametrize("n", [1860, 3000])
def test_an_undated_forecast_counts_on_whatever_the_size_of_its_numbers(n):
    ahead = future_index(pd.RangeIndex(n), 12)
    assert time_label(ahead, -1) == Timeline(pd.RangeIndex(n)).label(n + 11) == f"observation {n + 12:,}"


def test_a_repeated_row_counts_once_and_a_contradiction_is_refused_by_name():
    y = pd.Series(np.arange(60.0), MONTHS)
    assert align(pd.concat([y, y[-3:], y[:2] * np.nan])).y.equals(y)
    with pytest.raises(InputError, match="November 2019 has two different values, 58 and 63"):
        align(pd.concat([y, y[-2:] + 5]))


@pytest.mark.parametrize(
    ("index", "when", "position"),
    [
        (MONTHS, "2016", 12), (MONTHS, "2016-03-20", 14), (unlabelled("2015", "ME"), "2015-03", 2),
        (unlabelled("2015", "ME"), "2015-03-01", 2), (unlabelled("2015", "QE"), "2015Q3", 2),
        (unlabelled("2015", "D", 90), "2015-02", 31), (unlabelled("2024-01-01", "B"), "2024-01-06", 5),
        (KINDS["opening hours"], "2024-03-05", 8), (pd.RangeIndex(1871, 1971), "1899", 28),
    ],
)  # fmt: skip
def test_a_date_finds_the_step_that_holds_it_or_else_the_next(index, when, position):
    assert Timeline(index).position(when) == position
