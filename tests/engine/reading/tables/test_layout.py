"""Finding a plain table and its header among titles, comments and footnotes."""

import calendar

import pytest

from engine import InputError, read_series
from engine.reading.reader import read_table
from tests.engine.reading.writing import MONTHS, assert_same, written

NAMES = list(calendar.month_abbr)[1:]
ROW = "{t:%Y-%m},{v}"
TABLES = {
    "titles and footnotes": (
        ROW,
        "Table 3, revised\nMarch 2021\n\nmonth,sales",
        "\nSource: a survey, 2021\n(1) Provisional",
    ),
    "metadata with dates": (ROW, "Updated,2021-03-04\nRows,48\nmonth,sales", ""),
    "metadata under the header": (ROW, "month,sales\nUnit,euro\nDecimals,2", ""),
    "figures in the metadata": (ROW, "lat,lon\n51.5,-0.12\n\nmonth,sales", ""),
    "comments": (ROW, "# made 2021-03-04, 10:00\n# 1, 2, 3\nmonth,sales", "# end"),
    "a commented header": (ROW, "# Monthly sales\n# month,sales", ""),
    "a units row": (ROW, "month,sales\n,(thousands)", ""),
    "a total": (ROW, "month,sales", "Total,99999"),
    "a declared delimiter": ("{t:%Y-%m};{v}", "sep=;\nmonth;sales", ""),
    "empty columns": (",,{t:%Y-%m},,{v},", ",,,,,\n,Report,,,,\n,,month,,sales,", ",,,,,"),
    "row numbers": ("{i},{t:%Y-%m},{v}", ",month,sales", ""),
    "row names as R writes them": ('"{i}" "{t:%Y-%m}" {v}', '"month" "sales"', ""),
    "dates as row names": ("{t:%Y-%m}\t{v}", "sales", ""),
    "the date last": ("{v},A,{t:%Y-%m}", "sales,flag,month", ""),
    "a constant date first": ("2021-03-04,{t:%Y-%m},{v}", "realtime_start,date,sales", ""),
    "pipes": ("| {t:%Y-%m} | {v} |", "| month | sales |\n|---|---:|", ""),
    "aligned text": ("{t:%b %Y}   {v:8.2f}", "Shop sales\n\nMonth         sales\n--------   --------", "(48 rows)"),
    "quoted line ends": (ROW + ',"one\ntwo, ""three"""', "month,sales,note", ""),
    "an unclosed quote": (ROW + ',"5 inch', "month,sales,note", ""),
    "commas in a semicolon file": ("{t:%Y-%m};a, b, c;{c}", "month;note;sales", ""),
    "unquoted decimal commas": ("{t:%Y-%m},{c}", "month,sales", ""),
    "decimal commas between spaces": ("{t:%Y-%m} {c}", "month sales", ""),
    "formulas that protect text": ('="{t:%Y-%m}",="{v}"', "month,sales", ""),
    "whole lines in quotes": ('"{t:%Y-%m},{v}"', '"month,sales"', ""),
    "a header of one cell": ("{t:%Y-%m};{c}", "Report\n;sales", "__________\n© An office, 2021"),
}


@pytest.mark.parametrize("name", TABLES)
def test_the_table_is_found_among_what_surrounds_it(name):
    series = read_series(written(MONTHS, *TABLES[name]))
    assert_same(series, MONTHS)
    assert series.name == "sales"


def test_names_match_whatever_their_case_spaces_and_accents():
    text = written(MONTHS, "{t:%F},1,{v}", "date,other,  Último  Preço ")
    assert_same(read_series(text, "ultimo preco"), MONTHS)
    assert_same(read_series(text, 2), MONTHS)
    with pytest.raises(InputError, match=r"no column 'price'.*'other'"):
        read_series(text, "price")
    with pytest.raises(InputError, match="holds dates or text"):
        read_series(text, 0)


def test_repeated_names_are_told_apart():
    assert list(read_table(written(MONTHS, "{t:%F},1,{v}", "date,x,x")).table) == ["x", "x (2)"]
    grouped = written(MONTHS, "{t:%F},1,2,3,{v}", ",North,,South,\ndate,in,out,in,out")
    assert_same(read_series(grouped, "South out"), MONTHS)


def test_the_header_row_can_be_given():
    text = written(MONTHS, ROW, "when,what\nmonth,sales")
    assert read_series(text, header_row=1).name == "what"
    assert read_series(text, header_row=0).name == "column 2"


def test_a_table_inside_the_comments_is_not_the_header():
    comments = f"% Normals\n% {'  '.join(NAMES)}\n% {'1.5  ' * 12}\n%\n% year month v"
    assert_same(read_series(written(MONTHS, "{t.year} {t.month:2} {v}", comments)), MONTHS)


def test_facts_about_the_columns_may_go_on_above_an_empty_line():
    header = "Title,Wool,Wheat\nUnit,kg,kg\n\nSource,us,us\nIssued,2021-03-04,2021-03-04\nCode,W1,W2"
    assert_same(read_series(written(MONTHS, "{t:%F},1,{v}", header), "Wheat"), MONTHS)
