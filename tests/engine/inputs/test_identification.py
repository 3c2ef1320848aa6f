from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import ccf

import engine
from engine import InputError, Model, Transfer
from engine.inputs.own_models import stochastic_inputs
from engine.inputs.shapes import advise_transfer
from engine.timeline import align
from tests.transfers import MODEL, SALES, simulated
from workbench.examples import example

Y, X = simulated(0)


def test_plain_cross_correlations_agree_with_statsmodels():
    found = engine.cross_correlation(Y, X["x"], lags=6).table["correlation"]
    assert_allclose(found.loc[0:], ccf(Y, X["x"], adjusted=False, nlags=7))
    assert_allclose(found.loc[:0][::-1], ccf(X["x"], Y, adjusted=False, nlags=7))


def test_prewhitened_correlations_trace_the_impulse_response():
    y, x = simulated(1, 5000)
    found = engine.cross_correlation(y, x["x"], Model((1, 0, 0))).table["correlation"]
    assert_allclose(found.loc[0:6] / found[3], [0, 0, 0, 1, 0.6, 0.36, 0.216], atol=0.05)


def test_series_m_has_the_transfer_function_that_box_and_jenkins_found():
    advice = advise_transfer(align(example("sales_lead"), example("sales_lead", "lead")), Model((0, 1, 0)), "lead")
    assert advice.transfer == SALES.transfers[0]
    assert advice.reading == "lead moves first, by 3 steps, and its effect dies away."
    assert not advice.correlation.feedback


def test_a_response_that_leads_its_input_gets_a_warning():
    assert "seems to lead y, by 3 steps" in engine.cross_correlation(X["x"], Y, "auto").feedback


def test_an_unrelated_input_gets_no_transfer_function():
    assert advise_transfer(align(Y, simulated(5)[1]), Model((0, 0, 0)), "x").transfer is None


def test_inputs_that_seldom_change_have_no_correlogram():
    others = X.assign(law=1.0 * (X.index > 90), time=0.1 * X.index, kind=np.where(X["x"] > 0, "a", "b"))
    assert stochastic_inputs(align(Y, others)) == ["x"]


def test_the_diagnosis_mends_a_wrong_transfer_function_and_passes_the_right_one():
    wrong = engine.diagnose(engine.fit(Y, replace(MODEL, transfers=(Transfer("x", 4, 0, 1),)), regressors=X))
    assert wrong.verdict.next_model == MODEL
    (check,) = engine.diagnose(engine.fit(Y, MODEL, regressors=X)).transfer_checks
    assert (check.test.rejects, check.test.df) == (False, check.test.lags + 1 - 2)


@pytest.mark.parametrize(("x", "words"), [(np.ones(200), "does not vary"), (X["x"].where(X.index < 5), "needs 10")])
def test_what_has_no_cross_correlation_is_refused(x, words):
    with pytest.raises(InputError, match=words):
        engine.cross_correlation(Y, x)
