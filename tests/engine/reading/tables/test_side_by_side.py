"""Tables that stand side by side."""

import pandas as pd
import pytest

from engine import read_series
from engine.reading.options import ChoiceError
from tests.engine.reading.writing import DAYS, assert_same, written


def test_tables_side_by_side_keep_their_own_dates():
    text = written(DAYS, lambda t, v: f"{t:%F},1,{t + pd.Timedelta(days=3):%F},{v}", "Date,A,Date,B")
    with pytest.raises(ChoiceError, match="side by side"):
        read_series(text)
    assert_same(read_series(text, "B"), DAYS.shift(3, freq="D"))
