"""Which column is the series, what is warned of, and the other series of a long table."""

import pandas as pd
import pytest

from engine import InputError, read_series
from engine.reading.options import ReadOptions
from engine.reading.reader import read_table
from tests.engine.reading.writing import DAYS, MONTHS, QUARTERS, YEARS, assert_same, made, written


@pytest.mark.parametrize("name", ["order_id", "InvoiceNo", "Customer ID", "SKU"])
def test_an_id_is_not_the_series(name):
    assert_same(read_series(written(DAYS, "{i}{i},{t:%F},{v}", f"{name},date,revenue")), DAYS)


@pytest.mark.parametrize("row", ["{t},{flag},{v}", "{t},{kind},{v}", "{t},{weekday},{v}", "{serial},{t},{v}"])
def test_a_code_gives_way_to_a_measurement(row):
    def line(t, v):
        codes = {"flag": int(t.day == 1), "kind": 7 - t.month, "weekday": t.day_of_week, "serial": t.day_of_year**2}
        return row.format(t=t.date(), v=v, **codes)

    assert_same(read_series(written(DAYS, line, "a,b,c")), DAYS)


def test_demand_that_is_mostly_zero_is_still_the_series():
    text = written(DAYS, lambda t, v: f"{t:%F},{3 * (t.day == 1)},{v}", "date,sold,price")
    assert read_series(text).name == "sold"


def test_an_unnamed_year_is_not_the_series():
    assert_same(read_series(written(QUARTERS, "{t.year},Q{q},{v},Q{q} {t.year}")), QUARTERS)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (written(QUARTERS, "Term {q} of {t.year},{v}", "when,v"), "'Term 1 of 2015' under 'when' give no full dates"),
        (b"item,T1.A 2020,T2.B 2020,T3.C 2020,T1.A 2021\na,1,2,3,4\nb,2,3,4,5\nc,4,4,4,4", "Headings such as"),
        (written(MONTHS, "{t:%b %Y},{v}", "t,v").replace(b"Mar 1999", b"Mxr 1999"), "dates such as 'Mxr 1999'"),
        (written(MONTHS[MONTHS.index.month < 4], "{t:%F},{v}", "t,v"), "monthly, only 12 of 39 steps"),
        (written(MONTHS, lambda t, v: f"{t.year + 543},{t.month},{v}", "year,month,v"), "start in the year 2541"),
        (written(YEARS, "{t.year},{v}", "year,v", "2011 prelim,6"), "'2011 prelim' were left"),
        (written(MONTHS[:2], "{t:%F},{v}", "t,v"), "Only 2 values"),
        (written(DAYS, "{t:%F},{i}{i}", "date,order_id"), "looks like an id"),
        (written(MONTHS, "{t:%F},{v}", "t,v", "1999-03-01,5"), "share a time, as at line 50"),
        (written(YEARS[:5], "{t.year},{v}", "year,v") + written(MONTHS[:3], "x" + ",{v}" * 9), "numbers were used"),
        (b",2019,,2020,,2021,\n,Qty,Cost,Qty,Cost,Qty,Cost\nA,1,2,3,4,5,6", "only the first of them"),
        (written(made("1850", "YS", 30), "{t.year}", "year"), "looks like an id or a part of the date"),
        (written(YEARS, "{v},{v},{t.year}", "Year,North,South"), "taken from 'South', since 'Year' holds no years"),
        (written(QUARTERS, "{v},{t.year}Q{q},{v},19{i:02}", "a,when,b,c"), "'c' looks like years"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_doubtful_reading_warns_its_caller(text, warning):
    with pytest.warns(UserWarning) as caught:
        read_series(text)
    assert any(warning in str(own.message) for own in caught)


def test_a_plain_file_has_no_warnings():
    assert not read_table(written(MONTHS, "{t:%b %Y},{v}", "Table 3\nmonth,v", "Total,5\nSource: 2021")).warnings()


def test_days_without_their_year_keep_their_order_where_they_run_across():
    labels, values = ",".join(f"{t:%b %d}" for t in DAYS.index), ",".join(map(str, DAYS))
    with pytest.warns(UserWarning, match="no full dates"):
        assert read_series(f"item,{labels}\na,{values}\nb,{values}".encode(), "b").tolist() == DAYS.tolist()


def test_another_series_of_a_long_table_can_be_a_regressor():
    price, quarters = made("1997", "MS", 63, seed=1), made("1998", "QS", 16)
    text = written(MONTHS, "sales,{t:%F},{v}", "what,date,v") + written(price, "price,{t:%F},{v}")
    reading = read_table(text + written(quarters, "output,{t:%F},{v}"), ReadOptions(where={"what": "sales"}))
    assert reading.regressor_names == ("v", "price", "output")
    series, past, future = reading.select(regressors=["price"])
    assert_same(series, MONTHS)
    assert_same(past["price"], price[12:60])
    assert_same(future["price"], price[60:])
    with pytest.raises(InputError, match="'output' is quarterly, but the series is monthly"):
        reading.select(regressors=["output"])


def test_yearly_totals_do_not_hide_the_ids_of_a_long_table():
    rows = [
        written(MONTHS * k, f"{name},{{t:%Y%m}},{{v}}", "", f"{name},199813,1\n{name},199913,2")
        for k, name in ((1, "A"), (2, "B"))
    ]
    assert_same(read_series(b"code,month,v\n" + b"".join(rows), where={"code": "B"}), MONTHS * 2)


@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1)], ids=["forwards", "backwards"])
def test_a_grid_may_have_its_years_on_the_right(order):
    grid = pd.DataFrame(MONTHS.to_numpy().reshape(4, 12), columns=MONTHS.index[:12].strftime("%b"))
    grid = grid.assign(MAM=1.5, JJA=2.5).iloc[:, order].assign(Year=range(1998, 2002))
    assert_same(read_series(grid.to_csv(index=False).encode()), MONTHS)


def test_series_are_pooled_only_where_aggregate_can_mean_nothing_else():
    text = written(MONTHS, "A,{t:%Y%m},{v}", "code,month,v") + written(MONTHS * 2, "B,{t:%Y%m},{v}")
    with pytest.warns(UserWarning, match="2 series told apart by 'code' were combined"):
        assert_same(read_series(text, aggregate="sum"), MONTHS * 3)
    assert_same(read_series(text, "B", aggregate="sum"), MONTHS * 2)
    with pytest.raises(InputError, match="holds 2 series"):
        read_series(text, aggregate="sum", frequency="yearly")


def test_records_that_are_to_be_added_up_keep_their_first_dates():
    ordered = DAYS.index[[5 * at // 6 for at in range(60)]]
    rows = [f"{first:%F},{second:%F},{v}" for first, (second, v) in zip(ordered, DAYS.items(), strict=True)]
    text = "\n".join(["ordered,shipped,v", *rows]).encode()
    assert_same(read_series(text, frequency="daily", aggregate="sum"), DAYS.groupby(ordered).sum())
