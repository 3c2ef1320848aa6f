import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine import InputError, Model, fit
from engine.estimation.inference.covariance import asymptotic_table, confidence_ellipse


@pytest.mark.parametrize(
    ("model", "formula"),
    [
        (Model((1, 0, 0)), lambda phi: [[1 - phi**2]]),
        (Model((0, 0, 1)), lambda theta: [[1 - theta**2]]),
        (Model((2, 0, 0)), lambda a, b: [[1 - b**2, -a * (1 + b)], [-a * (1 + b), 1 - b**2]]),
        (Model((2, 0, 0), zeros=("ar1",)), lambda phi: [[1 - phi**2]]),
    ],
)
def test_the_asymptotic_covariance_is_the_textbooks(lake_huron, model, formula):
    result = fit(lake_huron, model)
    assert_allclose(98 * asymptotic_table(result), formula(*result.coefficients["estimate"].iloc[:-1]))


def test_the_ellipse_is_where_the_wald_statistic_reaches_chi_square(lake_huron):
    result, names = fit(lake_huron, Model((2, 0, 0)), "yule-walker"), ["ar2", "ar1"]
    offsets = (confidence_ellipse(result, *names) - result.coefficients["estimate"][names]).to_numpy()
    wald = np.sum(offsets @ np.linalg.inv(result.covariance.loc[names, names]) * offsets, axis=1)
    assert_allclose(wald, -2 * np.log(0.05))
    assert_allclose(offsets[:-1].mean(axis=0), 0, atol=1e-12)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(("ar1", "ma1"), "no coefficient 'ma1'"), (("ar1", "ar1"), "different"), (("ar1", "mean", 0.95), "percentage")],
)
def test_an_ellipse_needs_two_coefficients_and_a_percentage(lake_huron, arguments, message):
    with pytest.raises(InputError, match=message):
        confidence_ellipse(fit(lake_huron, Model((1, 0, 0))), *arguments)
