import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine.identification.periodogram import MAX_FREQUENCIES, periodogram
from tests.reference.identification import R
from tests.series import example


def test_the_periodogram_and_ar_spectrum_match_r():
    result, wanted = periodogram(np.log(example("lynx"))), R["spectra"]
    assert_allclose(result.power, wanted["power"], rtol=1e-8)
    assert result.ar_order == wanted["order"]
    assert_allclose(result.ar_spectrum, wanted["ar"], rtol=1e-8)


def test_a_long_gappy_series_keeps_its_peak_and_its_variance_in_few_points():
    random = np.random.default_rng(0)
    y = np.sin(2 * np.pi * np.arange(24_000) / 24) + random.standard_normal(24_000)
    y[random.random(24_000) < 0.2] = np.nan
    result = periodogram(y)
    assert len(result.power) <= MAX_FREQUENCIES
    assert result.peak_period == pytest.approx(24)
    assert result.power.mean() == pytest.approx(np.nanvar(y), rel=1e-3)
    assert len(result.notes) == 2
