import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from engine import InputError
from engine.preparation.guerrero import guerrero_lambda
from engine.preparation.transforms import transformed, untransformed
from tests.reference.identification import R
from tests.series import example


@pytest.mark.parametrize(
    ("transform", "wanted"), [(None, 4), ("log", np.log(4)), ("sqrt", 2), (0.0, np.log(4)), (0.5, 2), (-1.0, 0.75)]
)
def test_each_transform_has_its_formula_and_is_undone(transform, wanted):
    scaled = transformed(pd.Series([4, np.nan]), transform)
    assert_allclose(scaled, [wanted, np.nan])
    assert_allclose(untransformed(scaled, transform), [4, np.nan])


def test_limits_beyond_a_transforms_range_go_to_its_edge():
    assert untransformed(np.array([-3.0]), "sqrt") == 0
    assert untransformed(np.array([-3.0]), 0.5) == 0
    assert untransformed(np.array([3.0]), -1.0) == np.inf


def test_a_zero_under_a_log_is_named_with_its_date(air_passengers):
    air_passengers.iloc[2] = 0
    with pytest.raises(InputError, match=r"passengers is 0 at Mar\w* 1949.*square root"):
        transformed(air_passengers, "log")


def test_a_lambda_that_would_wipe_out_the_values_is_refused(air_passengers):
    with pytest.raises(InputError, match="precision"):
        transformed(air_passengers * 1e13, -2.0)


@pytest.mark.parametrize("name", R["choices"])
def test_guerreros_lambda_matches_r_at_any_scale(name):
    wanted = R["choices"][name]
    for scale in (1, 1e13, 1e-12):
        assert guerrero_lambda(example(name) * scale, wanted["period"]) == pytest.approx(wanted["lambda"], abs=1e-3)


def test_the_lambda_for_a_series_with_zeros_can_be_applied(air_passengers):
    air_passengers.iloc[0] = 0
    air_passengers.iloc[-12:] **= 1.2
    assert guerrero_lambda(air_passengers, 12) > 0
