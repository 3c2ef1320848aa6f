import pickle

import numpy as np
import pandas as pd
import pytest

from engine import Event, Fourier, Model, fit, forecast
from engine.estimation.methods import METHODS, Family


def assert_survives_pickling(original):
    unread = pickle.loads(pickle.dumps(original))
    printed, table = str(original), forecast(original, 3)
    _ = original.residuals, original.fitted, original.covariance
    for copy in (unread, pickle.loads(pickle.dumps(original))):
        assert str(copy) == printed
        pd.testing.assert_frame_equal(copy.coefficients, original.coefficients)
        pd.testing.assert_frame_equal(forecast(copy, 3), table)


@pytest.mark.parametrize("method", METHODS)
def test_a_fit_by_any_method_can_be_pickled_before_and_after_it_is_read(lake_huron, method):
    order = (2, 0, 0) if METHODS[method].family is Family.AUTOREGRESSIVE else (1, 0, 1)
    assert_survives_pickling(fit(lake_huron, Model(order, trend=1), method))


def test_fits_with_terms_gaps_options_or_no_noise_can_be_pickled(air_passengers, lake_huron):
    gappy = air_passengers.mask(np.arange(144) == 50)
    terms = {"events": (Event("step", 60),), "fourier": (Fourier(7.5, 1),)}
    assert_survives_pickling(fit(gappy, Model((0, 1, 1), (0, 1, 1), 12, "log", **terms), start="spss"))
    assert_survives_pickling(fit(air_passengers, Model((1, 0, 0), period=12, seasonal_means=True)))
    assert_survives_pickling(fit(lake_huron, Model((1, 0, 1)), "hannan-rissanen", depth=9, refine=False))
    assert_survives_pickling(fit(np.full(20, 3.0), Model((1, 0, 0))))


@pytest.mark.parametrize("level", [0, 1e3, -1e6, 1e12])
def test_a_printed_confidence_interval_keeps_its_width(level):
    result = fit(level + np.random.default_rng(0).standard_normal(100), Model((0, 0, 0)))
    row = next(line for line in str(result).splitlines() if line.startswith("mean")).split()
    estimate, error, lower, upper = map(float, row[1:5])
    assert lower < estimate < upper
    assert upper - lower == pytest.approx(2 * 1.96 * error, rel=0.1)
