import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from engine import InputError, read_series
from engine.reading.options import ChoiceError
from engine.reading.reader import read_table
from engine.timeline import default_period, frequency_name, future_index
from tests.engine.reading.writing import (
    DAYS,
    HOURS,
    MONTHS,
    WEEKS,
    WORKDAYS,
    assert_same,
    assert_undated,
    made,
    written,
)

ROW, HEADER = "{t},{v}", "time,v"


@pytest.mark.parametrize(
    ("frequency", "name", "period"),
    [
        ("10YS", "every 10 years", 1), ("YS", "yearly", 1), ("6MS", "half-yearly", 2), ("QS", "quarterly", 4),
        ("2MS", "every 2 months", 6), ("MS", "monthly", 12), ("SMS", "twice a month", 24), ("4W", "every 4 weeks", 13),
        ("2W", "every 2 weeks", 26), ("W-SAT", "weekly", 52), ("D", "daily", 7), ("B", "business days", 5),
        (pd.offsets.CustomBusinessDay(weekmask="Sun Mon Tue Wed Thu Sat"), "6 days a week", 6),
        (pd.offsets.CustomBusinessDay(weekmask="Mon Wed Fri"), "3 days a week", 3),
        ("6h", "every 6 hours", 4), ("h", "hourly", 24), ("15min", "every 15 minutes", 96), ("s", "every second", 60),
    ],
)  # fmt: skip
def test_shuffled_rows_with_absences_find_their_grid_and_continue_it(frequency, name, period):
    whole = made("1701", frequency, 43)
    expected = whole[:40].copy()
    expected.iloc[[7, 8, 30]] = np.nan
    series = read_series(written(expected.dropna().sample(frac=1, random_state=1), ROW, HEADER))
    assert_same(series, expected)
    assert (frequency_name(series.index), default_period(series.index)) == (name, period)
    assert list(future_index(series.index[5:], 3)) == list(whole.index[40:])


def test_listed_but_empty_weekends_leave_business_days():
    assert_same(read_series(written(WORKDAYS.asfreq("D"), ROW, HEADER)), WORKDAYS)


def test_a_week_moved_by_a_holiday_keeps_its_place():
    moved = WEEKS.rename({WEEKS.index[9]: WEEKS.index[9] + pd.Timedelta(days=1)})
    assert_same(read_series(written(moved, ROW, HEADER)), WEEKS)


def test_a_logger_that_wanders_keeps_its_step():
    wander = pd.to_timedelta(np.random.default_rng(0).integers(-20, 40, len(HOURS)), "s")
    assert_same(read_series(written(HOURS.set_axis(HOURS.index + wander), ROW, HEADER)), HOURS)


def test_a_latest_quote_inside_the_last_month_is_left_out():
    reading = read_table(written(MONTHS, "{t:%F},{v}", HEADER, "2001-12-17,5"))
    assert_same(reading.series(), MONTHS)
    assert [problem.line for problem in reading.problems] == [50]


def test_a_stray_repeat_is_averaged_and_named():
    reading = read_table(written(HOURS, ROW, HEADER, f"{HOURS.index[2]},0"))
    assert reading.series().iloc[2] == HOURS.iloc[2] / 2
    assert "averaged 1 repeated time" in reading.account()
    assert [problem.line for problem in reading.problems] == [98]


def test_copies_of_rows_are_merged():
    assert_same(read_series(written(pd.concat([DAYS, DAYS]), ROW, HEADER)), DAYS)


def test_many_repeats_ask_how_to_combine_them():
    text = written(pd.concat([DAYS, DAYS * 3]), ROW, HEADER)
    with pytest.raises(InputError, match="aggregate='sum' or aggregate='mean'"):
        read_series(text)
    for how, scale in {"sum": 4, "mean": 2, "first": 1, "last": 3}.items():
        assert_same(read_series(text, aggregate=how), DAYS * scale)


def test_transactions_are_gathered_to_a_chosen_frequency():
    rng = np.random.default_rng(0)
    times = pd.Timestamp("2021") + pd.to_timedelta(np.sort(rng.integers(0, 90 * 86_400, 150)), "s")
    sales = pd.Series(rng.integers(1, 50, 150).astype(float), times)
    text = written(sales, lambda t, v: f"{t},shop {rng.integers(4)},{v}", "time,shop,amount")
    with pytest.raises(ChoiceError, match="not evenly spaced") as raised:
        read_series(text)
    assert "daily" in raised.value.choices
    assert_same(read_series(text, frequency="daily", aggregate="sum"), sales.resample("D").sum())
    assert_same(read_series(text, frequency="daily", aggregate="mean"), sales.resample("D").mean())
    assert_same(read_series(text, frequency="monthly", aggregate="sum"), sales.resample("MS").sum())


def test_a_missing_day_of_a_regular_series_is_not_summed_to_zero():
    hours = HOURS.drop(HOURS.index[24:48])
    daily = read_series(written(hours, ROW, HEADER), frequency="daily", aggregate="sum")
    assert_same(daily, hours.resample("D").sum(min_count=1))


@pytest.mark.parametrize("series", [MONTHS, HOURS])
def test_a_mistyped_year_is_refused_by_its_line(series):
    text = written(series, ROW, HEADER, "2921-05-01 00:00:00,5")
    with pytest.raises(InputError, match=f"line {len(series) + 2} .* mistyped"):
        read_series(text)
    assert_same(read_series(text, end=2030), series)


def test_the_range_includes_the_whole_of_its_end():
    text = written(MONTHS, ROW, HEADER)
    assert_same(read_series(text, start="March 1999", end="2000"), MONTHS["1999-03":"2000"])
    assert_same(read_series(written(HOURS, ROW), end="2021-05-12"), HOURS[:48])
    assert_undated(read_series(written(MONTHS, "{v}"), start=3, end=5), MONTHS[2:5])
    with pytest.raises(InputError, match="Widen the range"):
        read_series(text, start="2050")


def test_rows_with_regressors_but_no_value_are_the_future():
    reading = read_table(b"month,sales,price\n2020-01,,1\n2020-02,5,2\n2020-03,7,4\n2020-04,,3\n2020-05,,6\n2020-06,,")
    series, regressors, future = reading.select("sales", ["price"])
    assert_array_equal(series, [5, 7])
    assert_array_equal(regressors["price"], [2, 4])
    assert_same(future["price"], pd.Series([3.0, 6.0], future_index(series.index, 2)))


def test_the_account_says_what_was_done():
    text = written(MONTHS.drop(MONTHS.index[3:6]), "{t:%Y-%m};{c}", "A title\nA second\nmonth;v")
    assert (
        read_table(text).account()
        == "Skipped 2 title rows; decimal comma; monthly, January 1998 to December 2001; 3 gaps"
    )


def test_a_weekly_series_may_change_its_weekday_for_good():
    moved = WEEKS.set_axis(WEEKS.index + pd.to_timedelta((np.arange(len(WEEKS)) >= 40).astype(int), "D"))
    reading = read_table(written(moved, ROW, HEADER))
    assert_same(reading.series(), WEEKS)
    assert "moved 30 times" in reading.account().lower()
