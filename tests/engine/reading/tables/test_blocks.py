"""Sheets of several tables, and blocks or sheets that continue one series."""

import io

import pandas as pd
import pytest

from engine import InputError, read_series
from engine.reading.options import ChoiceError, ReadOptions
from engine.reading.reader import read_every_series, read_table
from tests.engine.reading.writing import DAYS, MONTHS, QUARTERS, YEARS, assert_same, assert_undated, written

ROW = "{t:%Y-%m},{v}"
TITLED = written(MONTHS, ROW, "Raw\nmonth,v") + written(MONTHS * 2, ROW, "\nAdjusted\nmonth,v")


def beside(*tables):
    rows = [table.decode().splitlines() for table in tables]
    lines = [[own[at] if at < len(own) else "," for own in rows] for at in range(max(map(len, rows)))]
    return "\n".join(",,".join(line) for line in lines).encode()


def across(series, title):
    rows = [["Region", *map(str, series.index.year)], ["North", *map(str, series)], ["South", *map(str, series * 2)]]
    return "\n".join([title, *map(",".join, rows), "", ""]).encode()


def workbook(sheets):
    with pd.ExcelWriter(file := io.BytesIO()) as writer:
        for name, rows in sheets.items():
            pd.DataFrame(rows).to_excel(writer, sheet_name=name, header=False, index=False)
    return file.getvalue()


def test_stacked_tables_are_offered_by_their_titles():
    with pytest.raises(ChoiceError) as raised:
        read_series(TITLED)
    assert list(raised.value.labels.values()) == ["Raw", "Adjusted"]
    assert_same(read_series(TITLED, where={"section": "adjusted"}), MONTHS * 2)
    with pytest.raises(InputError, match="No table is titled 'Smooth'"):
        read_series(TITLED, where={"section": "Smooth"})


def test_a_section_is_still_chosen_by_its_line():
    assert_same(read_series(TITLED, where={"section": "from line 54"}), MONTHS * 2)


def test_headings_within_one_table_name_its_sections():
    text = written(MONTHS, ROW, "month,v\nNorth,") + written(MONTHS * 2, ROW, "South,")
    assert list(read_every_series(text).series) == ["North", "South"]
    assert_same(read_series(text, where={"section": "North"}), MONTHS)


def test_each_stacked_table_has_its_own_header():
    text = written(YEARS, "Page {i},{v},1", "Page,Views,Clicks") + written(DAYS, "{t:%F},2,{v}", "\nDay,old,new")
    assert_same(read_series(text, "new"), DAYS)
    assert_undated(read_series(text, "Views"), YEARS)


def test_taking_one_of_several_tables_unasked_is_a_warning():
    text = written(MONTHS, ROW, "Months\nt,v") + written(YEARS[:8], "{t.year},{v}", "\nYears\nt,v")
    with pytest.warns(UserWarning, match="also holds 1 table: 'Years'"):
        assert_same(read_series(text), MONTHS)
    assert_same(read_series(text, frequency="yearly"), YEARS[:8])


def test_tables_side_by_side_keep_their_own_dates():
    text = written(DAYS, lambda t, v: f"{t:%F},1,{t + pd.Timedelta(days=3):%F},{v}", "Date,A,Date,B")
    with pytest.raises(ChoiceError, match="side by side"):
        read_series(text)
    for options in ({"column": "B"}, {"column": 3}, {"date_columns": "Date (2)"}):
        assert_same(read_series(text, **options), DAYS.shift(3, freq="D"))


def test_plain_years_may_stand_beside_quarters():
    text = beside(written(QUARTERS, "{t.year}Q{q},{v}", ",quarterly"), written(YEARS, "{t.year},{v}", ",yearly"))
    assert_same(read_series(text, "yearly"), YEARS)
    assert_same(read_series(text, "quarterly"), QUARTERS)


def test_an_empty_column_or_an_end_date_does_not_part_a_table():
    text = written(DAYS, lambda t, v: f"{t:%F},{t + pd.Timedelta(days=1):%F},1,,{v}", "from,to,a,,b")
    assert list(read_table(text).table) == ["a", "b"]


def test_stacked_pivots_are_joined_only_if_their_years_follow_on():
    assert_same(read_series(across(YEARS[:15], "Output") + across(YEARS[15:], "Output (continued)"), "North"), YEARS)
    text = across(YEARS, "Exports") + across(YEARS[5:] * 3, "Imports")
    assert_same(read_series(text, "South", {"section": "Imports"}), YEARS[5:] * 3 * 2)


