from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import toeplitz
from statsmodels.tsa.arima_process import arma_acovf

from engine import InputError
from engine.preparation.differencing import difference
from engine.theory.process import Process
from engine.theory.simulation import simulate

PROCESS = Process(ar=(0.9,), ma=(0.5,), sar=(0.7,), period=3, sigma2=2.0)


def test_paths_are_stationary_from_their_first_value():
    random = np.random.default_rng(0)
    paths = np.array([simulate(PROCESS, 6, random) for _ in range(3000)])
    gamma = arma_acovf(PROCESS.ar_polynomial, PROCESS.ma_polynomial, 6, 2.0)
    for filtered in (paths, np.diff(paths)):  # the differences would show a fault that the large variance hides
        contrast = np.eye(6) if filtered is paths else np.diff(np.eye(6))
        wanted = contrast.T @ toeplitz(gamma) @ contrast
        assert_allclose(filtered.T @ filtered / 3000, wanted, atol=4 * np.sqrt(2 / 3000) * wanted[0, 0])


def test_the_seed_alone_decides_the_path():
    assert_array_equal(simulate(PROCESS, 50, 1), simulate(PROCESS, 50, 1))
    assert not np.allclose(simulate(PROCESS, 50, 1), simulate(PROCESS, 50, 2))


def test_differencing_an_integrated_path_gives_the_stationary_one():
    integrated = simulate(replace(PROCESS, d=1, seasonal_d=1), 60, 3, constant=0.5)
    assert_allclose(difference(integrated, 1, 1, 3), simulate(PROCESS, 60, 3)[4:] + 0.5, atol=1e-9)


def test_an_explosive_path_grows_at_its_rate_and_ends_before_it_overflows():
    path = simulate(Process(ar=(1.5,)), 3000, 0)
    assert path[200] / path[199] == pytest.approx(1.5)
    assert np.isnan(path[-1])
    assert not np.isinf(path).any()


@pytest.mark.parametrize(("process", "n", "seed"), [(PROCESS, 0, 1), (PROCESS, 9, -1), (Process(sigma2=-1), 9, 1)])
def test_impossible_settings_are_refused(process, n, seed):
    with pytest.raises(InputError):
        simulate(process, n, seed)
