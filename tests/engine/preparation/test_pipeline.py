import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from engine import InputError, Model
from engine.preparation.detrending import fit_pattern
from engine.preparation.pipeline import prepare, stationary_series
from tests.series import example


def test_the_stationary_series_matches_pandas_and_keeps_its_dates():
    y = example("presidents")
    wanted = np.log(y).diff().diff(4).iloc[5:]
    pd.testing.assert_series_equal(stationary_series(y, Model((0, 1, 0), (0, 1, 0), 4, "log")), wanted)


def test_the_differences_of_an_exact_line_are_exactly_constant():
    assert stationary_series(pd.Series(1000 + 0.1 * np.arange(50)), Model((0, 1, 0))).nunique() == 1


def test_trend_and_seasonal_means_match_a_dummy_regression_past_and_future():
    y, time = example("presidents"), np.arange(130)
    design, seen = np.column_stack([np.eye(4)[time % 4], time, time**2]), np.flatnonzero(y.notna())
    wanted = design @ np.linalg.lstsq(design[seen], y.iloc[seen])[0]
    prepared = prepare(y, Model((0, 0, 0), period=4, trend=2, seasonal_means=True))
    assert_allclose(prepared.removed(time), wanted)
    assert_allclose(prepared.values, y - wanted[: len(y)], atol=1e-9)


def test_a_season_with_no_values_is_named():
    with pytest.raises(InputError, match="season 2 has none"):
        fit_pattern(np.tile([1, np.nan, 3], 5), 0, 3)


def test_differencing_that_leaves_nothing_is_refused():
    with pytest.raises(InputError, match="leaves nothing"):
        stationary_series(pd.Series(np.arange(10.0)), Model((0, 0, 0), (0, 1, 0), 12))
