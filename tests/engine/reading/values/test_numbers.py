import numpy as np
import pytest
from numpy.testing import assert_array_equal

from engine import InputError, read_series
from engine.reading.options import ReadOptions
from engine.reading.reader import read_table
from engine.reading.records import Problem

GAP = np.nan


def column(cells, mark="\t"):
    return "\n".join([f"year{mark}v", *(f"{2000 + at}{mark}{cell}" for at, cell in enumerate(cells))]).encode()


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,5", "2,25", "-,5"], [1.5, 2.25, -0.5]),
        (["1.234,5", "1.234", "12"], [1234.5, 1234, 12]),
        (["1,234.5", "1,234", "12"], [1234.5, 1234, 12]),
        (["1.234.567", "1.234", "12"], [1234567, 1234, 12]),
        (["987", "1.012", "995"], [987, 1012, 995]),
        (["0,125", "1,234", "2"], [0.125, 1.234, 2]),
        (["1 234,5", "1\xa0234", "1\u202f000\u202f000"], [1234.5, 1234, 1e6]),
        (["1'234.5", "12,34,567", "7."], [1234.5, 1234567, 7]),
        (["$1.50", "-$2.50", "($3.50)", "$ (4.50)"], [1.5, -2.5, -3.5, -4.5]),
        (["1,50 €", "R$ 2,50", "EUR 3"], [1.5, 2.5, 3]),
        (["5%", "−2.5 %", "+1%", "(3%)"], [5, -2.5, 1, -3]),
        (["4-", "–5", "1e3", "1.5E-2", "1.0D+02"], [-4, -5, 1000, 0.015, 100]),
        (["<1", "0", ">100"], [0.5, 0, 100]),
        (["1.5K", "2.25M", "3B", "12"], [1500, 2.25e6, 3e9, 12]),
        (["12 kg", "13 kg", "14 lb", "15 kg"], [12, 13, GAP, 15]),
        (["280 K", "281 K", "282 K"], [280, 281, 282]),
        (["1.5 p", "2.5*", "3.5 (r)", "4.5 b", "5.5[1]", "6.5(P)"], [1.5, 2.5, 3.5, 4.5, 5.5, 6.5]),
        (["1", ".", "NA", "#N/A", "***", "...", ":", ": c", "-", "n/a", "#DIV/0!", "2"], [1, *[GAP] * 10, 2]),
        (["3.1", "-99.99", "3.3", "-999", "3.2"], [3.1, GAP, 3.3, GAP, 3.2]),
        (["-80", "-99", "-120", "-60"], [-80, -99, -120, -60]),
        (["850", "999", "920", "700"], [850, 999, 920, 700]),
        (["9.99", "19.99", "99.99", "4.5", "12"], [9.99, 19.99, 99.99, 4.5, 12]),
        (["1.5", "12O", "inf", "1,23,4", "2.5", "3.5"], [1.5, GAP, GAP, GAP, 2.5, 3.5]),
        (["$1,234", "$2,345"], [1234, 2345]),
        (["TRUE", "false", "True"], [1, 0, 1]),
    ],
    ids=lambda cells: " ".join(map(str, cells[:3])),
)
def test_numbers_are_read_as_people_write_them(cells, values):
    assert_array_equal(read_series(column(cells)), values)


def test_another_column_shows_what_a_point_means():
    text = b"year;level;change\n2000;141.264;0,24%\n2001;140.928;1,35%\n2002;139.051;-0,36%"
    assert_array_equal(read_series(text), [141264, 140928, 139051])


def test_a_mark_that_could_be_either_asks():
    text = column(["1,234", "2,345", "3,456"])
    with pytest.raises(InputError, match=r"'1,234'.*decimal='\.' or decimal=','"):
        read_series(text)
    assert_array_equal(read_series(text, decimal="."), [1234, 2345, 3456])
    assert_array_equal(read_series(text, decimal=","), [1.234, 2.345, 3.456])


def test_unquoted_thousands_in_a_comma_file_are_joined():
    assert_array_equal(read_series(column(["987", "1,012", "1,200,300", "995"], ",")), [987, 1012, 1200300, 995])


def test_a_row_with_too_many_cells_is_dropped_and_named():
    reading = read_table(b"year,a,b\n2000,900,5\n2001,1,020,6\n2002,950,7\n2003,940,8")
    assert_array_equal(reading.series("b"), [5, GAP, 7, 8])
    assert [problem.line for problem in reading.problems] == [3]


def test_codes_for_missing_values_can_be_given_or_turned_off():
    text = column(["3", "-999", "0", "4", "void", "5"])
    assert_array_equal(read_series(text, missing_codes=()), [3, -999, 0, 4, GAP, 5])
    reading = read_table(text, ReadOptions(missing_codes=("0", "void")))
    assert_array_equal(reading.series(), [3, -999, GAP, 4, GAP, 5])
    assert not reading.problems


def test_unread_cells_and_dropped_rows_are_named_by_line():
    reading = read_table(
        b'Title\n\nyear,v,note\n2000,1,"two\nlines"\n2001,oops\nsubtotal,1\n2002,3\n2003,4\nSource: us'
    )
    assert reading.problems == (
        Problem(6, "v", "oops", "not a number, so left as a gap"),
        Problem(7, "", "subtotal, 1", "no readable date"),
        Problem(10, "", "Source: us", "below the table"),
    )


@pytest.mark.parametrize(
    ("low", "code", "is_gap"), [(-3, -9.9, True), (2, -200, True), (40, -1, True), (0, -1, False), (-150, -151, False)]
)
def test_a_repeated_lowest_value_is_a_gap_only_if_it_stands_apart(low, code, is_gap):
    values = low + np.arange(40) % 13 / 4
    values[[5, 6, 20, 31]] = code
    assert_array_equal(read_series(column(values)), np.where((values == code) & is_gap, GAP, values))
