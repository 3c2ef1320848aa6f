import numpy as np
import pytest
from numpy.polynomial.polynomial import polyval
from numpy.testing import assert_allclose

from engine import InputError
from engine.theory.process import Process
from engine.theory.roots import find_roots


def test_the_lectures_ar4_is_causal_with_the_printed_moduli():
    roots = find_roots(Process(ar=(2.7607, -3.8106, 2.6535, -0.9238)))
    assert roots.causal
    assert_allclose(sorted(roots.table["modulus"]), [1.0199, 1.0199, 1.0201, 1.0201], atol=5e-5)


def test_the_lectures_arma11_is_invertible_with_ma_root_minus_two_and_a_half():
    roots = find_roots(Process(ar=(0.5,), ma=(0.4,)))
    assert roots.invertible
    assert_allclose(roots.table.set_index("factor").loc["MA", ["real", "imaginary"]].astype(float), [-2.5, 0])


@pytest.mark.parametrize(
    ("ar", "stationary", "causal", "words"),
    [
        ((), True, True, "Stationary and causal"),
        ((0.5, 0.0), True, True, "Stationary and causal"),
        ((0.999999,), True, True, "Stationary and causal"),
        ((1.0,), False, False, "Not stationary"),
        ((0.7, 0.3), False, False, "Not stationary"),
        ((1.0, -1.0), False, False, "Not stationary"),
        ((2.0, -1.0), False, False, "Not stationary"),
        ((3.0, -3.0, 1.0), False, False, "Not stationary"),
        ((1.1,), True, False, "Not causal"),
    ],
)
def test_roots_outside_on_and_inside_the_circle_are_told_apart(ar, stationary, causal, words):
    for process in (Process(ar=ar), Process(sar=ar, period=365)):
        roots = find_roots(process)
        assert (roots.stationary, roots.causal) == (stationary, causal)
        assert roots.explanation[0].startswith(words)
    assert find_roots(Process(ma=tuple(-value for value in ar))).invertible == causal


def test_a_long_season_has_a_full_ring_of_roots():
    process = Process(ar=(0.5,), sar=(-0.4, 0.2), period=365)
    inverse = find_roots(process).inverse_ar
    assert len(np.unique(inverse.round(9))) == 731
    assert_allclose(polyval(inverse, process.ar_polynomial[::-1]), 0, atol=1e-10)


def test_complex_roots_give_the_length_of_the_cycle():
    assert_allclose(find_roots(Process(ar=(2 * 0.9 * np.cos(2 * np.pi / 11), -0.81))).table["cycle"], 11)


def test_only_close_factors_are_said_to_cancel():
    assert "0.80 and 0.75" in find_roots(Process(ar=(0.8,), ma=(-0.75,))).cancelling[0]
    assert "seasonal" in find_roots(Process(sar=(0.5,), sma=(-0.5,), period=12)).cancelling[0]
    assert not find_roots(Process(ar=(0.8,), ma=(0.8,), sar=(0.8,), sma=(-0.3,), period=365)).cancelling


def test_a_missing_coefficient_is_refused():
    with pytest.raises(InputError, match="coefficient"):
        find_roots(Process(ma=(np.nan,)))
