import numpy as np
import pandas as pd
import pytest

import engine
from engine import Model, limits
from engine.selection import recent
from engine.theory.roots import find_roots


def noise(n, seed=0):
    return np.random.default_rng(seed).standard_normal(n)


def every_choice(y, period=None, x=None):
    """The models that the adviser's three callers name."""
    future = None if x is None else x[:2].reset_index(drop=True)
    automatic = engine.auto_forecast(y, 2, period, regressors=x, future_regressors=future)
    searched = engine.search(y, period, regressors=x, max_p=1, max_q=0, max_seasonal=0)
    recommended = engine.recommend(y, period, regressors=x)
    return [recommended.model, searched.best.model, automatic.model, *(model for model, _ in automatic.members)]


@pytest.mark.parametrize("early", [0, -1])
def test_a_transform_chosen_on_the_latest_stretch_suits_the_early_values(monkeypatch, early):
    monkeypatch.setattr(recent, "MIN_VALUES", 200)
    y = np.exp(noise(300) / 5 + np.arange(300) / 40)
    assert engine.recommend(y, 1).model.transform == "log"
    y[5] = early
    assert all(np.isfinite(engine.fit(y, model).loglik) for model in every_choice(y, 1))


def test_fourier_terms_stay_within_the_limit_for_the_whole_series(monkeypatch):
    monkeypatch.setattr(recent, "MIN_VALUES", 300)
    monkeypatch.setattr(limits, "MAX_REGRESSOR_CELLS", 6_000)
    y = np.arange(900) % 60 + noise(900)
    models = every_choice(y, 60)
    assert models[0].fourier
    assert all(np.isfinite(engine.fit(y, model).loglik) for model in models)


def test_a_season_that_is_never_observed_is_not_differenced(air_passengers):
    y = air_passengers.where(air_passengers.index.month != 2).to_numpy()
    assert all(np.isfinite(engine.fit(y, model).loglik) for model in every_choice(y, 12))


@pytest.mark.parametrize("name", ["december", "time"])
def test_a_regressor_that_the_differences_remove_is_left_out_with_a_reason(air_passengers, name):
    x = pd.DataFrame({"december": air_passengers.index.month == 12, "time": range(144)}, air_passengers.index)[[name]]
    advice = engine.recommend(air_passengers, regressors=x)
    estimated = name in engine.fit(air_passengers, advice.model, regressors=x).coefficients.index
    assert estimated != any(f"Leave out {name!r}" in reason for reason in advice.reasons)
    for model in every_choice(air_passengers, x=x):
        assert np.isfinite(engine.fit(air_passengers, model, regressors=x).loglik)


@pytest.mark.parametrize("size", [0, 10])
def test_the_reasons_do_not_deny_the_period_given(size):
    y = 90 + size * np.sin(2 * np.pi * np.arange(260) / 52) + noise(260)
    advice = engine.recommend(y, 52)
    assert bool(advice.model.fourier) == bool(size)
    assert "no seasonal period" not in " ".join(advice.reasons)


def test_the_correlogram_sees_a_trend_estimated_with_the_step_beside_it():
    t = np.arange(200)
    model = Model((0, 0, 0), trend=1, events=(engine.Event("step", 100),))
    found = engine.correlogram(t + 30 * (t >= 100) + noise(200), model)
    assert np.abs(found.table["acf"][:3]).max() < 0.2


@pytest.mark.parametrize("seed", range(8))
def test_neither_a_recommendation_nor_a_remedy_has_cancelling_factors(seed):
    y = engine.simulate(Model((1, 0, 1)), {"ar1": 0.9, "ma1": -0.72}, 300, seed=seed)
    remedy = engine.diagnose(engine.fit(y, Model((0, 0, 0)))).verdict.next_model
    for model in filter(None, [engine.recommend(y, 1).model, remedy]):
        assert not find_roots(engine.fit(y, model).process).cancelling


def test_orders_that_would_be_refused_as_too_slow_are_not_recommended(monkeypatch):
    shocks = noise(20_001)
    y = shocks[1:] + 0.7 * shocks[:-1]
    monkeypatch.setattr(limits, "MAX_FIT_OPERATIONS", 3e7)
    with pytest.raises(engine.InputError, match="would take minutes"):
        engine.fit(y, Model((0, 0, 1)))
    advice = engine.recommend(y, 1)
    assert engine.fit(y, advice.model).model.order == (0, 0, 0)
    assert "Use only the recent data" in advice.reasons[-1]
