import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from engine import InputError
from engine.estimation.spectrum import AR_METHODS, MAX_FREQUENCIES, periodogram
from tests.reference.identification import R
from tests.series import example


def test_the_periodogram_and_ar_spectrum_match_r():
    result, wanted = periodogram(np.log(example("lynx")), "yule-walker"), R["spectra"]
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
    assert len(result.notes) == 3
    assert result.ar_method == "yule-walker"


def test_the_spectrum_by_burg_matches_r():
    # spec.ar(log(lynx), n.freq = 58, order = 4, method = "burg")$spec[c(2, 13, 58)]
    result = periodogram(np.log(example("lynx")), "burg", 4)
    assert_allclose(result.ar_spectrum[[0, 11, 56]], [1.0831004, 12.08756, 0.0231333], rtol=1e-6)


@pytest.mark.parametrize("method", ["least-squares", "modified-covariance"])
def test_the_spectra_by_regression_match_a_plain_least_squares_fit(method):
    y = np.log(example("lynx")).to_numpy()
    rows = np.lib.stride_tricks.sliding_window_view(y - y.mean(), 4)[:, ::-1]
    if method == "modified-covariance":
        rows = np.vstack([rows, rows[:, ::-1]])
    ar, squares, *_ = np.linalg.lstsq(rows[:, 1:], rows[:, 0])
    result = periodogram(y, method, 3)
    assert_allclose(result.ar_spectrum, squares / len(rows) / np.abs(np.fft.rfft([1, *-ar], len(y))[1:]) ** 2)


@pytest.mark.parametrize("method", AR_METHODS)
def test_every_method_gives_a_finite_spectrum_of_white_noise_and_of_a_pure_wave(method):
    noise = 3 * np.random.default_rng(1).standard_normal(2_000)
    assert_allclose(periodogram(noise, method).ar_spectrum, 9, rtol=0.3)
    wave = periodogram(np.sin(2 * np.pi * np.arange(120) / 12), method)
    assert np.isfinite(wave.ar_spectrum).all()
    assert wave.table["period"].iloc[wave.ar_spectrum.argmax()] == pytest.approx(12) == wave.peak_period


def test_burg_gives_way_to_yule_walker_at_a_gap_and_says_so():
    result = periodogram(example("presidents"), "burg")
    assert result.ar_method == "yule-walker"
    assert "Burg cannot work across these gaps" in result.notes[-1]


@pytest.mark.parametrize("persistence", [0, 0.8, 1])
def test_a_cycle_is_seldom_named_in_noise(persistence):
    samples = lfilter([1], [1, -persistence], np.random.default_rng(0).standard_normal((200, 150)))
    assert sum(periodogram(y).peak_period is not None for y in samples) <= 6  # 2 are expected, at 1%


@pytest.mark.parametrize(("name", "period"), [("lynx", 9.5), ("sunspots", 11), ("air_passengers", 12)])
def test_well_known_cycles_are_named(name, period):
    assert periodogram(example(name)).peak_period == pytest.approx(period, rel=0.1)


@pytest.mark.parametrize(("options", "message"), [({"method": "ml"}, "Choose one of"), ({"order": 9}, "from 1 to 4")])
def test_a_wrong_method_or_order_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        periodogram(example("lynx")[:10], **options)
