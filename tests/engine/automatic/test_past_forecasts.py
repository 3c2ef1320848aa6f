import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.statespace.sarimax import SARIMAX

from engine import Event, Model, fit
from engine.automatic.past_forecasts import past_forecasts

WALK = 50 + np.random.default_rng(0).normal(0.3, 1, 60).cumsum()
ORIGINS = np.array([30, 41, 52])


@pytest.mark.parametrize("gaps", [[], [0, 7, 29, 40, 43]])
def test_they_are_statsmodels_forecasts_from_the_values_before_each_origin(gaps):
    y = WALK + np.resize([3.0, 0, -2, 1], 60)
    y[gaps] = np.nan
    fitted = fit(y, Model((1, 1, 1), (0, 1, 1), 4))
    settings = {"order": (1, 1, 1), "seasonal_order": (0, 1, 1, 4), "use_exact_diffuse": True}
    parameters = [*fitted.coefficients["estimate"], fitted.sigma2]
    expected = [SARIMAX(y[:origin], **settings).filter(parameters).forecast(6) for origin in ORIGINS]
    assert_allclose(past_forecasts(fitted, fitted.window, ORIGINS, 6), expected, rtol=1e-6)


def test_a_drift_is_the_mean_change_before_each_origin():
    fitted = fit(WALK, Model((0, 1, 0), constant=True))
    expected = [WALK[n - 1] + np.diff(WALK[:n]).mean() * np.arange(1, 5) for n in ORIGINS]
    assert_allclose(past_forecasts(fitted, fitted.window, ORIGINS, 4), expected, rtol=1e-6)


def test_an_event_after_an_origin_keeps_its_estimate_and_steps_beyond_the_data_are_gaps():
    fitted = fit(WALK, Model((0, 1, 0), events=(Event("step", 58),)))
    expected = WALK[56] + (WALK[58] - WALK[57]) * np.array([0, 1, 1, np.nan])
    assert_allclose(past_forecasts(fitted, fitted.window, np.array([57]), 4)[0], expected)
