"""Tables without dates."""

import numpy as np
import pytest

from engine import read_series
from engine.reading.reader import read_table
from tests.engine.reading.writing import DAYS, MONTHS, assert_undated, written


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


def test_dates_that_cannot_be_read_are_mentioned():
    (warning,) = read_table(written(DAYS, "{t:%A},{v}", "date,v")).warnings()
    assert "'Monday' under 'date' give no full dates" in warning
