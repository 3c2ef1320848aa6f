import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from engine import InputError
from engine.theory.asymptotics import asymptotic_covariance, information
from engine.theory.process import Process, lag_polynomial


@pytest.mark.parametrize(
    ("process", "wanted"),
    [
        (Process(ar=(0.7,)), [[1 - 0.49]]),
        (Process(ma=(-0.4,)), [[1 - 0.16]]),
        (Process(sma=(0.999,), period=365), [[1 - 0.999**2]]),
        (Process(ar=(1.2, -0.32)), [[1 - 0.32**2, -1.2 * 0.68], [-1.2 * 0.68, 1 - 0.32**2]]),
        (Process(), np.zeros((0, 0))),
    ],
)
def test_the_lectures_closed_forms_hold(process, wanted):
    assert_allclose(asymptotic_covariance(process, 200), np.divide(wanted, 200))


def test_the_lectures_yule_walker_limits_are_reproduced():
    estimates = np.array([1.258, -0.374])
    reach = 1.96 * np.sqrt(np.diag(asymptotic_covariance(Process(ar=tuple(estimates)), 500)))
    assert_allclose([estimates - reach, estimates + reach], [[1.177, -0.455], [1.339, -0.293]], atol=5e-4)


def test_seasonal_information_matches_long_sums_of_weights():
    process = Process((0.5, -0.3), (0.4, 0.2, 0.1), (0.6, -0.2), (-0.5,), period=2)
    impulse, rows = np.eye(1, 1000)[0], []
    for coefficients, sign, step in (
        (process.ar, -1, 1),
        (process.ma, 1, 1),
        (process.sar, -1, 2),
        (process.sma, 1, 2),
    ):
        weights = lfilter([1], lag_polynomial(coefficients, sign, step), impulse)
        rows += [np.roll(weights, step * lag) for lag in range(1, len(coefficients) + 1)]
    assert_allclose(information(process), np.array(rows) @ np.array(rows).T, atol=1e-12)


def test_holding_a_coefficient_at_zero_restores_the_smaller_models_variance():
    process = Process(ar=(0.7, 0.0))
    assert asymptotic_covariance(process, 1)[0, 0] == pytest.approx(1)
    assert_allclose(asymptotic_covariance(process, 1, np.array([True, False])), [[0.51]])


@pytest.mark.parametrize("process", [Process(ar=(0.5,), ma=(-0.5,)), Process(ma=(-1.0,)), Process(ar=(1.1,))])
def test_cancelling_and_boundary_models_have_no_covariance(process):
    with pytest.raises(InputError):
        asymptotic_covariance(process, 100)
