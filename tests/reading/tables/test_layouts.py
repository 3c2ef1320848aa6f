import calendar

import numpy as np
import pandas as pd
import pytest

from engine import InputError, read_series
from engine.reading.options import ChoiceError, ReadOptions
from engine.reading.reader import read_every_series, read_table
from tests.reading.writing import (
    DAYS,
    HOURS,
    MONTHS,
    QUARTERS,
    YEARS,
    assert_same,
    assert_undated,
    made,
    written,
)  # fmt: skip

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


def test_an_empty_cell_in_aligned_text_does_not_shift_its_neighbours():
    text = written(
        MONTHS, lambda t, v: f"{t:%Y %m}  {'' if t.month == 5 else 7:>4}  {v:8.2f}", "year mm  rain      temp"
    )
    assert_same(read_series(text, "temp"), MONTHS)
    assert read_series(text, "rain").isna().sum() == 4


def test_flags_and_remarks_in_aligned_text_are_passed_over():
    def row(t, v):
        remark = "  Provisional" if t.year > 2000 else ""
        return f"  {t.year}  {t.month:2}  {v:7.2f}{'*' if t.month == 3 else ' '}   ---{remark}"

    header = "Station\nLocation 450900E 207200N, Lat 51.761 Lon -1.262, 63 metres\n"
    header += "  yyyy  mm     tmax    sun\n               degC  hours"
    assert_same(read_series(written(MONTHS, row, header), "tmax"), MONTHS)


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


def test_years_may_stand_over_their_quarters():
    years = ",".join(str(t.year) if t.quarter == 1 else "" for t in QUARTERS.index)
    quarters = ",".join(f"Q{t.quarter}" for t in QUARTERS.index)
    text = f",{years}\n,{quarters}\nOutput,{','.join(map(str, QUARTERS))}"
    assert_same(read_series(text.encode()), QUARTERS)


def test_each_row_may_be_an_undated_series():
    header = ",".join(f'"V{place}"' for place in range(1, 32))
    text = f"{header}\nY1,{','.join(map(str, YEARS))}\nY2,{','.join(map(str, YEARS[:20]))}".encode()
    assert_undated(read_series(text, where={"V1": "Y2"}), YEARS[:20])
    assert list(read_every_series(text).series) == ["Y1", "Y2"]


@pytest.mark.parametrize(("width", "mark"), [(7, " "), (12, " "), (48, " "), (48, ","), (10, ","), (5, " "), (9, "\t")])
def test_a_series_may_be_wrapped_over_lines(width, mark):
    lines = [mark.join(map(str, MONTHS[start : start + width])) for start in range(0, 48, width)]
    assert_undated(read_series("\n".join(["Sales since January 1998", *lines]).encode()), MONTHS)


def test_similar_unnamed_columns_ask_whether_they_are_one_series():
    text = "\n".join(" ".join(map(str, row)) for row in MONTHS.to_numpy().reshape(-1, 3)).encode()
    with pytest.raises(InputError, match="shape='columns' or shape='wrapped'"):
        read_series(text)
    assert_undated(read_series(text, shape="wrapped"), MONTHS)
    assert_undated(read_series(text, 1), MONTHS.iloc[1::3])


@pytest.mark.parametrize(
    ("row", "header"),
    [("{v}", ""), ("{c}", ""), ("{c}", "Umsatz"), ("{v}", "Sales, monthly\n\nsales"), ("{i},{v}", ""), ("{i} {v}", ""),
     ("{i},{v}", ",x"), ("Week {i},{v}", "week,sales"), ("{t:%b},{v}", "month,sales"), ("{t.month},{v}", "month,sales"),
     ("{v},", ""), ("{v}\n", ""), ("{i},{v}", "year,sales"), ("{i},{v}", ",0"), ("[{i}] {v}", "")],
)  # fmt: skip
def test_a_file_without_dates_is_read_in_order(row, header):
    assert_undated(read_series(written(MONTHS, row, header)), MONTHS)


def test_an_empty_line_in_a_single_column_is_a_gap():
    assert_undated(read_series(b"v\n4\n\n6\nNA\n5\n\n"), [4, np.nan, 6, np.nan, 5])


def test_an_absent_step_of_a_counter_is_a_gap():
    assert_undated(read_series(b"t,v\n1,4\n2,7\n3,5\n5,6\n6,9\n"), [4, 7, 5, np.nan, 6, 9])


def long_table(row, header, labels=("north", "south")):
    blocks = [written(MONTHS * scale, row.replace("ID", label)) for scale, label in enumerate(labels, 1)]
    return header.encode() + b"\n" + b"".join(blocks)


def test_a_long_table_asks_which_series():
    text = long_table("ID,A,{t:%F},{v}", "region,status,date,v")
    with pytest.raises(ChoiceError, match=r"where=\{'region': 'north'\}") as raised:
        read_series(text)
    reading = read_table(text, ReadOptions(where=raised.value.choices[1]))
    assert_same(reading.series(), MONTHS * 2)
    assert reading.ids == {"region": ("north", "south")}
    with pytest.raises(InputError, match=r"No row has 'sooth'.*'south'"):
        read_series(text, where={"region": "sooth"})


