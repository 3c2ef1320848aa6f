"""Wide tables: a series to a column, or to a row with the times in the header."""

import pandas as pd
import pytest

from engine import read_series
from engine.reading.reader import read_every_series
from tests.engine.reading.writing import DAYS, MONTHS, QUARTERS, YEARS, assert_same, assert_undated, written


def across(series, label, corner="country,code", mark=","):
    header = mark.join([corner, *map(label, series.index)])
    rows = [mark.join([name, *map(str, series * scale)]) for name, scale in (("Peru,PE", 2), ("Chad,TD", 1))]
    return "\n".join(["Output by country", header, *rows, "Source: a survey"]).encode()


@pytest.mark.parametrize(
    ("series", "label"),
    [
        (YEARS, "{:%Y}".format),
        (YEARS[::-1], "{:%Y}".format),
        (YEARS, "{0:%Y} [YR{0:%Y}]".format),
        (YEARS, "X{:%Y}".format),
        (YEARS, "F{:%Y}".format),
        (YEARS, "Population {:%Y}".format),
        (MONTHS, "{:%Y%m}".format),
        (MONTHS, "{:%YM%m} ".format),
        (DAYS, "{0.month}/{0.day}/{0:%y}".format),
    ],
)
def test_dates_may_run_across_the_columns(series, label):
    text = across(series, label)
    assert_same(read_series(text, where={"code": "TD"}), series.sort_index())
    assert_same(read_series(text, "Chad"), series.sort_index())


def test_a_key_packed_into_one_cell_is_unpacked():
    text = across(YEARS, "{:%Y} ".format, corner="name,geo\\TIME_PERIOD", mark="\t")
    assert_same(read_series(text, where={"geo": "TD"}), YEARS)


def test_each_row_may_be_an_undated_series():
    header = ",".join(f'"V{place}"' for place in range(1, 32))
    text = f"{header}\nY1,{','.join(map(str, YEARS))}\nY2,{','.join(map(str, YEARS[:20]))}".encode()
    assert_undated(read_series(text, where={"V1": "Y2"}), YEARS[:20])
    assert list(read_every_series(text).series) == ["Y1", "Y2"]


def test_every_column_of_a_wide_table_is_a_series():
    found = read_every_series(written(MONTHS, "{i},{t:%F},{t.year},{v},-{v}", "id,date,year,a,b")).series
    assert list(found) == ["a", "b"]
    assert_same(found["b"], -MONTHS)


def test_where_picks_a_column_whose_header_holds_the_label():
    assert_same(read_series(written(DAYS, "{t:%F},1,{v}", "Date,A,B"), where={"symbol": "B"}), DAYS)
    text = written(DAYS, "{t:%F},1,2,3,{v}", "Price,Close,Close,High,High\nTicker,A,B,A,B\nDate,,,,")
    assert_same(read_series(text, "High", {"Ticker": "B"}), DAYS)


def test_named_rows_under_no_header_are_series():
    text = f"first,{','.join(map(str, MONTHS))}\nsecond,{','.join(map(str, YEARS))}".encode()
    assert_undated(read_series(text, "second"), YEARS)


def test_an_empty_label_beside_a_distinct_one_stays_empty():
    text = across(YEARS, "{:%Y}".format).replace(b"Chad,", b",")
    assert_same(read_series(text, where={"country": ""}), YEARS)


@pytest.mark.parametrize(
    ("upper", "lower"),
    [("{once}", "{q}"), ("{y}", "Q{q}"), ("Q{q}", "{y}"), ("Q{q}", "{once}"), ('"{end:%B %d},"', "{y}")],
)
@pytest.mark.parametrize("step", [1, -1])
def test_a_header_may_give_the_years_on_one_row_and_their_parts_on_another(upper, lower, step):
    columns = [("", "", "Sales")]
    for at, (t, v) in enumerate(QUARTERS[::step].items()):
        parts = {"y": t.year, "once": "" if at % 4 else t.year, "q": t.quarter, "end": t + pd.offsets.QuarterEnd()}
        columns.append((upper.format(**parts), lower.format(**parts), str(v)))
    assert_same(read_series("\n".join(map(",".join, zip(*columns, strict=True))).encode()), QUARTERS)


def test_years_across_may_carry_the_numbers_of_footnotes():
    text = across(YEARS[::-1], lambda t: f"{t.year}{'1)' if t.year > 2008 else ''}")
    assert_same(read_series(text, "Chad"), YEARS)
