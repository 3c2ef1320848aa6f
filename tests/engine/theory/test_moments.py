import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import solve_toeplitz
from scipy.signal import lfilter

from engine import InputError
from engine.theory.levinson import durbin_levinson
from engine.theory.moments import acf, autocovariance, pacf, spectrum
from engine.theory.process import Process
from engine.theory.weights import lag_filter, pi_weights, psi_weights
from tests.reference.identification import R

SEASONAL = Process(ar=(0.5, -0.3), ma=(0.4,), sar=(0.6,), sma=(-0.2,), period=4, sigma2=2.5)


def test_acf_pacf_and_psi_weights_match_r():
    assert_allclose(acf(SEASONAL, 20), R["theory"]["acf"], atol=1e-10)
    assert_allclose(pacf(SEASONAL, 20), R["theory"]["pacf"], atol=1e-10)
    assert_allclose(psi_weights(SEASONAL, 21), [1, *R["theory"]["psi"]], atol=1e-10)


def test_autocovariances_are_the_fourier_coefficients_of_the_spectrum():
    density = spectrum(SEASONAL, np.arange(1024) / 1024)
    assert_allclose(autocovariance(SEASONAL, 10), np.fft.ifft(density).real[:11], atol=1e-10)
    assert_allclose(autocovariance(SEASONAL, 0), density.mean())


def test_a_yearly_autoregression_on_days_has_the_closed_form_autocovariance():
    wanted = np.zeros(731)
    wanted[::365] = 0.8 ** np.arange(3) / (1 - 0.64)
    assert_allclose(autocovariance(Process(sar=(0.8,), period=365), 730), wanted, atol=1e-12)


def test_an_explosive_process_has_no_acf():
    with pytest.raises(InputError, match="unit circle"):
        acf(Process(ar=(1.2,)), 5)


def test_the_weights_of_arima_011_are_those_of_exponential_smoothing():
    process = Process(ma=(-0.7,), d=1)
    assert_allclose(-pi_weights(process, 9)[1:], 0.3 * 0.7 ** np.arange(8))
    assert_allclose(psi_weights(process, 4), [1, 0.3, 0.3, 0.3])


def test_the_sparse_filter_matches_scipy():
    values = np.random.default_rng(0).standard_normal(50)
    polynomials = SEASONAL.ma_polynomial, SEASONAL.ar_polynomial
    assert_allclose(lag_filter(*polynomials, values), lfilter(*polynomials, values))


def test_durbin_levinson_gives_the_lectures_yule_walker_example():
    result = durbin_levinson(7.1113 * np.array([1, 0.9155, 0.7776]))
    assert_allclose(result.coefficients, [1.258, -0.374], atol=5e-4)
    assert result.variances[-1] == pytest.approx(0.99, abs=5e-3)


def test_durbin_levinson_solves_the_toeplitz_system():
    gamma = autocovariance(SEASONAL, 12)
    assert_allclose(durbin_levinson(gamma).coefficients, solve_toeplitz(gamma[:-1], gamma[1:]))


def test_durbin_levinson_stops_at_impossible_autocorrelations():
    assert_allclose(durbin_levinson(np.array([1, 0.9, -0.9, 0])).partials, [0.9, np.nan, np.nan])
