import math

import pytest

from workbench.text.formatting import fixed, number, p_value, same_precision


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (0.0013482, "0.001348"),
        (-0.40182, "-0.4018"),
        (579.047, "579.0"),
        (1234567.8, "1,234,568"),
        (3.2e-9, "3.200e-09"),
        (4.5e15, "4.500e+15"),
        (math.nan, "–"),
        (-math.inf, "-∞"),
    ],
)
def test_numbers_keep_four_digits_at_any_scale(value, text):
    assert number(value) == text


def test_an_estimate_is_shown_to_the_second_digit_of_its_error():
    assert same_precision([-0.40182, 0.08964], 0.08964) == ["-0.402", "0.090"]
    assert same_precision([919.35, 16.84], 16.84) == ["919", "17"]
    assert same_precision([0.5, math.nan], math.nan) == ["0.5000", "–"]


@pytest.mark.parametrize(("centre", "error"), [(5e12, 40), (1e18, 1e12), (3.0, 1e-9), (2e-9, 1e-15)])
def test_the_ends_of_a_narrow_interval_differ_at_any_scale(centre, error):
    lower, upper = (float(text.replace(",", "")) for text in same_precision([centre - error, centre + error], error))
    assert (upper - lower) / error == pytest.approx(2, rel=0.1)


def test_there_is_no_negative_zero_and_no_p_value_of_zero():
    assert fixed(-0.0001, 2) == "0.00"
    assert [p_value(p) for p in (1e-9, 0.0449, math.nan)] == ["< 0.001", "0.045", "–"]
