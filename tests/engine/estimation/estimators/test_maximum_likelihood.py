import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from engine import Event, Fourier, Model, fit, forecast
from engine.estimation.estimators.iterative import maximum_likelihood
from engine.theory.process import Process
from engine.theory.roots import find_roots
from tests.engine.likelihood import dense
from tests.series import example, example_table

AIRLINE = Model((0, 1, 1), (0, 1, 1), 12, "log")
R_CASES = json.loads((Path(__file__).parents[3] / "reference" / "maximum_likelihood.json").read_text())


def test_lake_huron_less_its_line_gives_the_printed_result(lake_huron):
    fitted = fit(lake_huron, Model((2, 0, 0), trend=1))
    assert_allclose(fitted.coefficients["estimate"], [1.0047, -0.2919, 0.0197], atol=1e-4)
    assert_allclose(fitted.coefficients["std_error"], [0.0977, 0.1004, 0.2350], atol=1e-4)
    assert (round(fitted.sigma2, 4), round(fitted.loglik, 2), round(fitted.aic, 1)) == (0.4571, -101.25, 210.5)


@pytest.mark.parametrize("case", R_CASES, ids=lambda case: f"{case['example']} {case['order']}")
def test_fits_and_forecasts_agree_with_r(case):
    table = example_table(case["example"])
    y, x = table.iloc[:-8, 0].copy(), table[case["regressors"]]
    y.iloc[case["gaps"]] = np.nan
    transform, constant = "log" if case["log"] else None, case["drift"] or None
    fitted = fit(y, Model(case["order"], case["seasonal"], case["period"], transform, constant), regressors=x[:-8])
    ahead, error = forecast(fitted, 8, regressors=x[-8:]), np.array(case["std_error"])

    assert list(fitted.coefficients.index) == list(case["estimate"])
    assert_allclose(fitted.coefficients["estimate"] / error, list(case["estimate"].values()) / error, atol=0.005)
    assert_allclose(fitted.coefficients["std_error"], error, rtol=0.005)
    assert_allclose([fitted.loglik, fitted.aic], [case["loglik"], case["aic"]], atol=1e-3)
    assert fitted.sigma2 == pytest.approx(case["sigma2"], rel=1e-4)
    assert_allclose(fitted.residuals[-5:], np.array(case["last_residuals"], float), atol=0.002 * case["sigma2"] ** 0.5)
    point = np.log(ahead["forecast"]) if case["log"] else ahead["forecast"]
    assert_allclose(point, case["forecast"], atol=0.005 * case["sigma2"] ** 0.5)
    assert_allclose(ahead["std_error"], case["forecast_std_error"], rtol=1e-3)


def test_white_noise_has_the_closed_form_estimates_and_criteria():
    y = np.random.default_rng(0).normal(5, 2, 50)
    fitted, error = fit(y, Model((0, 0, 0))), y.std() / np.sqrt(50)
    deviance = 50 * (np.log(2 * np.pi * y.var()) + 1)
    expected = [y.mean(), error, y.mean() - 1.959964 * error, y.mean() + 1.959964 * error]
    assert_allclose(fitted.coefficients.loc["mean"][:4], expected, rtol=1e-7)
    assert_allclose([fitted.aic, fitted.aicc, fitted.bic], deviance + np.array([4, 4 + 12 / 47, 2 * np.log(50)]))


def test_standard_errors_stay_right_beside_a_unit_root():
    y = np.random.default_rng(1).normal(size=5000).cumsum() + 150
    fitted = fit(y, Model((1, 0, 0), constant=False))
    phi, n = fitted.coefficients.loc["ar1", "estimate"], len(y)
    squares = (1 - phi**2) * y[0] ** 2 + np.sum((y[1:] - phi * y[:-1]) ** 2)
    inner = np.sum(y[1:-1] ** 2)
    slope, bend = 2 * (phi * inner - y[1:] @ y[:-1]), 2 * inner
    information = n / 2 * (bend / squares - (slope / squares) ** 2) + (1 + phi**2) / (1 - phi**2) ** 2
    assert phi > 0.9999
    assert fitted.coefficients.loc["ar1", "std_error"] == pytest.approx(information**-0.5, rel=0.02)


