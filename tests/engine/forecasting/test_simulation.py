import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.arima_process import arma_acovf
from statsmodels.tsa.stattools import acovf

from engine import Event, Fourier, InputError, Model, fit, simulate

AR_1 = Model((1, 0, 0))


def test_the_autocovariances_are_those_of_the_named_coefficients():
    model = Model((2, 0, 1), (0, 0, 1), 4, zeros=("ar1",))
    y = simulate(model, {"sma1": -0.5, "ma1": 0.4, "ar2": 0.3, "sigma2": 4}, 200_000)
    wanted = arma_acovf([1, 0, -0.3], np.convolve([1, 0.4], [1, 0, 0, 0, -0.5]), 7, sigma2=4)
    assert_allclose(acovf(y, nlag=6), wanted, atol=0.06)


def test_without_noise_the_series_is_its_terms_in_the_datas_units():
    model = Model((0, 1, 0), transform="log", constant=True, events=(Event("step", 3),), fourier=(Fourier(4, 1),))
    sizes = {"drift": 0.1, "step observation 4": 2, "sin 1/4": 0.5, "cos 1/4": 0, "sigma2": 0}
    t = np.arange(8)
    assert_allclose(simulate(model, sizes, 8), np.exp(0.1 * t + 2 * (t >= 3) + 0.5 * np.sin(np.pi * t / 2)))


def test_a_fits_estimates_can_be_simulated_and_the_seed_fixes_the_path(lake_huron):
    estimates = fit(lake_huron, AR_1).coefficients["estimate"]
    y = simulate(AR_1, estimates, 2000, seed=3)
    assert y.mean() == pytest.approx(579.1, abs=0.5)
    assert y.equals(simulate(AR_1, estimates, 2000, seed=3))
    assert not y.equals(simulate(AR_1, estimates, 2000, seed=4))


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (((1, 0, 0), {"ar1": 0.5}, 9), "engine.Model"),
        ((AR_1, [0.5], 9), "map names to numbers"),
        ((AR_1, {}, 9), "needs a value for 'ar1'"),
        ((AR_1, {"ar1": 0.5, "ma1": 0.5}, 9), "Choose from 'ar1', 'mean', 'sigma2'"),
        ((AR_1, {"ar1": "0.5"}, 9), "finite number"),
        ((AR_1, {"ar1": np.nan}, 9), "finite number"),
        ((AR_1, {"ar1": 0.5, "sigma2": -1}, 9), "positive number"),
        ((AR_1, {"ar1": 0.5}, 0), "whole number"),
        ((AR_1, {"ar1": 0.5}, 9, None), "whole number"),
        ((AR_1, {"ar1": 2}, 9000), "Ask for fewer values"),
        ((Model((0, 0, 0), trend=1), {}, 9), "add them to the result"),
    ],
)
def test_bad_arguments_are_refused_with_a_remedy(arguments, remedy):
    with pytest.raises(InputError, match=remedy):
        simulate(*arguments)
