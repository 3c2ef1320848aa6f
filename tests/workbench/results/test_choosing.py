"""The search, pinned models, events and Fourier terms, without the pages."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from engine import Event, Fourier, InputError, Model
from tests.workbench.analyses import AIRLINE, of_example, of_series
from workbench import results
from workbench.results import events, evidence, fourier, pins, searching
from workbench.results.automatic import automatic_analysis
from workbench.state.changes import changed


def waves(size, frequency, *cycles):
    steps = np.arange(size)
    pattern = 100 + sum(10 * np.sin(2 * np.pi * steps / cycle) for cycle in cycles)
    index = pd.date_range("2018-01-07", periods=size, freq=frequency)
    return pd.Series(pattern + np.random.default_rng(3).normal(size=size), index)


def test_an_adopted_model_scores_as_it_did_in_the_ranking():
    analysis = of_example("seatbelts", transform="log", D=1, searched=(1, 1, 1), criterion="bic")
    best = searching.search(analysis).candidates[0]
    adopted = changed(analysis, model=best.model)
    assert adopted.model.preparation == analysis.model.preparation
    assert results.fit(adopted).bic == pytest.approx(best.bic, abs=0.01)


@pytest.mark.parametrize(
    ("size", "frequency", "cycles"), [(210, "W", (52.18,)), (800, "D", (7, 365.25)), (700, "h", (24, 168))]
)
def test_the_recommended_path_recovers_long_and_several_seasons(size, frequency, cycles):
    whole = waves(size + 30, frequency, *cycles)
    analysis = of_series(whole.iloc[:size], horizon=30)
    steps = evidence.recommendation(analysis.data, analysis.model).model
    followed = changed(analysis, model=evidence.suggestions(analysis.data, steps)[0].model)
    assert followed.model.fourier[-1].period == cycles[-1]
    assert followed.model.period == analysis.model.period
    errors = results.forecast(followed)["forecast"].to_numpy() - whole.iloc[size:]
    assert np.sqrt(np.mean(errors**2)) < 1.5  # the noise alone gives 1, and a missed cycle about 7


def test_a_weekly_search_and_automatic_forecast_keep_the_period_and_use_no_lag_of_52():
    automatic = automatic_analysis(of_series(waves(210, "W", 52.18), searched=(1, 1, 2)))
    models = [automatic.model, *(one.model for one in searching.search(automatic).candidates)]
    assert {(model.period, model.seasonal, bool(model.fourier)) for model in models} == {(52, (0, 0, 0), True)}


def test_harmonics_are_set_one_cycle_at_a_time():
    model = Model((0, 0, 0), fourier=(Fourier(24, 2), Fourier(168, 3)))
    assert fourier.with_term(model, 24, 0) == (Fourier(168, 3),)
    assert fourier.with_term(model, 12, 1) == (Fourier(12, 1), *model.fourier)


def test_the_nile_shift_is_the_difference_of_two_means_and_keeps_its_date():
    plain = of_example("nile")
    found, y = events.outliers(plain.data, plain.model), results.series(plain.data)
    assert events.finding(found) == "Found a level shift at 1899."
    accepted = events.with_events(plain, found.events, detected=True)
    shift = y["1899":].mean() - y[:"1898"].mean()
    assert events.effect(results.fit(accepted), found.events[0]).startswith(f"Size {shift:.0f},")
    later = changed(accepted, options=replace(plain.data.options, start="1881"))
    assert later.detected == later.model.events == (Event("step", 18),)
    assert changed(later, events=()).detected == ()


def test_a_step_that_repeats_a_regressor_is_refused_by_name():
    with pytest.raises(InputError, match="law"):
        events.with_events(of_example("seatbelts"), (Event("step", 169),), detected=False)


def test_a_time_between_two_observations_belongs_to_the_earlier():
    hours = pd.date_range("2024-03-01", periods=48, freq="h", tz="Europe/London")
    assert events.position_at(hours, pd.Timestamp("2024-03-02 05:30")) == 29


def test_pinned_models_are_ranked_by_aicc_only_under_one_preparation():
    airline = Model(**AIRLINE, period=12)
    others = replace(airline, order=(1, 1, 0)), replace(airline, transform=None), replace(airline, order=(0, 0, 1))
    pinned = pins.pins(of_example("air_passengers", pinned=(airline, *others), origins=2))
    leads = pins.table(pinned).set_index("").loc["AICc above the best"].tolist()
    # R's arima gives the first two log-likelihoods of 244.70 and 243.74.
    assert leads == ["0.00 (among A, B)", "1.91 (among A, B)", "Not comparable", "Not comparable"]
    assert "lowest AICc" not in pins.conclusion(pinned)
    assert pins.conclusion(pinned[:2]).startswith("Model A has the lowest AICc.")


def test_pins_do_not_follow_to_another_series():
    pinned = of_example("nile", pinned=(Model((1, 0, 0)),))
    assert changed(pinned, data=of_example("lynx").data).pinned == ()
