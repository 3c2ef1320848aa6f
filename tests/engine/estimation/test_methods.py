"""The table of methods, what all methods share, starting values and the comparison."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

from engine import Event, InputError, Model, fit, forecast
from engine.estimation.comparison import compare_methods
from engine.estimation.methods import METHODS, Family, method_table
from engine.estimation.problem import build_problem
from engine.estimation.starts import STARTS, starting_values
from engine.theory.process import Process
from engine.theory.simulation import simulate
from tests.series import example

AIRLINE = Model((0, 1, 1), (0, 1, 1), 12, "log")
ITERATIVE = {"css", "uls", "ml"}
AUTOREGRESSIVE = {"yule-walker", "least-squares", "modified-covariance", "burg"}
PRELIMINARY = {"moments", "durbin", "innovations", "hannan-rissanen"}


def order_for(method, d=0):
    return (2, d, 0) if METHODS[method].family is Family.AUTOREGRESSIVE else (1, d, 1)


@pytest.mark.parametrize(
    ("name", "model", "suitable"),
    [
        ("lake_huron", Model((2, 0, 0)), AUTOREGRESSIVE | ITERATIVE),
        ("lake_huron", Model((1, 0, 1)), PRELIMINARY | ITERATIVE),
        ("lake_huron", Model((3, 0, 0), zeros=("ar2",)), AUTOREGRESSIVE - {"burg"} | ITERATIVE),
        ("lake_huron", Model((1, 0, 3), zeros=("ma2",)), {"durbin", "hannan-rissanen"} | ITERATIVE),
        ("air_passengers", AIRLINE, ITERATIVE),
        ("air_passengers", Model((1, 0, 0), (0, 1, 0), 12), AUTOREGRESSIVE | ITERATIVE),
        ("presidents", Model((1, 0, 0)), {"least-squares", "modified-covariance", "uls", "ml"}),
    ],
)
def test_fit_enforces_the_table_in_the_tables_words(name, model, suitable):
    y = example(name)
    table = method_table(build_problem(y, model))
    assert set(table.index[table["suits"]]) == suitable
    for method, reason in table["why_not"].items():
        if reason:
            with pytest.raises(InputError) as refusal:
                fit(y, model, method)
            assert str(refusal.value) == reason
        else:
            assert np.isfinite(forecast(fit(y, model, method), 3)).all(axis=None)


@pytest.mark.parametrize("method", METHODS)
def test_a_method_sees_only_the_prepared_series_whatever_its_units_and_empty_ends(method):
    w = simulate(Process((0.6,), (0.3,)), 200, 0, constant=2)
    plain = fit(w, Model(order_for(method)), method).coefficients
    y = np.pad(np.exp(np.append(0, w.cumsum()) / 100), 2, constant_values=np.nan)
    logged = fit(y, Model(order_for(method, 1), transform="log", constant=True), method).coefficients
    huge = fit(w * 1e90, Model(order_for(method)), method).coefficients
    assert_allclose(logged.iloc[:, :2].mul([1, 1, 100], axis=0), plain.iloc[:, :2], rtol=1e-3)
    assert_allclose(huge.iloc[:, :2].div([1, 1, 1e90], axis=0), plain.iloc[:, :2], rtol=1e-3)


@pytest.mark.parametrize("method", sorted(AUTOREGRESSIVE | PRELIMINARY))
def test_awkward_series_get_a_fit_or_a_refusal_and_no_warning(method, recwarn):
    t, noise = np.arange(40.0), np.random.default_rng(0).normal(size=40)
    awkward = [(-1) ** t, np.sin(t), t, 2**t, np.eye(40)[20], np.ones(40), np.where(t % 2, np.nan, noise)]
    fitted = 0
    for y in awkward + [noise[:n] for n in range(2, 12)]:
        for model in (Model(order_for(method)), Model(order_for(method, 1), events=(Event("pulse", 1),))):
            try:
                result = fit(y, model, method)
            except InputError:
                continue
            assert np.isfinite(result.coefficients["estimate"]).all()
            assert result.sigma2 >= 0
            assert result.covariance is not None or "no standard errors" in str(result)
            fitted += 1
    assert fitted
    assert not recwarn.list


@pytest.mark.parametrize("start", STARTS)
def test_every_start_leads_to_the_airline_models_maximum(air_passengers, start):
    assert_allclose(fit(air_passengers, AIRLINE, start=start).coefficients["estimate"], [-0.4018, -0.5569], atol=1e-4)


@pytest.mark.parametrize("start", STARTS)
def test_seasonal_starts_come_from_the_seasonal_lags(start):
    ma = () if start in AUTOREGRESSIVE else (-0.3,)
    y = simulate(Process((0.4,), sar=() if ma else (0.6,), sma=ma, period=12), 6000, 0)
    values, notes = starting_values(build_problem(y, Model((1, 0, 0), (int(not ma), 0, len(ma)), 12)), start)
    assert_allclose(values, [0.4, *(ma or (0.6,))], atol=0.05)
    assert not notes


def test_spss_recipe_for_the_airline_model_has_its_closed_form(air_passengers):
    w = np.log(air_passengers).diff().diff(12).dropna()
    rho = sm.tsa.acovf(w, demean=False)[[1, 12]] / np.mean(w**2)
    assert_allclose(starting_values(build_problem(air_passengers, AIRLINE), "spss")[0], rho / (1 - rho**2))


def test_a_start_with_no_solution_falls_back_to_zero_and_says_so(lake_huron):
    result = fit(lake_huron, Model((0, 0, 1)), start="moments")
    assert "started from zero" in " ".join(result.notes)
    assert_allclose(result.loglik, fit(lake_huron, Model((0, 0, 1))).loglik)


@pytest.mark.parametrize(("method", "start"), [("ml", "guess"), ("ml", [0.5]), ("ml", "css"), ("burg", "spss")])
def test_a_start_that_makes_no_sense_is_refused(lake_huron, method, start):
    with pytest.raises(InputError, match="tarting values"):
        fit(lake_huron, Model((1, 0, 0)), method, start=start)


def test_the_comparison_has_exact_likelihoods_and_a_reason_for_each_absent_method(lake_huron):
    comparison = compare_methods(lake_huron, Model((0, 0, 1)))
    summary, estimates = comparison.summary, comparison.estimates
    assert set(comparison.unsuitable) == AUTOREGRESSIVE
    assert summary.loc["moments", "status"] == "failed"
    assert "no solution" in summary.loc["moments", "notes"]
    assert summary["below_best"].idxmin() == "ml"
    oracle = sm.tsa.ARIMA(lake_huron.to_numpy(), order=(0, 0, 1), concentrate_scale=True)
    for method in comparison.fits:
        ma, mean = estimates.loc[estimates["method"] == method, "estimate"]
        assert_allclose(summary.loc[method, "loglik"], oracle.loglike([mean, ma], transformed=True), atol=1e-5)
