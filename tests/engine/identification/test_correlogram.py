import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa import stattools

from engine import InputError
from engine.identification.correlogram import sample_correlogram
from tests.reference.identification import R
from tests.series import example


@pytest.mark.parametrize("name", ["lake_huron", "presidents"])
def test_autocovariance_and_pacf_match_r_with_and_without_gaps(name):
    result, wanted = sample_correlogram(example(name), 15), R["correlograms"][name]
    assert_allclose([result.variance, *result.autocovariance], wanted["covariance"], rtol=1e-9)
    assert_allclose(result.acf, np.divide(wanted["covariance"][1:], wanted["covariance"][0]), rtol=1e-9)
    assert_allclose(result.pacf, wanted["pacf"], atol=1e-9)
    assert bool(result.notes) == (name == "presidents")


@pytest.mark.parametrize("lags", [20, 200])
def test_the_divisor_n_minus_k_matches_statsmodels(lags):
    y = example("sunspots")
    wanted = stattools.acovf(y, adjusted=True, nlag=lags)[1:]
    assert_allclose(sample_correlogram(y, lags, divisor="n-k").autocovariance, wanted, atol=1e-8)


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_each_kind_of_band_has_its_formula(lake_huron):
    assert_allclose(sample_correlogram(lake_huron).acf_upper, 1.959964 / np.sqrt(98), rtol=1e-6)
    assert_allclose(sample_correlogram(lake_huron, bands="centred").acf_lower, -1 / 98 - 2 / np.sqrt(98))
    acf, limits = stattools.acf(lake_huron, nlags=10, alpha=0.05)[:2]
    assert_allclose(sample_correlogram(lake_huron, 10, bands="bartlett").acf_upper, (limits[:, 1] - acf)[1:])


def test_the_bands_hold_95_percent_of_gappy_white_noise():
    random = np.random.default_rng(0)
    noise = np.where(random.random((200, 400)) < 0.4, np.nan, random.standard_normal((200, 400)))
    assert 0.035 < np.mean([sample_correlogram(y, 10).acf_significant for y in noise]) < 0.065


def test_the_default_reaches_three_seasons(air_passengers):
    assert sample_correlogram(air_passengers, period=12).seasonal_lags.tolist() == [12, 24, 36]


def test_a_pacf_that_cannot_go_on_says_so():
    result = sample_correlogram(example("sunspots"), 280, divisor="n-k")
    assert np.isnan(result.pacf[-1])
    assert "PACF stops" in result.notes[0]


@pytest.mark.parametrize("options", [{"lags": 0}, {"bands": "wide"}, {"divisor": "N"}, {"period": 0}])
def test_unknown_options_are_refused(lake_huron, options):
    with pytest.raises(InputError):
        sample_correlogram(lake_huron, **options)
