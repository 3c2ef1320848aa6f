"""Every kind of term, beside every other."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import engine
from engine import Event, Fourier, InputError, Model
from tests.series import example, example_table

N, AHEAD = 240, 12
T = np.arange(N + AHEAD)
RANDOM = np.random.default_rng(0)
HEAT = 10 * np.sin(2 * np.pi * T / 12) + T / 20 + RANDOM.normal(size=len(T))  # like a trend, and like a season
KIND = RANDOM.choice(["a", "b", "c"], len(T))
# Each kind: its part of the Model, its regressors, its true effect, and the coefficients that show it.
KINDS = {
    "trend": ({"trend": 2}, {}, 0.3 * T - 0.001 * T**2, {}),
    "seasonal means": ({"seasonal_means": True}, {}, np.resize(RANDOM.normal(0, 5, 12), len(T)), {}),
    "step": ({"events": (Event("step", "2010-01"),)}, {}, 10.0 * (T >= 120), {"step January 2010": 10}),
    "decay": ({"events": (Event("decay", 236),)}, {}, 8 * (T >= 236) * 0.7 ** (T - 236.0), {"decay September 2019": 8}),
    "Fourier": ({"fourier": (Fourier(36, 3),)}, {}, 4 * np.sin(2 * np.pi * T / 36), {"sin 1/36": 4}),
    "regressor": ({}, {"heat": HEAT}, 3 * HEAT, {"heat": 3}),
    "categories": ({}, {"kind": KIND}, 5.0 * (KIND == "b") - (KIND == "c"), {"kind = b": 5, "kind = c": -1}),
}


@pytest.mark.parametrize(("order", "method"), [((1, 0, 0), "ml"), ((1, 0, 0), "burg"), ((0, 1, 1), "css")])
@pytest.mark.parametrize("pair", list(combinations(KINDS, 2)), ids=" and ".join)
def test_every_pair_of_kinds_recovers_known_effects(pair, order, method):
    (first, x1, effect1, known1), (second, x2, effect2, known2) = (KINDS[name] for name in pair)
    terms = first | second | {"events": first.get("events", ()) + second.get("events", ())}
    truth, dates = 50 + effect1 + effect2, pd.date_range("2000", periods=len(T), freq="MS")
    y = pd.Series(truth + np.random.default_rng(1).normal(0, 0.05, len(T)), dates)[:N]
    x = pd.DataFrame(x1 | x2, dates)
    fit = engine.fit(y, Model(order, period=12, **terms), method, x[:N])
    for name, size in (known1 | known2).items():
        assert fit.coefficients.loc[name, "estimate"] == pytest.approx(size, abs=0.2)
    assert_allclose(engine.forecast(fit, AHEAD, regressors=x[N:])["forecast"], truth[N:], atol=0.25)


def test_the_niles_shift_beside_a_trend_is_that_of_least_squares():
    nile, t = example("nile"), np.arange(100)
    fit = engine.fit(nile, Model((0, 0, 0), trend=1, events=(Event("step", "1899"),)))
    wanted = np.linalg.lstsq(np.column_stack([t**0, t, t >= 28]), nile)[0]
    assert list(fit.coefficients.index) == ["mean", "trend", "step 1899"]
    assert_allclose(fit.coefficients["estimate"], wanted)


@pytest.mark.parametrize(("d", "seasonal_d"), [(2, 0), (1, 1), (2, 1)])
def test_a_constant_is_the_mean_of_the_differenced_series(d, seasonal_d):
    air = example("air_passengers")
    fit = engine.fit(air, Model((0, d, 0), (0, seasonal_d, 0), 12, constant=True))

    def differenced(y):
        return np.diff(y[12:] - y[:-12] if seasonal_d else y, d)

    mean = differenced(air.to_numpy()).mean()
    assert fit.coefficients.loc["constant", "estimate"] == pytest.approx(mean)
    assert_allclose(differenced(np.append(air, engine.forecast(fit, 30)["forecast"]))[-30:], mean, atol=1e-7)
    assert "curved trend" in fit.notes[0]


def test_categories_in_a_model_with_no_mean_each_get_their_level():
    y = np.tile([5.0, 7, 9], 20) + 0.01 * np.cos(np.arange(60))
    fit = engine.fit(y, Model((0, 0, 0), constant=False), regressors={"kind": pd.Categorical([1, 2, 3] * 20)})
    assert fit.coefficients["estimate"].round(1).to_dict() == {"kind = 1": 5, "kind = 2": 7, "kind = 3": 9}
    with pytest.raises(InputError, match="'4' at future step 2, which it never was before"):
        engine.forecast(fit, 2, regressors={"kind": [1.0, 4.0]})


def test_a_slip_among_numbers_is_not_taken_for_categories():
    with pytest.raises(InputError, match="mostly numbers, but holds 'n/a'"):
        engine.fit(HEAT[:20], Model((0, 0, 0)), regressors={"price": [*range(19), "n/a"]})


def test_the_callers_own_differences_that_remove_a_regressor_are_refused():
    air = example("air_passengers")
    with pytest.raises(InputError, match=r"'december' is zero .* once the series is differenced"):
        engine.fit(air, Model((0, 1, 1), (0, 1, 1), 12), regressors={"december": air.index.month == 12})


def test_an_automatic_choice_that_removes_a_regressor_says_so_and_can_be_fitted_again():
    air = example("air_passengers")
    x = pd.DataFrame({"december": air.index.month == 12}, air.index)
    found = engine.search(air, regressors=x, max_p=0, max_q=1, max_seasonal=1)
    assert "'december'" in " ".join([*found.notes, *found.reasons])
    assert engine.fit(air, found.best.model, regressors=x).loglik == pytest.approx(found.best.loglik)


def test_a_backtest_names_a_term_that_it_could_not_estimate_and_does_not_blame_the_model():
    law = example_table("seatbelts")[["law"]]
    verdict = engine.backtest(example("seatbelts"), Model((1, 0, 1), (0, 1, 1), 12, "log"), 24, regressors=law).verdict
    assert "'law' could not be estimated at any origin" in verdict
    assert "use the baseline" not in verdict


def test_fourier_terms_that_a_seasonal_difference_removes_are_left_out_with_a_note():
    air, plain = example("air_passengers"), Model((0, 1, 1), (0, 1, 1), 12)
    fit = engine.fit(air, Model(plain.order, plain.seasonal, 12, fourier=(Fourier(12, 2),)))
    assert fit.aic == pytest.approx(engine.fit(air, plain).aic)
    assert "leaves out the Fourier terms" in fit.notes[0]
