import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from scipy.stats import multivariate_normal
from statsmodels.tools.numdiff import approx_hess

import engine
from engine import Event, InputError, Model, Transfer
from engine.estimation.inference.surface import likelihood_profile
from engine.estimation.methods import method_table
from tests.transfers import MODEL, TRUTH, simulated, steady_filter

Y, X = simulated(0, 120)


def dense_loglik(y, x, values):
    """Of MODEL, from the joint normal density, at the best variance."""
    ar, mean, omega, delta = values
    errors = (y - mean - steady_filter(x["x"], [omega], [delta], 3))[3:].dropna()
    shape = ar ** np.abs(np.subtract.outer(*[errors.index.to_numpy()] * 2)) / (1 - ar**2)
    variance = errors @ np.linalg.solve(shape, errors) / len(errors)
    return multivariate_normal.logpdf(errors, cov=variance * shape)


@pytest.mark.parametrize("gaps", [[], [1, 20, 21, 50]])
def test_the_fit_is_the_peak_of_the_dense_likelihood_and_its_covariance_the_inverse_hessian(gaps):
    y = Y[:70].mask(Y.index[:70].isin(gaps))
    fit = engine.fit(y, MODEL, regressors=X[:70])
    found = fit.coefficients["estimate"].to_numpy()
    assert list(fit.coefficients.index) == list(TRUTH)
    assert fit.loglik == pytest.approx(dense_loglik(y, X[:70], found), abs=1e-7)
    assert -minimize(lambda values: -dense_loglik(y, X[:70], values), found).fun < fit.loglik + 1e-5
    hessian = approx_hess(found, lambda values: -dense_loglik(y, X[:70], values))
    assert_allclose(fit.covariance, np.linalg.inv(hessian), rtol=0.02, atol=2e-5)
    assert fit.aic == pytest.approx(-2 * fit.loglik + 2 * 5)


def test_a_second_order_denominator_and_two_inputs_are_recovered():
    y, x = simulated(1, 600, omegas=(1.5, 1.0), deltas=(1.2, -0.6), delay=1)
    x["z"] = np.random.default_rng(9).normal(size=600)
    y += steady_filter(x["z"], [-3], [-0.7], 0)
    model = Model((1, 0, 0), transfers=(Transfer("x", 1, 1, 2), Transfer("z", 0, 0, 1)))
    table = engine.fit(y, model, regressors=x).coefficients
    truth = {"x lag 1": 1.5, "x lag 2": 1, "z lag 0": -3, "x delta1": 1.2, "x delta2": -0.6, "z delta1": -0.7}
    assert all(abs(table["estimate"][name] - value) < 3 * table["std_error"][name] for name, value in truth.items())


def test_the_units_and_level_of_the_input_do_not_matter():
    plain, moved = (engine.fit(Y, MODEL, regressors=x) for x in (X, 1e9 + 1e6 * X))
    assert moved.loglik == pytest.approx(plain.loglik, abs=1e-5)
    assert_allclose(moved.coefficients.loc["x delta1"][:2], plain.coefficients.loc["x delta1"][:2], rtol=2e-3)


def test_forecasts_carry_the_filter_on_and_need_no_input_within_the_delay():
    fit = engine.fit(Y[:110], MODEL, regressors=X[:110])
    ar, mean, omega, delta = fit.coefficients["estimate"]
    level = mean + steady_filter(X["x"], [omega], [delta], 3)
    wanted = level[110:] + (Y[109] - level[109]) * ar ** np.arange(1, 11)
    for rows in (X[110:], X[110:117], X[110:117].reindex(range(110, 120))):
        assert_allclose(engine.forecast(pickle.loads(pickle.dumps(fit)), 10, regressors=rows)["forecast"], wanted)
    assert_allclose(engine.forecast(fit, 3)["forecast"], wanted[:3])
    with pytest.raises(InputError, match="for 1 step"):
        engine.forecast(fit, 4)


def test_applied_estimates_keep_their_deltas():
    fit = engine.fit(Y[:80], MODEL, regressors=X[:80])
    ar, mean, omega, delta = fit.coefficients["estimate"]
    for start in (0, 40):
        later = fit.apply(Y[start:110], X[start:110])
        level = mean + steady_filter(X["x"][start:], [omega], [delta], 3)[109 - start :]
        wanted = level[1:] + (Y[109] - level[0]) * ar ** np.arange(1, 11)
        assert later.n_used == 107 - start
        for uncertainty in ("plug-in", "parameters"):
            assert_allclose(engine.forecast(later, 10, (), X[110:], uncertainty=uncertainty)["forecast"], wanted)


