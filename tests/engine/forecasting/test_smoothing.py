import numpy as np
import pytest
from numpy.testing import assert_allclose

import engine
from engine import Event, Model
from engine.forecasting import smoothing
from engine.theory.process import Process
from tests.engine.likelihood.dense import contrasts
from tests.series import example

PROCESSES = [
    Process(),
    Process(ar=(0.5, 0.3), ma=(-0.4,)),
    Process(ma=(-1.0,), d=1),
    Process(ar=(0.6,), ma=(0.3, 0.2), d=2),
    Process(ma=(-0.4,), sma=(-0.6,), period=4, d=1, seasonal_d=1),
    Process(ar=(-0.3,), sar=(0.5,), period=7, seasonal_d=1),
]


def dense(y, process):
    offset, root, used = contrasts(y, process)
    gaps, covariance = np.flatnonzero(np.isnan(y)), root @ root.T
    weights = np.linalg.solve(covariance[np.ix_(used, used)], covariance[np.ix_(used, gaps)]).T
    spread = covariance[np.ix_(gaps, gaps)] - weights @ covariance[np.ix_(used, gaps)]
    return offset[gaps] + weights @ (y - offset)[used], spread.diagonal()


@pytest.mark.parametrize("cells", [smoothing.BLOCK_CELLS, 1])
@pytest.mark.parametrize("process", PROCESSES)
def test_the_smoother_agrees_with_a_dense_calculation(process, cells, monkeypatch):
    monkeypatch.setattr(smoothing, "BLOCK_CELLS", cells)
    random = np.random.default_rng(0)
    y = random.normal(size=90).cumsum()
    y[[0, 1, 3, 40, 41, 42, 43, 44, 89, *random.choice(90, 12)]] = np.nan
    assert_allclose(smoothing.smooth(y, process), dense(y, process), rtol=1e-6, atol=1e-7)


def test_an_explosive_autoregression_is_filled_from_both_neighbours():
    mean, variance = smoothing.smooth(np.array([1, 2, np.nan, 5, 7.0]), Process(ar=(1.5,)), is_causal=False)
    assert_allclose([mean[0], variance[0]], np.array([1.5 * (2 + 5), 1]) / (1 + 1.5**2))


def test_a_filled_value_is_the_outcome_less_its_pulse():
    """A gap and an additive outlier are the same model (Gómez, Maravall and Peña, 1999)."""
    y, orders = example("air_passengers"), ((0, 1, 1), (0, 1, 1), 12, "log")
    step = Event("step", "1954-01")
    filled = engine.fill_gaps(engine.fit(y.drop(y.index[80]), Model(*orders, events=(step,))), [95])
    pulse = engine.fit(y, Model(*orders, events=(step, Event("pulse", 80)))).coefficients.iloc[-1]
    assert list(filled.index) == [y.index[80]]
    assert_allclose(np.log(filled["estimate"]), np.log(y.iloc[80]) - pulse["estimate"], atol=2e-4)
    assert_allclose(filled["std_error"], pulse["std_error"], rtol=0.03)
    assert_allclose(np.log(filled["upper_95"] / filled["estimate"]), 1.959964 * filled["std_error"], rtol=1e-6)


def test_a_removed_trend_is_restored_and_a_complete_series_has_nothing_to_fill():
    y = np.arange(40.0) + np.tile([0.01, -0.01], 20)
    model = Model((0, 0, 0), trend=1)
    assert engine.fill_gaps(engine.fit(y, model)).empty
    y[17] = np.nan
    assert_allclose(engine.fill_gaps(engine.fit(y, model))["estimate"], 17, atol=0.01)
