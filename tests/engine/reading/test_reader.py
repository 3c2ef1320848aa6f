import io

import pandas as pd
import pytest

from engine import InputError, read_series
from engine.reading.options import ReadOptions
from engine.reading.reader import read_every_series, read_table
from tests.engine.reading.writing import MONTHS, assert_same, written


def workbook(**sheets):
    file = io.BytesIO()
    with pd.ExcelWriter(file, engine="openpyxl") as writer:
        for name, series in sheets.items():
            series.rename_axis("date").to_excel(writer, sheet_name=name)
    return file.getvalue()


def test_a_named_column_is_found_on_any_sheet():
    book = workbook(first=MONTHS.rename("rain") * 2, second=MONTHS.rename("sun"))
    assert_same(read_series(book, "sun"), MONTHS)
    with pytest.raises(InputError, match="no column 'sun'"):
        read_series(book, "sun", sheet="first")


def test_a_workbook_may_hold_full_width_digits():
    wide = str.maketrans("0123456789.", "０１２３４５６７８９．")
    assert_same(read_series(workbook(only=MONTHS.map(lambda value: str(value).translate(wide)).rename("v"))), MONTHS)


def test_a_quarterly_column_in_a_monthly_table_is_quarterly():
    text = written(MONTHS, lambda t, v: f"{t:%F},{v if t.month % 3 == 1 else '.'},{-v}", "date,output,rate")
    series, regressors, future = read_table(text).select("output", ["rate"])
    assert_same(series, MONTHS[::3])
    assert_same(regressors["rate"], -MONTHS[::3])
    assert future is None
    assert [len(own) for own in read_every_series(text).series.values()] == [16, 48]


@pytest.mark.parametrize(
    "text",
    [
        written(MONTHS, "{t:%F},{v},-{v}", "date,a,b"),
        written(MONTHS, "x,{t:%F},{v},-{v}\ny,{t:%F},1{v},2{v}", "shop,date,a,b"),
        b"country,2001,2002,2003\nPeru,4,6,5\nChad,9,7,8",
    ],
    ids=["wide", "long", "across"],
)
def test_the_place_of_each_series_reads_it_again(text):
    found = read_every_series(text)
    assert len(found.places) == len(found.series) > 1
    for name, (where, column) in found.places.items():
        assert_same(read_table(text, ReadOptions(where=where)).series(column), found.series[name])