def test_parameter_uncertainty_includes_the_error_in_delta():
    """After a great rise in the input, the forecast's error is nearly all that of the gain."""
    fit = engine.fit(Y, MODEL, regressors=X)
    _, _, omega, delta = fit.coefficients["estimate"]
    slopes = 1e4 * np.array([1 / (1 - delta), omega / (1 - delta) ** 2])
    found = engine.forecast(fit, 80, regressors=pd.DataFrame({"x": [1e4] * 80}), uncertainty="parameters")
    wanted = np.sqrt(slopes @ fit.covariance.to_numpy()[2:, 2:] @ slopes)
    assert found["std_error"].iloc[-1] == pytest.approx(wanted, rel=0.05)


@pytest.mark.parametrize("name", ["x lag 3", "x delta1"])
def test_profiles_move_the_deltas_too(name):
    fit = engine.fit(Y[:60], MODEL, regressors=X[:60])
    bound, at = likelihood_profile(fit, name).upper, list(TRUTH).index(name)
    others = np.delete(fit.coefficients["estimate"].to_numpy(), at)
    best = minimize(
        lambda rest: -dense_loglik(Y[:60], X[:60], np.insert(rest, at, bound)), others, method="Nelder-Mead"
    )
    assert fit.loglik + best.fun == pytest.approx(1.92, abs=0.02)


def test_a_search_scores_each_model_as_a_fit_does_and_outliers_are_found_beside_a_transfer():
    found = engine.search(Y, regressors=X, transfers=MODEL.transfers, max_p=1, max_q=1)
    assert found.best.model.order[1] == 0
    for one in found.candidates[:4]:
        assert one.aicc == pytest.approx(engine.fit(Y, one.model, regressors=X).aicc, abs=0.01)
    spoilt = engine.fit(Y + 9 * (Y.index == 60), MODEL, regressors=X)
    assert engine.find_outliers(spoilt).events == (Event("pulse", 60),)


def test_only_maximum_likelihood_takes_a_denominator():
    table = method_table(engine.fit(Y, MODEL, regressors=X).problem)
    assert list(table.index[table["suits"]]) == ["ml"]
    assert "x delta1" in table.loc["css", "why_not"]
    lags = replace(MODEL, transfers=(Transfer("x", 3, 2),))
    shifted = pd.DataFrame({f"x lag {lag}": X["x"].shift(lag) for lag in (3, 4, 5)})[5:]
    for method in ("burg", "css", "ml"):
        by_hand = engine.fit(Y[5:], Model((1, 0, 0)), method, shifted).coefficients
        assert_allclose(engine.fit(Y, lags, method, X).coefficients, by_hand, rtol=1e-4, atol=1e-9)


def test_responses_to_a_missing_input_are_left_out_with_a_note():
    fit = engine.fit(Y, MODEL, regressors=X.mask(X.index.to_series() == 50, axis=0))
    assert list(Y.index[fit.residuals.isna()]) == [0, 1, 2, 53]
    assert "lacks 1 value" in " ".join(fit.notes)


@pytest.mark.parametrize(("kind", "deltas"), [("step", [0.8]), ("pulse", [0.8]), ("pulse", [1.4, -0.5])])
def test_an_event_with_a_denominator_is_the_transfer_of_its_dummy(kind, deltas):
    dummy = pd.DataFrame({"e": 1.0 * (np.arange(130) >= 100 if kind == "step" else np.arange(130) == 100)})
    y = np.random.default_rng(2).normal(size=120) + steady_filter(dummy["e"], [8], deltas, 0)[:120]
    event = engine.fit(y, Model((0, 0, 0), events=(Event(kind, 100, len(deltas)),)))
    transfer = engine.fit(y, Model((0, 0, 0), transfers=(Transfer("e", 0, 0, len(deltas)),)), regressors=dummy[:120])
    assert_allclose(event.coefficients, transfer.coefficients, rtol=1e-3, atol=1e-9)
    assert_allclose(event.estimate.deltas, deltas, atol=0.1)
    assert_allclose(engine.forecast(event, 10), engine.forecast(transfer, 10, regressors=dummy[120:]), rtol=1e-4)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: Transfer("x", -1), "delay"),
        (lambda: Model((0, 0, 0), transfers=(Transfer("x"), Transfer("x", 1))), "two transfer functions"),
        (lambda: engine.fit(Y, MODEL), "which is absent"),
        (lambda: engine.fit(Y, MODEL, regressors=X.map(lambda value: "ab"[value > 0])), "holds labels"),
        (lambda: engine.fit(Y[:3], MODEL, regressors=X[:3]), "Shorten the delay"),
        (lambda: engine.fit(Y, MODEL, regressors=X * 0 + 1), "is constant"),
        (lambda: engine.fit(Y, Model((0, 0, 0), events=(Event("step", 119, 1),))), "too few values follow"),
        (lambda: engine.forecast(engine.fit(Y, MODEL, regressors=X.shift(-1).fillna({"z": 0})), 2), "last step"),
        (lambda: Event("decay", 3, 1), "cannot have a denominator"),
    ],
)
def test_what_cannot_work_is_refused(attempt, words):
    with pytest.raises(InputError, match=words):
        attempt()
