import numpy as np
import pytest
from plotly.graph_objects import Figure

from engine import Model
from tests.pages.driving import analysis, charts, choose, every_tab, go, opened, panels, press, unfold, words
from workbench import results
from workbench.charts.series import MAX_TITLE
from workbench.examples import EXAMPLES
from workbench.ui.navigation import STEPS

AIRLINE = Model((0, 1, 1), (0, 1, 1), 12, "log")


def follow_recommendations(app):
    for _ in range(10):
        if not any(button.key == "recommended" for button in app.button):
            break
        app = press(app)
    assert app.title[0].value == "What comes next?"
    return app


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_recommended_buttons_end_in_a_sensible_forecast(name):
    done = analysis(follow_recommendations(opened("data", name)))
    y, forecast = results.series(done.data), results.forecast(done)
    assert results.is_adequate(done)
    assert forecast["forecast"].between(y.min() - np.ptp(y.dropna()) / 2, y.max() + np.ptp(y.dropna()) / 2).all()
    if name == "air_passengers":
        assert done.model == AIRLINE


@pytest.mark.parametrize("page", [step.name for step in STEPS])
def test_every_panel_draws_valid_charts_with_titles_that_fit_a_phone(page):
    for app in every_tab(opened(page, "seatbelts", transform="log", p=1, q=1, D=1, Q=1)):
        assert not app.error
        assert charts(app)
        for chart in charts(app):
            layout = Figure(chart).layout  # which checks what the canvas leaves unchecked
            assert layout.annotations[0].text
            assert layout.xaxis.title.text
            for title in layout.annotations:
                left, right = layout[title.xref.split()[0].replace("x", "xaxis")].domain
                assert len(title.text) - len("<b></b>") <= MAX_TITLE * (right - left), title.text


@pytest.mark.parametrize("page", [step.name for step in STEPS])
def test_a_page_has_at_most_six_closed_panels(page):
    app = opened(page, "seatbelts", transform="log", p=1, D=1, Q=1)
    assert 3 <= sum(fold.key in panels(app) and not fold.proto.expanded for fold in app.expander) <= 6


def test_only_the_tab_in_sight_is_computed(monkeypatch):
    calls, comparison = [], results.comparison
    monkeypatch.setattr(results, "comparison", lambda *arguments: calls.append(1) or comparison(*arguments))
    app = opened("estimate", model=AIRLINE)
    assert "Burg cannot" not in words(app)
    assert "Burg cannot" in words(unfold(app, "panel_suitability"))
    assert not calls
    unfold(app, "panel_comparison")
    assert calls


def test_a_second_tip_is_folded_under_the_first():
    app = opened("forecast", "lake_huron", d=1)
    (more,) = (fold for fold in [*app.expander, *app.status] if fold.label == "More advice")
    assert len(app.info) == 2
    assert len(more.info) == 1


def test_lake_huron_less_its_trend_gives_the_textbook_estimates_by_three_methods():
    app = choose(opened("transform", "lake_huron"), "trend", "Linear")
    assert "Removing a linear trend will do" in words(app)
    app = unfold(press(press(app)), "panel_comparison")
    assert "ar1 1.005 0.098" in words(app)
    assert "from 580.18 at 1875 to 577.83 at 1972, by -0.0242 a step" in words(app)  # R's lm
    assert "Maximum likelihood 1.005 (0.098) -0.292 (0.100) 0.020 (0.235) 0.4571 -101.25" in words(app)
    assert "Yule-Walker 0.971" in words(app)  # R's ar.yw
    assert "Burg 0.997" in words(app)  # R's ar.burg


def test_choices_survive_a_tour_and_an_earlier_change_reaches_the_forecast():
    app = choose(opened("forecast", model=AIRLINE), "horizon", 12)
    assert "December 1961 is 477" in words(app)  # R: 477.24
    app = go(choose(go(app, "transform"), "scale", "none"), "forecast")
    assert app.number_input(key="horizon").value == 12
    assert "December 1961 is 465" in words(app)  # R: 464.75


def test_a_refused_choice_is_explained_and_undone():
    app = choose(opened("transform", "sunspots", d=1), "scale", "log")
    assert "A log needs positive values, but sunspots is 0 at 1711" in words(app)
    assert app.get_by_key("scale").value == "none"
    assert analysis(app).model == Model((0, 1, 0))


def test_a_method_that_does_not_suit_says_why_and_offers_one_that_does():
    app = choose(opened("estimate", model=AIRLINE), "method", "Burg")
    assert "Burg cannot estimate seasonal" in words(app)
    later = go(app, "forecast")
    assert "The Estimate step needs your attention first" in words(later)
    assert "ma1 -0.402" in words(press(press(later)))


def test_zeros_and_starting_values_reach_the_fit():
    app = opened("estimate", "sunspots", p=9)
    app = choose(choose(app, "zeros", [f"ar{lag}" for lag in range(3, 9)]), "start", "Burg")
    assert list(results.fit(analysis(app)).coefficients.index) == ["ar1", "ar2", "ar9", "mean"]
    assert analysis(app).start == "burg"
    assert "Held at zero: ar3" in words(app)


def test_the_mean_forecast_is_the_log_normal_one():
    app = opened("forecast", model=AIRLINE)
    median = results.forecast(analysis(app))
    mean = results.forecast(analysis(choose(app, "point", "mean")))["forecast"]
    assert np.allclose(mean, median["forecast"] * np.exp(median["std_error"] ** 2 / 2))


def test_the_running_total_ends_at_the_sum_of_the_forecasts():
    app = unfold(opened("forecast", "lake_huron", p=2), "panel_total")
    app.toggle(key="running").set_value(True)
    running = unfold(app, "panel_total").dataframe[0].value
    assert running["Forecast"].iloc[-1] == pytest.approx(results.forecast(analysis(app))["forecast"].sum())


def test_a_flat_forecast_is_explained():
    assert "The forecast is flat because" in words(opened("forecast", "nile", d=1, q=1))


def test_too_many_differences_are_warned_of():
    assert opened("transform", "nile", d=2).warning
    assert not opened("transform", "internet_usage", d=1).warning


def test_a_forecast_with_no_model_chosen_points_to_the_first_step():
    assert press(opened("forecast"), "to_transform").title[0].value == "What makes the series stationary?"


def test_an_unforeseen_fault_is_logged_and_the_visitor_gets_a_message(monkeypatch, caplog):
    app = opened("estimate", model=AIRLINE)
    monkeypatch.setattr(results, "fit", lambda _: 1 / 0)
    app.run()
    assert not app.exception
    assert "Your data and choices are safe" in words(app)
    assert "ZeroDivisionError" in caplog.text


def test_lake_hurons_random_walk_offers_the_textbooks_trend_in_one_press():
    for app in (opened("transform", "lake_huron"), follow_recommendations(opened("data", "lake_huron"))):
        assert "stationary about a straight line" in words(app)
        assert analysis(follow_recommendations(press(app, "detrend"))).model == Model((2, 0, 0), trend=1)
    assert "straight line" not in words(opened("transform", "internet_usage"))
