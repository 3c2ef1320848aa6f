"""Every statistic gives a result or an InputError, with no warning, and does not depend on the units."""

from contextlib import suppress

import numpy as np
import pytest
from numpy.testing import assert_allclose

import engine
from engine import InputError, Model
from engine.estimation.spectrum import periodogram
from engine.forecasting.baselines import BASELINES, baseline_forecast
from engine.identification.correlogram import sample_correlogram
from engine.identification.decomposition import stl
from engine.identification.extended_acf import extended_acf
from engine.identification.seasonality import detect_period
from engine.identification.suggestions import suggest_orders
from engine.identification.unit_roots import unit_root_tests
from engine.selection.recommendation import recommend

pytestmark = pytest.mark.filterwarnings("error")

STATISTICS = {
    "correlogram": lambda y: sample_correlogram(y, 1).acf,
    "unit roots": lambda y: unit_root_tests(y, "trend").table["p_value"],
    "stl": lambda y: stl(y, 4, robust=True).seasonal_strength,
    "periodogram": lambda y: periodogram(y).peak_period or 0,
    "extended acf": lambda y: extended_acf(y).values,
    "period": detect_period,
    "recommendation": lambda y: recommend(y, 4).model.lost,
    "suggestions": lambda y: suggest_orders(y, Model((0, 1, 0), period=4))[0].model.order,
    "diagnosis": lambda y: engine.diagnose(engine.fit(y, Model((0, 0, 0)))).table["p_value"].astype(float),
    **{
        name: lambda y, name=name: baseline_forecast(y, name, 5, period=4) / (np.nanmax(np.abs(y)) or 1)
        for name in BASELINES
    },
}


def awkward_series():
    for n in (1, 2, 5, 9, 40):
        time = np.arange(n, dtype=float)
        yield from (0 * time, 3 + 0 * time, 5 + 0.1 * time, 2**time, time % 2, 1.0 * (time == n - 1))
        yield np.where(time % 4 == 1, np.nan, 9 + np.sin(time**2))


@pytest.mark.parametrize("name", STATISTICS)
def test_degenerate_series_get_finite_numbers_or_a_refusal(name):
    answered = 0
    for y in awkward_series():
        with suppress(InputError):
            assert np.isfinite(np.asarray(STATISTICS[name](y), float)).all()
            answered += 1
    assert answered


@pytest.mark.parametrize("name", STATISTICS)
@pytest.mark.parametrize("scale", [1e13, 1e-12])
def test_huge_and_tiny_units_change_nothing(name, scale, air_passengers):
    y = air_passengers.to_numpy()
    assert_allclose(STATISTICS[name](y * scale), STATISTICS[name](y), rtol=1e-5, atol=1e-9)