@pytest.mark.parametrize("seed", range(12))
def test_overfitted_models_are_causal_and_invertible_and_report_a_true_likelihood(seed):
    y = np.random.default_rng(seed).normal(size=45)
    fitted = fit(y, Model((2, seed % 2, 2), constant=False))
    roots = find_roots(fitted.process)
    assert roots.causal
    assert roots.invertible
    assert fitted.loglik == pytest.approx(fitted.filtered.loglik, abs=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_no_point_on_a_grid_beats_the_fit(seed):
    y = np.random.default_rng(seed).normal(size=30)
    grid = np.sin(np.linspace(-1.4, 1.4, 9))
    best = max(dense.loglik(y, Process((ar,), (ma,))) for ar in grid for ma in grid)
    assert fit(y, Model((1, 0, 1), constant=False)).loglik > best - 1e-6


def test_restarts_find_the_higher_peak_that_a_single_descent_misses():
    gains = []
    for seed in range(10):
        fitted = fit(np.random.default_rng(seed).normal(size=80), Model((2, 0, 2)))
        gains.append(fitted.loglik - maximum_likelihood(fitted.problem, np.zeros(4)).loglik)
    assert min(gains) > -1e-3
    assert max(gains) > 1


def test_a_long_series_recovers_its_coefficients_through_screening():
    y = lfilter([1, -0.2, 0.25], [1, -0.9, 0.5], np.random.default_rng(0).normal(size=20_000))
    table = fit(y, Model((2, 0, 2))).coefficients
    assert (np.abs(table["estimate"] - [0.9, -0.5, -0.2, 0.25, 0]) < 3 * table["std_error"]).all()


def test_the_boundary_is_named_after_one_difference_too_many():
    notes = fit(np.random.default_rng(2).normal(size=100), Model((0, 1, 1))).notes
    assert any("boundary of invertibility" in note and "one difference fewer" in note for note in notes)


def test_rival_peaks_are_named_and_a_well_determined_fit_has_no_notes(air_passengers):
    assert any("rival peak" in note for note in fit(np.random.default_rng(0).normal(size=80), Model((2, 0, 2))).notes)
    assert fit(air_passengers, AIRLINE).notes == ()


def test_estimates_are_kept_where_standard_errors_do_not_exist(air_passengers):
    fitted = fit(air_passengers[:22], AIRLINE)
    assert fitted.coefficients["estimate"].notna().all()
    assert fitted.coefficients["std_error"].isna().all()
    assert fitted.covariance is None
    assert any("no standard errors" in note for note in fitted.notes)


@pytest.mark.parametrize(("scale", "shift"), [(1e13, 0), (1e-12, 0), (1, 1e8)])
def test_forecasts_follow_the_units_of_the_data(scale, shift, lake_huron):
    plain = forecast(fit(lake_huron, Model((1, 0, 1))), 5)
    moved = forecast(fit(lake_huron * scale + shift, Model((1, 0, 1))), 5)
    assert_allclose((moved["forecast"] - shift) / scale, plain["forecast"], rtol=1e-7)
    assert_allclose(moved["std_error"] / scale, plain["std_error"], rtol=1e-5)


def test_an_exact_line_is_continued_with_a_note():
    fitted = fit(np.arange(20.0), Model((1, 1, 1), constant=True))
    assert_allclose(forecast(fitted, 3)[["lower_95", "upper_95"]], [[20, 20], [21, 21], [22, 22]])
    assert "exactly" in fitted.notes[0]


def test_residuals_and_fitted_values_are_missing_only_at_the_start_and_in_gaps(air_passengers):
    air_passengers.iloc[50] = np.nan
    fitted = fit(air_passengers, AIRLINE)
    assert np.flatnonzero(fitted.residuals.isna()).tolist() == [*range(13), 50]
    assert np.flatnonzero(fitted.fitted.isna()).tolist() == list(range(13))
    assert (fitted.standardised_residuals**2).mean() == pytest.approx(1)


def test_a_random_walk_predicts_each_value_by_the_one_before(lake_huron):
    assert_allclose(fit(lake_huron, Model((0, 1, 0), transform="sqrt")).fitted[1:], lake_huron[:-1])


def test_events_and_fourier_terms_are_the_regressors_that_they_stand_for():
    y, t = example("uk_gas"), np.arange(112)
    x = pd.DataFrame({"a": t >= 40, "b": np.sin(np.pi * t / 2), "c": np.cos(np.pi * t / 2), "d": (-1.0) ** t})
    built_in = fit(y, Model((1, 1, 0), events=(Event("step", 40),), fourier=(Fourier(4, 2),)))
    by_hand = fit(y, Model((1, 1, 0)), regressors=x[:108])
    assert built_in.coefficients.index[1] == "step 1970 Q1"
    assert_allclose(forecast(built_in, 4), forecast(by_hand, 4, regressors=x[108:]), rtol=1e-6)


def test_editing_the_series_afterwards_does_not_change_the_fit(lake_huron):
    expected = fit(lake_huron.copy(), Model((1, 0, 0))).residuals
    fitted = fit(lake_huron, Model((1, 0, 0)))
    lake_huron.iloc[-1] = 0
    assert_allclose(fitted.residuals, expected)


def test_a_fit_is_the_same_on_any_thread_and_can_be_sent_to_another_process(air_passengers):
    with ThreadPoolExecutor(2) as pool:
        fits = list(pool.map(lambda _: pickle.loads(pickle.dumps(fit(air_passengers, AIRLINE))), range(6)))
    assert all(other.coefficients.equals(fits[0].coefficients) for other in fits[1:])


def test_a_printed_fit_shows_its_equation_with_the_numbers(air_passengers):
    assert "(1 - B)(1 - B^12) log(y_t) = (1 - 0.402 B)(1 - 0.557 B^12) e_t" in str(fit(air_passengers, AIRLINE))
