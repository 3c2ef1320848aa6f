"""Grids such as year by month, which are read row by row."""

import calendar

import pandas as pd
import pytest

from engine import read_series
from engine.reading.reader import read_table
from tests.engine.reading.writing import HOURS, MONTHS, QUARTERS, YEARS, assert_same, assert_undated, made, written

NAMES = list(calendar.month_abbr)[1:]


def grid(series, header, label=lambda year: year, extra="", mark=","):
    rows = [mark.join(map(str, [label(year), *own])) + extra for year, own in series.groupby(series.index.year)]
    return "\n".join([mark.join(header), *rows]).encode()


@pytest.mark.parametrize(
    ("series", "header", "extra", "mark"),
    [
        (MONTHS, ["Year", *NAMES, "Annual"], ",5", ","),
        (MONTHS, ["Year", *NAMES, "HALF1", "HALF2"], ",5,6", ","),
        (MONTHS, ["", *NAMES], "", "\t"),
        (MONTHS, NAMES, "", " "),
        (MONTHS, ["Year", *"JFMAMJJASOND"], "", ","),
        (MONTHS, ["Year", *map(str, range(1, 13))], "", ";"),
        (MONTHS, ["  1998  2001"], "", " "),
        (MONTHS, [], " 5.5", " "),
        (MONTHS[:-5], ["Year", *NAMES], "", " "),
        (QUARTERS, ["Year", "Q1", "Q2", "Q3", "Q4", "Total"], ",5", ","),
        (QUARTERS, ["", "Qtr1", "Qtr2", "Qtr3", "Qtr4"], "", " "),
        (QUARTERS, ["Jahr", "I", "II", "III", "IV"], "", ";"),
    ],
)
def test_a_grid_is_read_row_by_row(series, header, extra, mark):
    assert_same(read_series(grid(series, header, extra=extra, mark=mark)), series)


def test_a_column_beside_a_grid_can_be_chosen():
    yearly = read_series(grid(MONTHS, ["Year", *NAMES, "Annual"], extra=",5"), "Annual")
    assert_same(yearly, pd.Series(5.0, MONTHS.index[::12]))


def test_a_grid_may_have_its_years_across():
    table = pd.DataFrame(MONTHS.to_numpy().reshape(4, 12).T, NAMES, range(1998, 2002))
    assert_same(read_series(table.to_csv().encode()), MONTHS)
    two_years = table.iloc[:, :2].rename_axis("Month").to_csv().encode()
    assert_same(read_series(two_years), MONTHS[:24])


def test_a_financial_year_runs_into_the_next():
    text = grid(MONTHS, ["Year", *NAMES[6:], *NAMES[:6]], label=lambda year: f"{year}/{(year + 1) % 100:02}")
    assert_same(read_series(text), MONTHS.shift(6, freq="MS"))


def test_days_and_hours_may_run_across():
    days = made("2021", "D", 90)
    rows = [f"2021,{month}," + ",".join(map(str, own)) for month, own in days.groupby(days.index.month)]
    reading = read_table("\n".join(["year,month," + ",".join(map(str, range(1, 32))), *rows]).encode())
    assert_same(reading.series(), days)
    assert not reading.problems
    rows = [f"{day}," + ",".join(map(str, own)) for day, own in HOURS.groupby(HOURS.index.date)]
    for labels in ([f"{hour}:00" for hour in range(24)], [f"H{hour + 1}" for hour in range(24)]):
        assert_same(read_series("\n".join(["date," + ",".join(labels), *rows]).encode()), HOURS)


def test_days_may_run_down_a_grid_of_months():
    days = made("2021", "D", 365)
    table = days.groupby([days.index.year, days.index.day, days.index.month]).first().unstack()
    text = table.set_axis(NAMES, axis=1).rename_axis(["Year", "Day"]).to_csv().encode()
    assert_same(read_series(text), days)


def test_measures_of_money_are_not_months():
    assert_same(read_series(written(YEARS, "{t.year},1,{v},3", "Year,M1,M2,M3"), "M2"), YEARS)


def test_years_may_stand_over_their_quarters():
    years = ",".join(str(t.year) if t.quarter == 1 else "" for t in QUARTERS.index)
    quarters = ",".join(f"Q{t.quarter}" for t in QUARTERS.index)
    text = f",{years}\n,{quarters}\nOutput,{','.join(map(str, QUARTERS))}"
    assert_same(read_series(text.encode()), QUARTERS)


def yearly_lines(series):
    return [f" {year}" + "".join(f"{value:8.2f}" for value in own) for year, own in series.groupby(series.index.year)]


def test_a_bare_grid_may_open_with_its_first_and_last_years():
    assert_same(read_series("\n".join(["        1998        2001", *yearly_lines(MONTHS)]).encode()), MONTHS)


def test_a_padded_count_is_not_a_year():
    values = made("2020", "D", 400)
    assert_undated(read_series(written(values, "{i:04},{v}", "nth,users")), values)
