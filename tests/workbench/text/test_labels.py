"""Numbers that might seem to disagree say why, labels name what is shown, and claims have evidence."""

import base64

import numpy as np
import pytest

import engine
from tests.pages.driving import analysis, charts, opened, press, unfold, words
from tests.series import example
from tests.workbench.analyses import AIRLINE, of_example
from workbench import results
from workbench.charts import canvas, estimates, models
from workbench.exports.report import report
from workbench.results import batches, pins
from workbench.state.analysis import example_dataset
from workbench.state.changes import changed
from workbench.text import describing, totals

LYNX = {"order": (2, 0, 0), "transform": "log"}


def test_a_total_that_is_not_the_sum_of_the_forecasts_says_why():
    medians = of_example("lynx", horizon=12, **LYNX)
    added = results.forecast(medians)["forecast"].sum()
    assert f"The 12 forecasts add up to {added:,.0f} instead, because each is a median" in totals.sentence(medians)
    for adds_up in (changed(medians, point="mean"), changed(medians, transform=None)):
        assert "add up" not in totals.sentence(adds_up)


def test_a_standard_error_names_its_scale():
    app = unfold(opened("forecast", "lynx", **LYNX), "panel_table")
    assert app.dataframe[0].value.columns[-1] == "Std. error (log scale)"
    assert "Each forecast is a median" in words(app)
    assert describing.std_error_heading(changed(analysis(app), automatic="combined")) == "Std. error (data's units)"
    assert "for the series on the log scale" in words(opened("estimate", "lynx", **LYNX))


def test_the_report_says_which_series_each_kpss_test_is_of():
    assert example_dataset("seatbelts").regressors
    text = report(of_example("seatbelts", origins=1, **AIRLINE)).decode()
    assert "These tests are of the whole series after the log, one seasonal difference and one ordinary" in text
    assert "with those effects estimated before differencing, so its p-values can differ" in text
    assert "Each forecast is a median" in text


@pytest.mark.parametrize(("horizon", "steps"), [(1, [1]), (5, [1, 5])])
def test_a_batch_heads_its_forecasts_by_their_step(horizon, steps):
    batch = engine.forecast_many({"nile": example("nile")}, horizon, model=engine.Model((1, 0, 0)))
    row, forecast = batches.summary(batch).filter(like="Forecast").iloc[0], batch.forecasts["forecast"]
    assert row.to_dict() == {f"Forecast, step {k}": pytest.approx(forecast.iloc[k - 1], abs=0.01) for k in steps}


def test_the_roots_table_has_the_moduli_that_the_chart_draws():
    app = unfold(opened("estimate", "lake_huron", order=(1, 0, 0)), "panel_roots")
    phi = results.fit(analysis(app)).process.ar[0]
    assert f"{1 / phi:.3f} {phi:.3f}" in words(app)
    assert "outside the unit circle (their inverses inside)" in words(app)
    (drawn,) = (trace for chart in charts(app) for trace in chart["data"] if trace.get("name") == "1 / AR root")
    assert np.frombuffer(base64.b64decode(drawn["x"]["bdata"])) == pytest.approx([phi])


def test_the_weight_of_the_last_value_in_an_ar1_is_phi():
    _, past = models.weight_plots(0.7 ** np.arange(3), np.array([1, -0.7, 0]))
    assert dict(zip(past.traces[-1]["x"], past.traces[-1]["y"], strict=True)) == {1: 0.7, 2: 0}


def test_a_model_with_nothing_to_estimate_has_no_methods_to_compare_and_no_roots():
    app = unfold(opened("estimate", "nile", order=(0, 1, 0)), "panel_comparison", "panel_roots")
    assert "has none to estimate" in words(app)
    assert "no roots to check" in words(app)
    assert "Below the best" not in words(app)


@pytest.mark.parametrize(("rival", "is_close"), [((1, 0, 1), True), ((0, 0, 1), False)])
def test_a_slight_lead_among_pinned_models_is_called_slight(rival, is_close):
    pinned = of_example("lake_huron", origins=1, pinned=(engine.Model((2, 0, 0)), engine.Model(rival)))
    assert ("too close to tell" in pins.conclusion(pins.pins(pinned))) == is_close  # R's AICs: 215.3, 214.5, 255.3


def test_the_trail_names_no_model_until_one_is_chosen():
    app = opened("forecast")
    assert "ARIMA" not in app.caption[0].value
    assert "ARIMA" in press(app, "mean_alone").caption[0].value


def test_each_coefficient_of_a_comparison_has_its_own_labelled_chart():
    found = engine.compare_methods(example("lake_huron"), engine.Model((2, 0, 0)))
    drawn = estimates.each_by_method(found, "ml")
    assert [chart.layout.meta for chart in drawn] == ["ar1", "ar2", "mean"]
    assert all(chart.layout.yaxis.showticklabels is not False for chart in drawn)


def test_a_chart_leaves_room_for_the_toolbar_above_its_title():
    layout, toolbar = canvas.figure(canvas.Plot("Title", "x", "y", [])).layout, 28
    title = layout.annotations[0]
    assert layout.margin.t - title.yshift - 1.4 * title.font.size >= toolbar


def test_a_changing_variance_withdraws_the_advice_to_difference():
    random, time = np.random.default_rng(1), np.arange(2000)
    shocks, drift = random.normal(size=2000), (time - 1000) / 7000
    steady, stormy = shocks + drift, shocks * np.where(time // 100 % 2, 1.6, 0.5) + drift
    advice = [
        " ".join(engine.diagnose(engine.fit(y, engine.Model((0, 0, 0)))).verdict.advice) for y in (steady, stormy)
    ]
    assert "difference once more" in advice[0]
    assert "variance changes" in advice[1]
    assert "no reason for another difference" in advice[1]
    assert "difference once more" not in advice[1]


def test_plots_side_by_side_do_not_repeat_an_axis_title():
    layout = models.weights(np.ones(3), np.ones(3)).layout
    assert (layout.yaxis.title.text, layout.yaxis2.title.text) == ("Weight", "")
