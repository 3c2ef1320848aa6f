import pandas as pd
import pytest

from engine.timeline import default_period, future_index, natural_periods, time_label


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
