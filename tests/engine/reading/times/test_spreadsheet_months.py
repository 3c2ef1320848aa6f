import pytest

from engine import read_series
from tests.engine.reading.writing import DAYS, assert_same, made, written


@pytest.mark.parametrize("start", ["2001", "1999-06"])
def test_years_that_a_spreadsheet_took_for_days_are_restored(start):
    months = made(start, "MS", 50)
    text = written(months, lambda t, v: f"2019-{t:%m-%y},{v}" if t.year > 2000 else f"{t:%F},{v}", "month,v")
    assert_same(read_series(text), months)


def test_months_that_a_spreadsheet_took_for_days_are_restored():
    months = made("1990", "MS", 30)
    assert_same(read_series(written(months, "{t:%Y-%d-%m},{v}", "month,v")), months)


def test_shuffled_days_stay_days():
    assert_same(read_series(written(DAYS.sample(frac=1, random_state=0), "{t:%F},{v}", "day,v")), DAYS)
