import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine.theory.process import Process
from engine.theory.signal_extraction import component_filters


def middle(weights, reach):
    return weights[len(weights) // 2 - reach : len(weights) // 2 + reach + 1]


def test_a_half_yearly_random_walk_has_the_filters_of_its_partial_fractions():
    """1 / |1 - B²|² is 1/4 over |1 - B|² plus 1/4 over |1 + B|², and each part has a minimum of 1/16."""
    trend, season = component_filters(Process(period=2, seasonal_d=1))
    assert_allclose(16 * middle(trend, 3), [0, 1, 4, 6, 4, 1, 0], atol=1e-9)
    assert_allclose(16 * middle(season, 3), [0, 1, -4, 6, -4, 1, 0], atol=1e-9)


def test_a_random_walk_has_a_trend_and_no_season():
    trend, season = component_filters(Process(d=1))
    assert season is None
    assert_allclose(4 * middle(trend, 2), [0, 1, 2, 1, 0], atol=1e-9)


@pytest.mark.parametrize("period", [4, 7, 12, 52, 168])
@pytest.mark.parametrize("sma", [-1.0, -0.6, 0.5])
def test_the_seasonal_filter_keeps_a_fixed_pattern_and_removes_a_line(period, sma):
    season = component_filters(Process(ma=(-0.4,), sma=(sma,), period=period, d=1, seasonal_d=1)).season
    lags = np.arange(len(season)) - len(season) // 2
    pattern = np.random.default_rng(0).normal(size=period)
    assert season @ (pattern[lags % period] + 5 + 0.01 * lags) == pytest.approx(pattern[0] - pattern.mean(), abs=1e-8)
