import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from scipy.stats import norm

import engine
from engine import InputError, Model
from tests.series import example

NOISE = Model((0, 0, 0), constant=False)


def simulated(n, seed, omega=0.05, alpha=0.12, beta=0.83):
    shocks, variance = np.random.default_rng(seed).standard_normal(n), omega / (1 - alpha - beta)
    for t in range(n):
        shocks[t] *= np.sqrt(variance)
        variance = omega + alpha * shocks[t] ** 2 + beta * variance
    return shocks


def obvious_loglik(coefficients, shocks):
    omega, alpha, beta = coefficients
    square = variance = np.nanmean(shocks**2)
    variances = []
    for shock in shocks:
        variances.append(variance := omega + alpha * square + beta * variance)
        square = variance if np.isnan(shock) else shock**2
    return np.nansum(norm.logpdf(shocks, scale=np.sqrt(variances)))


def test_the_estimates_and_standard_errors_are_those_of_the_obvious_likelihood():
    y = simulated(600, 1)
    y[[50, 51, 300]] = np.nan
    found = engine.volatility(engine.fit(y, NOISE))
    estimates = found.coefficients["estimate"].to_numpy()
    best = minimize(lambda point: -obvious_loglik(np.abs(point), y), [0.1, 0.1, 0.8], method="Nelder-Mead")
    assert_allclose(estimates, best.x, atol=2e-3)
    assert found.loglik == pytest.approx(obvious_loglik(estimates, y))
    steps = 1e-4 * np.eye(3)

    def curvature(a, b):
        return sum(i * j * obvious_loglik(estimates + i * a + j * b, y) for i in (1, -1) for j in (1, -1)) / 4e-8

    information = -np.array([[curvature(a, b) for a in steps] for b in steps])
    assert_allclose(found.coefficients["std_error"], np.sqrt(np.linalg.inv(information).diagonal()), rtol=0.01)


@pytest.mark.slow
def test_confidence_intervals_hold_the_true_coefficients():
    tables = [engine.volatility(engine.fit(simulated(3000, seed), NOISE)).coefficients for seed in range(60)]
    held = [(table["lower"] <= [0.05, 0.12, 0.83]) & (table["upper"] >= [0.05, 0.12, 0.83]) for table in tables]
    assert 0.9 <= np.mean(held) <= 0.99


@pytest.mark.slow
def test_prediction_intervals_hold_in_stormy_spells_where_plug_in_ones_do_not():
    y = simulated(12_000, 0)
    stormy = 2000 + np.argsort(-np.convolve(y**2, np.ones(8))[1999:11_000])[:600:4]
    held = {"garch": [], "plug-in": []}
    for end in stormy:
        fit = engine.fit(y[end - 2000 : end], NOISE)
        for kind, outcomes in held.items():
            outcomes.append(abs(y[end]) < engine.forecast(fit, 1, uncertainty=kind)["upper_95"].item())
    assert np.mean(held["plug-in"]) < 0.85 < 0.9 < np.mean(held["garch"])


@pytest.mark.parametrize("cumulative", [False, True])
def test_the_standard_errors_are_those_of_the_simulated_paths(cumulative):
    y = simulated(1500, 3, 0.1, 0.08, 0.82)
    y[-2:] = 4, -4
    fit = engine.fit(y.cumsum(), Model((1, 1, 0)))
    ahead = engine.forecast(fit, 20, uncertainty="garch", cumulative=cumulative, paths=1000)
    assert_allclose(ahead.filter(like="path_").std(axis=1), ahead["std_error"], rtol=0.1)
    assert ahead["std_error"].iloc[0] > 1.4 * engine.forecast(fit, 1)["std_error"].item()


def test_the_unit_of_the_series_changes_only_omega():
    plain, scaled = (engine.volatility(engine.fit(k * simulated(500, 2), NOISE)).coefficients for k in (1, 1e-6))
    assert_allclose(scaled["estimate"], plain["estimate"] * [1e-12, 1, 1], rtol=1e-4)


@pytest.mark.slow
def test_white_noise_seldom_gets_spells_and_then_keeps_its_plug_in_intervals():
    fits = [engine.fit(np.random.default_rng(seed).standard_normal(400), NOISE) for seed in range(40)]
    calm = [fit for fit in fits if not engine.volatility(fit).persistence]
    assert len(calm) >= 35
    assert_allclose(engine.forecast(calm[0], 3, uncertainty="garch"), engine.forecast(calm[0], 3))


def test_a_short_series_is_refused_with_the_number_needed():
    with pytest.raises(InputError, match="at least 100 residuals, and this fit has 98"):
        engine.forecast(engine.fit(example("lake_huron"), NOISE), 3, uncertainty="garch")


def test_a_variance_that_keeps_growing_is_said_not_to_settle():
    fit = engine.fit(np.random.default_rng(0).standard_normal(600) * np.exp(np.arange(600) / 100), NOISE)
    assert "does not settle" in engine.volatility(fit).notes[0]
    assert "does not settle" in engine.forecast(fit, 3, uncertainty="garch").attrs["notes"][0]
