import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine import InputError, Model, fit
from engine.estimation.comparison import compare_methods

ARMA = Model((1, 0, 1))
DEEP = ["innovations", "durbin", "hannan-rissanen"]


def arma(result):
    return result.coefficients["estimate"].drop("mean").to_numpy()


@pytest.mark.parametrize(
    ("method", "options", "printed"),
    [
        ("innovations", {"depth": 17}, [0.7234, 0.3596]),
        ("hannan-rissanen", {"depth": 22, "refine": False}, [0.6961, 0.3788]),
    ],
)
def test_lake_huron_gives_the_estimates_that_brockwell_and_davis_print(lake_huron, method, options, printed):
    result = fit(lake_huron, ARMA, method, **options)
    assert_allclose(arma(result), printed, atol=1e-4)
    assert not result.notes
    assert f"depth={options['depth']}" in str(result)
    assert_allclose(arma(compare_methods(lake_huron, ARMA, **options).fits[method]), printed, atol=1e-4)


def test_innovations_at_depth_one_is_the_first_autocorrelation_and_is_called_biased(lake_huron):
    centred = (lake_huron - lake_huron.mean()).to_numpy()
    result = fit(lake_huron, Model((0, 0, 1)), "innovations", depth=1)
    assert_allclose(arma(result), centred[1:] @ centred[:-1] / (centred @ centred))
    assert "may be biased" in " ".join(result.notes)


@pytest.mark.parametrize("method", DEEP)
def test_the_default_depth_is_the_squared_log_of_the_length(lake_huron, method):
    default = arma(fit(lake_huron, ARMA, method))
    assert_allclose(arma(fit(lake_huron, ARMA, method, depth=21)), default)
    assert np.abs(arma(fit(lake_huron, ARMA, method, depth=5)) - default).max() > 1e-4


@pytest.mark.parametrize("method", DEEP)
def test_the_least_and_greatest_depths_fit(lake_huron, method):
    for depth in (2, 93):
        assert np.isfinite(arma(fit(lake_huron, ARMA, method, depth=depth))).all()


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("ml", {"depth": 5}, "no option depth.*durbin or innovations or hannan-rissanen"),
        ("durbin", {"refine": False}, "no option refine.*choose hannan-rissanen"),
        ("durbin", {"depth": 1}, "from 2 to 93"),
        ("innovations", {"depth": 94}, "from 2 to 93"),
        ("innovations", {"depth": 2.5}, "whole number"),
        ("hannan-rissanen", {"refine": "no"}, "True or False"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(lake_huron, method, options, message):
    with pytest.raises(InputError, match=message):
        fit(lake_huron, ARMA, method, **options)
