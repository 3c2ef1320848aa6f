import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import acf

from engine import InputError
from engine.identification.extended_acf import extended_acf
from engine.theory.process import Process
from engine.theory.simulation import simulate
from tests.series import example


def test_the_first_row_is_the_acf(lake_huron):
    assert_allclose(extended_acf(lake_huron).values.loc[0], acf(lake_huron, nlags=14)[1:])


def test_the_first_column_matches_an_explicit_iterated_regression():
    y = simulate(Process(ar=(0.6, -0.4), ma=(0.5,)), 300, 0)
    y -= y.mean()
    lagged = np.column_stack([y[1:-1], y[:-2]])
    first = y[2:] - lagged @ np.linalg.lstsq(lagged, y[2:])[0]
    slopes = np.linalg.lstsq(np.column_stack([lagged[1:], first[:-1]]), y[3:])[0][:2]
    assert extended_acf(y).values.loc[2, 0] == pytest.approx(acf(y[2:] - lagged @ slopes)[1])


@pytest.mark.parametrize("process", [Process(ar=(0.7,), ma=(0.6,)), Process(ar=(1.2, -0.7), ma=(0.6,)), Process()])
def test_the_corner_is_usually_at_the_true_orders(process):
    corners = [extended_acf(simulate(process, 1000, seed)).corner for seed in range(20)]
    assert corners.count((len(process.ar), len(process.ma))) >= 13


def test_gaps_are_refused_by_name():
    with pytest.raises(InputError, match="gaps"):
        extended_acf(example("presidents"))
