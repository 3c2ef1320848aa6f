import numpy as np
import pytest

from engine import InputError, read_series
from engine.reading.options import ChoiceError
from engine.reading.reader import read_table
from tests.engine.reading.writing import MONTHS, assert_undated

VALUES = MONTHS.to_numpy()


def wrapped(values, width, cell="{:8.2f}", title=""):
    lines = ["".join(map(cell.format, values[start : start + width])) for start in range(0, len(values), width)]
    return "\n".join([title, *lines]).encode() + b"\n"


@pytest.mark.parametrize(
    "title",
    ["Monthly sales of the corner shop", "Rainfall, inches, Leeds, 1901 - 1904", "one two three four five six +1"],
)
def test_a_title_is_not_a_header_however_many_words_it_has(title):
    assert_undated(read_series(wrapped(VALUES, 6, title=title)), VALUES)


def test_a_header_keeps_similar_columns_apart():
    assert_undated(read_series(wrapped(VALUES, 6, title="north south east west inner outer")), VALUES[::6])


@pytest.mark.parametrize("mark", [" ", ","])
def test_three_digit_values_are_not_groups_of_thousands(mark):
    values = VALUES.round()
    assert_undated(read_series(wrapped(values, 10, mark + "{:.0f}").replace(f"\n{mark}".encode(), b"\n")), values)


def test_groups_of_thousands_are_not_wrapped_values():
    values = np.random.default_rng(0).integers(10**8, 10**9, 40)
    assert_undated(read_series("\n".join(f"{value:_}".replace("_", " ") for value in values).encode()), values)


@pytest.mark.parametrize("width", [13, 14])
def test_values_that_look_like_years_do_not_make_a_grid(width):
    values = VALUES.round() + 1500
    assert_undated(read_series(wrapped(values, width, "{:6.0f}")), values)


@pytest.mark.parametrize("level", [50, 500, 30_000])
def test_a_steady_rise_does_not_make_the_first_column_a_time(level):
    values = np.round(level * (1 + np.arange(90) / 50) + VALUES[0] % 7)
    assert_undated(read_series(wrapped(values, 7, "{:.0f} ", "Sales")), values)


def test_lines_may_be_of_uneven_length():
    text = wrapped(VALUES[:9], 9, "{} ") + wrapped(VALUES[9:33], 12, "{} ")[1:] + wrapped(VALUES[33:], 11, "{} ")[1:]
    assert_undated(read_series(text), VALUES)


def test_the_first_line_may_start_part_of_the_way_along():
    text = b"Sales\n" + b" " * 16 + wrapped(VALUES[:3], 3)[1:] + wrapped(VALUES[3:47], 5)[1:]
    assert_undated(read_series(text), VALUES[:47])


def test_an_exponent_may_have_a_space_for_its_sign():
    assert_undated(read_series(wrapped(VALUES / 1000, 7, "  {:.5f}E 03")), VALUES)


def test_short_full_lines_are_one_series_only_if_each_runs_on_from_the_last():
    smooth = np.round(50 + 20 * np.sin(np.arange(100) / 9), 2)
    assert_undated(read_series(wrapped(smooth, 5)), smooth)
    with pytest.raises(ChoiceError, match="shape="):
        read_series(wrapped(smooth.reshape(5, 20).T.ravel(), 5))


def test_equal_blocks_are_mentioned():
    text = wrapped(VALUES[:24], 10) + wrapped(VALUES[24:], 10)[1:]
    assert "joined 2 blocks of 24 values" in read_table(text).account()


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


def test_a_vector_printed_by_r_is_one_series():
    assert_undated(
        read_series(b" [1] 4.1 5.2 6.3 7.4\n [5] 5.5-16.6 7.7 8.8\n [9] 9.9"),
        [4.1, 5.2, 6.3, 7.4, 5.5, -16.6, 7.7, 8.8, 9.9],
    )
