import numpy as np
import pytest

from workbench.charts.thinning import MAX_POINTS, thinned


def test_a_short_series_is_drawn_whole():
    assert thinned(np.zeros(MAX_POINTS)).tolist() == list(range(MAX_POINTS))


@pytest.mark.parametrize("length", [MAX_POINTS + 1, 99_991, 1_000_000])
def test_every_spike_and_both_ends_survive(length):
    values = np.random.default_rng(length).normal(size=length)
    spikes = np.arange(7, length, length // 40)
    values[spikes] = np.resize([50, -50], len(spikes))
    kept = thinned(values)
    assert len(kept) <= MAX_POINTS
    assert {0, length - 1, *spikes} <= set(kept)
    assert (np.diff(kept) > 0).all()


def test_a_long_gap_breaks_the_line_and_scattered_gaps_do_not():
    values = np.sin(np.arange(100_000.0))
    values[5::7] = np.nan
    values[40_000:50_000] = np.nan
    kept = thinned(values)
    gaps = kept[np.isnan(values[kept])]
    assert len(gaps)
    assert gaps.min() >= 40_000
    assert gaps.max() < 50_000
