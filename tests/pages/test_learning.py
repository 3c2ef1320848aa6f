import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from tests.pages.driving import APP, charts, choose, go, opened, press, ran, unfold, words
from workbench.charts.learning import process_overview
from workbench.learning import simulations
from workbench.learning.explanations import EXPLANATIONS
from workbench.learning.presets import PLAYGROUND
from workbench.learning.settings import Playground
from workbench.ui.navigation import STEPS


def linked(page, **link):
    app = AppTest.from_file(APP, default_timeout=300).switch_page(f"pages/{page}.py")
    app.query_params.update(link)
    return ran(app)


def names(chart):
    return {trace.get("name") for trace in chart["data"]}


@pytest.mark.filterwarnings("error")
def test_presets_and_wild_models_are_all_drawn():
    random = np.random.default_rng(1)

    def terms(most):
        return tuple(random.choice([-25, -1, -0.5, 0, 0.99, 1, 2, 25], random.integers(most + 1)).tolist())

    wild = [Playground(terms(6), terms(6), terms(2), terms(2), 4, 2000, d=k % 3, D=k % 2) for k in range(30)]
    for settings in wild + [preset.settings for preset in PLAYGROUND.values()]:
        assert len(process_overview(simulations.realisation(settings)).layout.annotations) == 7


def test_a_new_term_starts_at_zero_and_keeps_the_others():
    app = choose(linked("playground", ar="0.5"), "playground_ar_order", 2)
    assert [slider.value for slider in app.slider] == [0.5, 0]
    app = ran(app.slider[1].set_value(0.6))
    assert "explodes" in words(app)


def test_mistyped_coefficients_are_refused_and_the_model_is_kept():
    app = choose(linked("playground", ar="0.5"), "playground_ar", "a half")
    assert "Type up to 6 numbers" in words(app)
    assert app.slider[0].value == 0.5


def test_a_race_that_cannot_be_run_keeps_its_controls():
    app = linked("lab", ar="1.1", reps="50")
    assert "This experiment cannot be run" in words(app)
    assert "Estimates" in names(charts(ran(app.slider[0].set_value(0.5)))[0])


def test_a_series_is_scored_once():
    app = press(choose(linked("practice", level="1", series="8"), "guess_p_1_8", 1))
    app = choose(press(press(app, "next")), "practice_series", 8)
    assert "Right: it is ARIMA(1,0,0)" in words(app)
    assert app.metric[0].value == "1 of 2"


def test_the_likelihood_surface_marks_every_method_and_the_ellipse():
    app = unfold(opened("estimate", "lake_huron", p=2, trend=1, method="burg"), "panel_surface")
    profile, surface = charts(app)[-2:]
    methods = {"Yule-Walker", "Least squares", "Modified covariance", "Burg", "Maximum likelihood"}
    assert methods | {"95% interval"} <= names(profile)
    assert methods | {"95% region", "95% ellipse"} <= names(surface)
    peak = next(trace for trace in surface["data"] if trace["name"] == "Maximum likelihood")
    assert peak["x"] + peak["y"] == pytest.approx([1.0047, -0.2919], abs=2e-4)  # as R prints them


def test_each_step_explains_itself_when_asked():
    app = opened("data", "lake_huron", p=2)
    for step in STEPS:
        assert EXPLANATIONS[step.name].mistake in words(unfold(go(app, step.name), "panel_explanation"))
