import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine import InputError
from engine.learning.realisation import simulate_realisation
from engine.theory.process import Process


def test_the_theory_describes_the_differences_and_a_long_sample_follows_it():
    found = simulate_realisation(Process(ar=(0.6,), d=1), 20_000, 1)
    assert_allclose(found.theory.acf, 0.6**found.sample.lags)
    assert_allclose(found.sample.acf, found.theory.acf, atol=0.04)
    assert np.mean(found.power.power / found.theory.spectrum) == pytest.approx(1, abs=0.04)


def test_each_difference_is_drawn_as_roots_on_the_unit_circle():
    found = simulate_realisation(Process(ar=(0.5,), period=4, d=1, seasonal_d=1), 100, 1)
    assert_allclose(np.sort(np.abs(found.all_roots.inverse_ar)), [0.5, 1, 1, 1, 1, 1])
    assert found.roots.causal


@pytest.mark.parametrize("process", [Process(d=1, sigma2=1e-6), Process(period=12, seasonal_d=1, sigma2=1e-6)])
def test_the_drift_is_a_slope_a_step_under_either_difference(process):
    path = simulate_realisation(process, 240, 1, constant=0.5).path
    assert (path[239] - path[119]) / 120 == pytest.approx(0.5, abs=1e-3)


def test_an_explosive_path_is_cut_short_and_has_no_theory():
    found = simulate_realisation(Process(ar=(10.0,)), 500, 1)
    assert 95 < len(found.path) < 105
    assert found.theory is None
    assert "ends there" in found.notes[0]
    assert_allclose(found.psi[:4], [1, 10, 100, 1000])


def test_a_series_that_differencing_would_use_up_is_refused():
    with pytest.raises(InputError, match="raise the length to 62"):
        simulate_realisation(Process(period=52, seasonal_d=1), 30, 1)
