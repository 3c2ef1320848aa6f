"""Following the recommended buttons."""

import re

import numpy as np
import pandas as pd
import pytest

from engine import Model
from tests.pages.driving import analysis, go, opened, press, upload, words
from tests.series import example
from workbench import results
from workbench.examples import EXAMPLES
from workbench.state.analysis import example_dataset
from workbench.state.changes import analysis_of, changed

STEPS = ("data", "transform", "identify", "estimate", "diagnose", "forecast")
# The number of steps, their frequency and the cycles in them.
KINDS = {
    "short": (14, "QS", [4]),
    "gappy": (120, "MS", [12]),
    "closed at night": (24 * 21, "h", [24]),
    "daily": (1100, "D", [7, 365.25]),
    "hourly": (24 * 50, "h", [24, 168]),
    "long": (12_000, "D", [7, 365.25]),
}
QUICK = ("short", "gappy", "closed at night")


def simulated(kind, seed):
    n, frequency, cycles = KINDS[kind]
    rng = np.random.default_rng(seed)
    season = sum(rng.uniform(5, 15) * np.sin(2 * np.pi * (np.arange(n) / cycle + rng.random())) for cycle in cycles)
    values = 200 + season + rng.normal(0, 0.2, n).cumsum() + rng.normal(0, 2, n)
    y = pd.Series(values, pd.date_range("1990-01-01", periods=n, freq=frequency, name="date"), name="value")
    if kind == "closed at night":
        return y.between_time("09:00", "17:00")
    return y[rng.random(n) > 0.15] if kind == "gappy" else y


def step(app):
    return STEPS[int(re.search(r"Step (\d)", words(app))[1]) - 1]


def followed(app):
    """The steps on which the button was pressed, on the way to a forecast."""
    pressed = []
    while (here := step(app)) != "forecast":
        pressed.append(here)
        assert len(pressed) <= 12, pressed
        press(app.switch_page(f"pages/{here}.py"))
    return pressed


@pytest.mark.parametrize(
    ("kind", "seed"),
    [
        pytest.param(kind, seed, marks=[] if kind in QUICK and not seed else [pytest.mark.slow])
        for kind in KINDS
        for seed in range(2)
    ],
)
def test_the_recommended_buttons_reach_a_forecast_near_what_followed(kind, seed):
    y = simulated(kind, seed)
    app = upload(opened("data"), "series.csv", y[:-2].to_csv().encode())
    assert followed(app).count("diagnose") <= 3
    ahead = results.forecast(analysis(app))["forecast"]
    assert ahead[y.index[-2]] == pytest.approx(y.iloc[-2], abs=25 if kind == "short" else 10)


def test_identify_sends_a_series_that_is_not_stationary_back_but_lets_the_visitor_insist():
    assert step(press(opened("identify"))) == "transform"
    assert step(press(opened("identify"), "to_estimate")) == "estimate"


def test_diagnose_leads_on_after_two_rounds_of_remedies():
    rng = np.random.default_rng(0)
    values = np.convolve(rng.normal(size=1500), rng.normal(size=60), "valid")  # no small model describes this
    app = upload(opened("data"), "series.csv", pd.Series(values, name="value").to_csv(index=False).encode())
    press(press(go(app, "diagnose")))
    assert results.diagnosis(analysis(app)).verdict.next_model
    assert "2 rounds of remedies" in words(app)
    assert step(press(app)) == "forecast"


def test_the_reasons_change_once_the_advice_is_taken():
    app = opened("transform")
    assert "Take the log" in words(app)
    assert "The log is taken" in words(press(app))
    assert "Take the log" not in words(app)


def test_forecast_offers_the_automatic_one_until_a_model_is_chosen():
    app = opened("forecast", "lynx")
    assert "No model has been chosen yet" in words(app)
    assert analysis(press(app)).combined
    assert "The forecast for" in words(press(opened("forecast", "lynx"), "mean_alone"))


def test_lake_huron_is_shown_both_ways():
    app = opened("transform", "lake_huron")
    assert "cannot tell a unit root from a trend" in words(app)
    press(go(press(app, "detrend"), "identify"))
    assert analysis(app).model == Model((2, 0, 0), trend=1)


def test_an_examples_note_leads_to_its_model():
    assert analysis(press(opened("data", "nile"), "example_model")).model == EXAMPLES["nile"].model


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_examples_model_fits_and_keeps_its_period(name):
    start = analysis_of(example_dataset(name))
    assert EXAMPLES[name].model.period == start.model.period
    assert np.isfinite(results.fit(changed(start, model=EXAMPLES[name].model)).loglik)


def test_an_omitted_regressor_is_named_and_can_be_put_back():
    y = example("air_passengers")
    table = pd.DataFrame({"passengers": y, "december": (y.index.month == 12).astype(int)})
    app = upload(opened("data"), "series.csv", table.to_csv().encode())
    app.session_state["analysis"] = changed(analysis(app), column="passengers", regressors=("december",))
    press(go(app, "transform"))
    assert analysis(app).model.omitted == ("december",)
    assert "leaves out 'december'" in words(app)
    assert analysis(press(app, "restore")).model.omitted == ()
