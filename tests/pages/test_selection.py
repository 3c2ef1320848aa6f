import numpy as np
import pandas as pd
import pytest
import streamlit as st

from engine import Event, Fourier
from tests.pages.driving import analysis, charts, choose, go, opened, press, ran, unfold, upload, words


def names(chart):
    return [trace.get("name") for trace in chart["data"]]


def test_a_combination_offers_sample_paths_as_a_single_model_does():
    app = go(press(opened("data", "lake_huron", paths=5), "forecast_automatically"), "forecast")
    assert names(charts(app)[0]).count("Sample paths") == 5
    assert names(charts(choose(app, "automatic", "single"))[0]).count("Sample paths") == 5


def test_the_search_warns_of_a_poor_preparation_and_mends_it():
    app = unfold(opened("identify", searched=(1, 1, 1)), "panel_orders")
    assert "the Transform step recommends others" in words(app)
    unfold(press(app, "prepare"), "panel_orders")
    assert "recommends others" not in words(app)
    assert "ARIMA(0,1,1)(0,1,1)[12] has the lowest AICc" in words(app)


def test_a_pinned_model_can_be_used_again():
    app = press(unfold(opened("estimate", "lake_huron", p=2, origins=2), "panel_pinned"), "pin")
    unfold(choose(app, "d", 1), "panel_pinned")
    assert analysis(press(app, "use_A")).model.order == (2, 0, 0)


def test_an_event_that_stops_the_fit_can_be_removed_on_the_estimate_page():
    app = opened("estimate", "nile", events=(Event("step", 0),))
    assert "could not be fitted" in words(app)
    assert "could not be fitted" not in words(press(app, "remove_step_0"))


def test_fourier_terms_can_be_added_for_any_cycle_and_removed():
    app = choose(unfold(opened("transform", "lynx"), "panel_terms"), "new_cycle", 9.6)
    assert analysis(app).model.fourier == (Fourier(9.6, 1),)
    assert analysis(choose(unfold(app, "panel_terms"), "harmonics_0", 0)).model.fourier == ()


def test_an_undated_series_takes_an_event_by_its_number():
    values = pd.Series(np.random.default_rng(0).normal(size=60), name="y")
    app = unfold(go(upload(opened("data"), "y.csv", values.to_csv(index=False).encode()), "diagnose"), "panel_outliers")
    ran(app.number_input[0].set_value(31))
    assert analysis(press(unfold(app, "panel_outliers"), "add_event")).model.events == (Event("step", 30),)


def test_a_long_daily_series_takes_an_event_from_a_calendar():
    values = pd.Series(np.random.default_rng(0).normal(size=1600), pd.date_range("2020", periods=1600), name="y")
    app = unfold(go(upload(opened("data"), "y.csv", values.to_csv().encode()), "diagnose"), "panel_outliers")
    ran(app.date_input[0].set_value("2020-02-01"))
    assert analysis(press(unfold(app, "panel_outliers"), "add_event")).model.events == (Event("step", 31),)


@pytest.mark.parametrize("values", [[5.0] * 20, [1.0, 3.0, 2.0]], ids=["constant", "three values"])
def test_an_awkward_series_gets_a_forecast_with_a_note_and_no_panel_fails(values):
    app = upload(opened("data"), "y.csv", pd.Series(values, name="y").to_csv(index=False).encode())
    go(press(app, "forecast_automatically"), "forecast")
    assert "The forecast for" in words(app)
    assert app.warning
    unfold(app)
    unfold(go(app, "estimate"), "panel_orders")
    unfold(go(app, "diagnose"), "panel_outliers")


def test_an_automatic_forecast_keeps_the_visitors_events():
    shift = (Event("step", 28),)
    app = go(press(opened("data", "nile", events=shift), "forecast_automatically"), "forecast")
    assert (analysis(app).model.events, analysis(app).pinned, analysis(app).combined) == (shift, (), True)


def test_a_level_shift_that_is_allowed_for_needs_no_difference():
    assert "Recommended: one ordinary difference" in words(opened("transform", "nile"))
    assert "No ordinary difference" in words(opened("transform", "nile", events=(Event("step", 28),)))


def test_a_series_that_wanders_only_with_its_regressor_needs_no_difference():
    noise = np.random.default_rng(0).normal(size=(2, 200))
    table = pd.DataFrame({"value": 3 * noise[0].cumsum() + noise[1], "price": noise[0].cumsum()})
    app = upload(opened("data"), "y.csv", table.to_csv(index=False).encode())
    assert "Take one difference" in words(go(app, "transform"))
    choose(go(app, "data"), "regressors", ["price"])
    assert "No ordinary difference" in words(go(app, "transform"))


@pytest.mark.parametrize(
    ("page", "panel", "result"), [("estimate", "comparison", "in brackets"), ("diagnose", "outliers", "level shift at")]
)
def test_long_work_offers_stop_and_stays_stopped_until_it_is_started_again(monkeypatch, page, panel, result):
    """A scripted page cannot be clicked while it runs, so Stop is pressed as soon as it is drawn."""
    app, button = opened(page, "nile", p=1), st.button

    def pressing_stop(label, *arguments, **settings):
        if label == "Stop":
            settings["on_click"]()
            st.rerun()
        return button(label, *arguments, **settings)

    monkeypatch.setattr("workbench.server.cache.cached._idle_seconds", -1)  # a cached result would need no bar
    with monkeypatch.context() as patched:
        patched.setattr(st, "button", pressing_stop)
        unfold(app, f"panel_{panel}")
    assert "Stopped" in words(unfold(app, f"panel_{panel}"))
    assert result not in words(app)
    app.session_state[f"panel_{panel}"] = True
    assert result in words(press(app, f"resume_{panel}"))
