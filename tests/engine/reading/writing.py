"""Write known series as text, so that what is read back has an answer from outside the reader."""

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose


def made(start, frequency, count, seed=0):
    """A series of distinct values with two decimals."""
    values = np.round(np.random.default_rng(seed).uniform(100, 900, count), 2)
    return pd.Series(values, pd.date_range(start, periods=count, freq=frequency, unit="us"))


def written(series, row, header="", footer=""):
    """One line for each observation. `row` is a function of the time and value, or a format with the fields
    t (time), v (value), c (value with a decimal comma), q (quarter) and i (position from 1)."""
    lines = [
        row(t, v) if callable(row) else row.format(t=t, v=v, c=str(v).replace(".", ","), q=t.quarter, i=i)
        for i, (t, v) in enumerate(series.items(), 1)
    ]
    return "\n".join(filter(None, [header, *lines, footer])).encode() + b"\n"


def assert_same(read, expected):
    assert list(read.index) == list(expected.index)
    assert_allclose(read.to_numpy(), expected.to_numpy(), rtol=1e-13)


def assert_undated(read, values):
    assert isinstance(read.index, pd.RangeIndex)
    assert_allclose(read.to_numpy(), np.asarray(values, float), rtol=1e-13)


YEARS = made("1981", "YS", 30)
QUARTERS = made("2015", "QS", 20)
MONTHS = made("1998", "MS", 48)
WEEKS = made("2019-12-02", "W-MON", 70)
DAYS = made("2020-01-20", "D", 60)
WORKDAYS = made("2020-01-20", "B", 60)
HOURS = made("2021-05-11", "h", 96)
HALF_HOURS = made("2021-05-11", "30min", 144)