def test_ids_may_be_numbers_and_may_be_several():
    text = long_table("{t:%F},ID,{v}", "date,store,item,sales", ["1,1", "1,2", "2,1", "2,2"])
    assert_same(read_series(text, where={"store": 2, "item": 1}), MONTHS * 3)
    with pytest.raises(ChoiceError, match="2 series"):
        read_series(text, where={"store": 2})
    assert list(read_every_series(text).series) == ["1 / 1", "1 / 2", "2 / 1", "2 / 2"]
    assert_same(read_series(text, "sales", id_columns=(), aggregate="sum"), MONTHS * 10)


def test_a_long_table_may_count_its_steps():
    text = long_table("ID,{i},{v}", "unique_id,ds,y")
    assert_undated(read_series(text, where={"unique_id": "south"}), MONTHS * 2)


def test_each_series_of_a_long_table_has_its_own_frequency():
    quarters = made("1998", "QS", 16)
    text = written(MONTHS, "M,{t:%Y-%m},{v}", "freq,time,value") + written(quarters, "Q,{t.year}-Q{q},{v}")
    assert_same(read_series(text, where={"freq": "Q"}), quarters)
    assert list(read_every_series(text).series) == ["M", "Q"]


def test_tables_one_under_another_are_separate_series():
    text = written(MONTHS, ROW, "Raw\nmonth,v") + written(MONTHS * 2, ROW, "\nAdjusted\nmonth,v")
    assert_same(list(read_every_series(text).series.values())[1], MONTHS * 2)


def test_a_header_repeated_on_each_page_is_dropped():
    assert_same(read_series(written(MONTHS[:20], ROW, "month,v") + written(MONTHS[20:], ROW, "month,v")), MONTHS)


def test_stacked_frequencies_give_the_fullest_unless_one_is_chosen():
    text = (
        written(YEARS, "{t.year},{v}", "t,v")
        + written(QUARTERS, "{t.year} Q{q},{v}")
        + written(MONTHS, "{t:%Y %b},{v}")
    )
    assert_same(read_series(text), MONTHS)
    assert_same(read_series(text, frequency="quarterly"), QUARTERS)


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


def test_tables_side_by_side_keep_their_own_dates():
    text = written(DAYS, lambda t, v: f"{t:%F},1,{t + pd.Timedelta(days=3):%F},{v}", "Date,A,Date,B")
    with pytest.raises(ChoiceError, match="side by side"):
        read_series(text)
    assert_same(read_series(text, "B"), DAYS.shift(3, freq="D"))


def test_aligned_text_may_group_thousands_with_spaces():
    text = written(MONTHS, lambda t, v: f"{t:%Y-%m}    {v * 100:,.0f}".replace(",", " "), "Month    Sales")
    assert_same(read_series(text), MONTHS * 100)


def test_a_vector_printed_by_r_is_one_series():
    assert_undated(
        read_series(b" [1] 4.1 5.2 6.3 7.4\n [5] 5.5-16.6 7.7 8.8\n [9] 9.9"),
        [4.1, 5.2, 6.3, 7.4, 5.5, -16.6, 7.7, 8.8, 9.9],
    )


def test_dates_that_cannot_be_read_are_mentioned():
    assert "found no full dates in 'date'" in read_table(written(DAYS, "{t:%A},{v}", "date,v")).account().lower()


def yearly_lines(series):
    return [f" {year}" + "".join(f"{value:8.2f}" for value in own) for year, own in series.groupby(series.index.year)]


def test_a_bare_grid_may_open_with_its_first_and_last_years():
    assert_same(read_series("\n".join(["        1998        2001", *yearly_lines(MONTHS)]).encode()), MONTHS)


def test_a_table_inside_the_comments_is_not_the_header():
    comments = f"% Normals\n% {'  '.join(NAMES)}\n% {'1.5  ' * 12}\n%\n% year month v"
    assert_same(read_series(written(MONTHS, "{t.year} {t.month:2} {v}", comments)), MONTHS)


def test_tables_parted_only_by_comments_are_separate_series():
    text = written(MONTHS, ROW, "# month,raw") + written(MONTHS * 2, ROW, "\n# month,adjusted")
    assert_same(list(read_every_series(text).series.values())[1], MONTHS * 2)


def test_facts_about_the_columns_may_go_on_above_an_empty_line():
    header = "Title,Wool,Wheat\nUnit,kg,kg\n\nSource,us,us\nIssued,2021-03-04,2021-03-04\nCode,W1,W2"
    assert_same(read_series(written(MONTHS, "{t:%F},1,{v}", header), "Wheat"), MONTHS)


def test_a_padded_count_is_not_a_year():
    values = made("2020", "D", 400)
    assert_undated(read_series(written(values, "{i:04},{v}", "nth,users")), values)