def test_tables_of_different_titles_are_not_joined():
    text = written(MONTHS[:36], ROW, "Actual\nmonth,v") + written(MONTHS[36:], ROW, "\nBudget\nmonth,v")
    with pytest.warns(UserWarning, match="also holds 1 table: 'Budget'"):
        assert_same(read_series(text), MONTHS[:36])


@pytest.mark.parametrize("label", ["{:%Y-%m}", "{:%b}"])
def test_one_sheet_a_year_is_one_series(label):
    years = reversed(list(MONTHS.groupby(MONTHS.index.year)))
    sheets = {f"Sales {year}": [["month", "v"], *([label.format(t), v] for t, v in own.items())] for year, own in years}
    assert_same(read_series(book := workbook(sheets)), MONTHS)
    assert len(read_table(book, ReadOptions(sheet="Sales 1999")).table) == 12


@pytest.mark.parametrize(("names", "second"), [(("Actual", "Budget"), MONTHS[24:]), (("Sheet1", "Sheet2"), MONTHS)])
def test_sheets_of_other_things_or_of_the_same_times_are_not_joined(names, second):
    rows = [[["month", "v"], *([f"{t:%F}", v] for t, v in own.items())] for own in (MONTHS[:24], second)]
    assert_same(read_series(workbook(dict(zip(names, rows, strict=True)))), MONTHS[:24])


def test_rows_that_share_a_label_are_not_merged():
    text = b"Item,2015,2016,2017\nNorth\nSales,1,2,4\nSouth\nSales,11,12,14"
    assert read_series(text, where={"section": "South"}).tolist() == [11, 12, 14]
    assert read_series(b"Item,2015,2016,2017\nOther,1,2,4\nOther,11,12,14", "Other (2)").tolist() == [11, 12, 14]


def test_merged_group_names_go_before_their_sub_headings():
    text = written(YEARS, "{t.year},1,2,3,4,5,{v}", "Year,East,,North,,South,\n,All,Flats,All,Flats,All,Flats")
    for name in ("South Flats", "Flats (3)"):
        assert_same(series := read_series(text, name), YEARS)
        assert series.name == "South Flats"


def test_a_section_of_rows_across_is_still_chosen_by_its_line():
    text = b"Item,2015,2016,2017\nNorth\nSales,1,2,4\nCosts,3,3,5\n\nSouth\nSales,11,12,14\nCosts,6,8,9"
    where = {"Item": "Sales", "section": "from line 7"}
    assert read_series(text, "Sales / from line 7", where).tolist() == [11, 12, 14]


def test_the_line_of_a_section_may_be_given_as_the_column():
    text = written(MONTHS * 2, ROW, "Exports\nmonth,v") + written(MONTHS, ROW, "\nImports\nmonth,v")
    assert_same(read_series(text, "from line 54"), MONTHS)


def test_rows_that_share_a_label_are_combined_on_request():
    assert read_series(b"Item,2015,2016,2017\nOther,1,2,4\nOther,11,12,14", aggregate="sum").tolist() == [12, 14, 18]


def test_years_side_by_side_are_joined_to_the_last():
    years = [own for _, own in MONTHS.groupby(MONTHS.index.year)]
    rows = [[f"{own.index[0].year}," for own in years], ["month,v"] * len(years)]
    rows += [[f"{own.index[at]:%b},{own.iloc[at]}" for own in years] for at in range(12)]
    assert_same(read_series("\n".join(map(",,".join, rows)).encode()), MONTHS)


def test_stacked_rows_of_months_take_the_year_in_their_corner():
    blocks = [
        f"{year},{','.join(own.index.strftime('%b'))}\nSales,{','.join(map(str, own))}\nCosts{',1.5' * 12}"
        for year, own in MONTHS.groupby(MONTHS.index.year)
    ]
    assert_same(read_series("\n\n".join(blocks[::-1]).encode(), "Sales"), MONTHS)


def test_the_subtotals_of_a_pivot_table_are_left_out():
    def row(t, v):
        return f"{t.year if t.month == 1 else ''},{t:%b},{v}" + (f"\n{t.year} Total,,5000" if t.month == 12 else "")

    assert_same(read_series(written(MONTHS, row, "Year,Month,Sales", "Grand Total,,20000")), MONTHS)
