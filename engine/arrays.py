"""Array types, and the conversion of a caller's numbers to a float series."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine import limits
from engine.errors import InputError

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]


def as_series(y: Any) -> pd.Series:
    """A Series or any sequence of numbers as a float Series, with NaN for gaps."""
    if not (isinstance(y, pd.Series) and y.dtype == np.float64):
        y = _converted(y)
    if len(y) > limits.MAX_OBSERVATIONS:
        raise InputError(
            f"The series has {len(y):,} observations, and the limit is {limits.MAX_OBSERVATIONS:,}. "
            "Keep the most recent ones, or average them to a lower frequency."
        )
    values = y.to_numpy()
    if not np.isfinite(values).all() or not len(values):
        if np.isinf(values).any():
            raise InputError(
                f"Observation {np.isinf(values).argmax() + 1:,} is infinite. Correct it, or leave it empty as a gap."
            )
        if np.isnan(values).all():
            raise InputError("The series has no values. Choose a column that holds numbers.")
    return y


def _converted(y: Any) -> pd.Series:
    if isinstance(y, pd.DataFrame) and y.shape[1] == 1:
        y = y.iloc[:, 0]
    try:
        if isinstance(y, str | bytes) or not hasattr(y, "__iter__"):
            raise TypeError
        series = pd.Series(y)
        if series.dtype.kind in "mMc":
            raise TypeError
        return pd.to_numeric(series).astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            "The series must be one sequence of numbers, with NaN for gaps. "
            "Pass a single numeric column, or read a file with read_series."
        ) from error
