import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import acf

from engine import Event, InputError, Model, correlogram, find_outliers, periodogram, unit_root_tests
from tests.series import example


def test_the_series_is_prepared_as_the_model_says_whatever_its_orders(air_passengers):
    wanted = acf(np.log(air_passengers).diff().diff(12).dropna(), nlags=24)[1:]
    assert_allclose(correlogram(air_passengers, Model((2, 1, 1), (0, 1, 1), 12, "log"), 24).table["acf"], wanted)


def test_events_and_regressors_are_taken_out_first():
    nile = example("nile")
    after = nile.index.year >= 1899
    wanted = acf(nile - nile.groupby(after).transform("mean"), nlags=5)[1:]
    assert_allclose(correlogram(nile, Model((1, 0, 0), events=(Event("step", "1899"),)), 5).acf, wanted)
    assert_allclose(correlogram(nile, lags=5, regressors=pd.DataFrame({"dam": 1.0 * after})).acf, wanted)


def test_without_a_model_the_season_comes_from_the_dates(air_passengers):
    assert correlogram(air_passengers).seasonal_lags.tolist() == [12, 24, 36]


@pytest.mark.parametrize("function", [correlogram, periodogram, unit_root_tests])
def test_rows_are_put_in_order_and_absent_dates_are_gaps(function, air_passengers):
    with_gaps = air_passengers.mask(np.isin(np.arange(144), [5, 40, 41]))
    shuffled = with_gaps.dropna().sample(frac=1, random_state=0)
    pd.testing.assert_frame_equal(function(shuffled).table, function(with_gaps).table)


def test_a_misplaced_argument_is_refused_with_a_remedy(air_passengers):
    with pytest.raises(InputError, match="lags=24"):
        correlogram(air_passengers, 24)
    with pytest.raises(InputError, match="Fit a model first"):
        find_outliers(air_passengers)
    with pytest.raises(InputError, match="Choose 'constant' or 'trend'"):
        unit_root_tests(air_passengers, air_passengers)
