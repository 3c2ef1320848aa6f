import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import engine
from engine import Event, InputError, Model
from tests.transfers import MODEL, simulated
from workbench.examples import example

Y, X = simulated(0)
AR_1 = Model((1, 0, 0))


@pytest.fixture(scope="module")
def fit():
    return engine.fit(Y, MODEL, regressors=X)


def test_a_first_order_response_is_geometric(fit):
    _, _, omega, delta = fit.coefficients["estimate"]
    found = engine.input_response(fit, "x", 60)
    assert_allclose(found.table["impulse"][:6], [0, 0, 0, omega, omega * delta, omega * delta**2])
    assert_allclose(found.table.loc[3, ["step_lower", "step_upper"]], fit.coefficients.iloc[2][["lower", "upper"]])
    assert found.gain[0] == pytest.approx(omega / (1 - delta))
    assert_allclose(found.table.loc[60, ["step", "step_lower", "step_upper"]], found.gain, rtol=2e-3)
    assert "It starts after 3 steps" in found.summary


def test_after_a_log_the_long_run_effect_is_in_per_cent():
    y, law = example("seatbelts"), example("seatbelts", "law")
    fit = engine.fit(y, Model((0, 1, 1), (0, 1, 1), 12, "log"), regressors=law)
    share = np.expm1(fit.coefficients.loc["law", "estimate"])
    assert f"by {100 * share:+.3g}% in the long run" in engine.input_response(fit, "law").summary


def test_the_counterfactual_of_a_step_after_a_log_is_a_fixed_multiple():
    y = example("nile")
    fit = engine.fit(y, Model((0, 0, 0), transform="log", events=(Event("step", "1899"),)))
    found, sizes = engine.event_effect(fit), fit.coefficients.loc["step 1899", ["estimate", "lower", "upper"]]
    assert found.table["without"][:28].equals(y[:28].rename("without"))
    assert_allclose(found.table["without"][28:], y[28:] * np.exp(-sizes["estimate"]))
    assert_allclose(found.total, y[28:].sum() * (1 - np.exp(-sizes)))


def test_a_forecast_input_adds_its_own_error_through_the_transfer_function(fit):
    """Box and Jenkins' variance: the noise's ψ weights, and the input's passed through the transfer function."""
    ahead = engine.future_inputs(fit, 12, {"x": AR_1})
    (ar, _, omega, delta), own, pulse = fit.coefficients["estimate"], ahead.fits["x"], np.eye(12)[0]
    through = lfilter([0, 0, 0, omega], np.convolve([1, -delta], [1, -own.estimate.arma[0]]), pulse)
    noise = lfilter([1], [1, -ar], pulse)
    for cumulative, of in ((False, np.asarray), (True, np.cumsum)):
        wanted = np.sqrt(np.cumsum(fit.sigma2 * of(noise) ** 2 + own.sigma2 * of(through) ** 2))
        assert_allclose(engine.forecast(fit, 12, (), ahead, cumulative=cumulative)["std_error"], wanted)
    table = engine.forecast(fit, 12, (), ahead, paths=1000)
    assert_allclose(table.filter(like="path_").std(axis=1), table["std_error"], rtol=0.08)


def test_inputs_that_move_together_add_their_errors_together():
    shocks = np.random.default_rng(0).normal(size=(3, 2000))
    x = pd.DataFrame({"a": shocks[0], "b": 0.8 * shocks[0] + 0.6 * shocks[1]})
    fit = engine.fit(3 * x["a"] + 3 * x["b"] + shocks[2], Model((0, 0, 0)), regressors=x)
    ahead = engine.future_inputs(fit, 1, dict.fromkeys(x, Model((0, 0, 0))))
    assert engine.forecast(fit, 1, (), ahead)["std_error"].item() == pytest.approx(np.sqrt(18 * 1.8 + 1), rel=0.04)


def test_assumptions_are_stated_and_a_value_far_outside_the_history_gets_a_caution(fit):
    held, typed = engine.future_inputs(fit, 6, "hold"), engine.future_inputs(fit, 6, {"x": 50})
    assert (held.table["x"] == X["x"].iloc[-1]).all()
    assert ("held at its last value" in held.assumptions[0], held.cautions) == (True, ())
    assert "taken to be 50" in typed.assumptions[0]
    assert "far outside" in typed.cautions[0]


@pytest.mark.parametrize("how", ["hold", {"x": AR_1}])
def test_a_backtest_without_the_inputs_never_sees_their_future(how):
    spoilt = X.mask(X.index.to_series() >= 190, 1e3, axis=0)
    one, other = (engine.backtest(Y, MODEL, 10, origins=1, regressors=x, inputs=how) for x in (X, spoilt))
    assert one.forecasts.equals(other.forecasts)
    assert "were not known" in " ".join(one.notes)
    known = engine.backtest(Y, MODEL, 10, origins=1, regressors=X)
    assert known.summary.loc["Model", "mae"] < one.summary.loc["Model", "mae"]


@pytest.mark.parametrize(
    ("how", "words"),
    [("guess", "cannot be"), ({"z": "hold"}, "no regressor 'z'"), ({"x": [1.0]}, "need 3"), ({"x": "up"}, "cannot be")],
)
def test_a_future_that_cannot_work_is_refused(fit, how, words):
    with pytest.raises(InputError, match=words):
        engine.future_inputs(fit, 6, how)
