"""The Forecast page where the model, or the best of a combination, is not good enough."""

import io

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

from tests.pages.driving import analysis, go, opened, press, unfold, upload, words
from tests.series import example
from tests.workbench.analyses import of_example
from workbench import results
from workbench.exports.files import EXPORTS
from workbench.exports.python_script import python_script
from workbench.results import backtesting, chosen_baseline
from workbench.state.analysis import Baseline
from workbench.state.changes import changed


def test_a_baseline_that_wins_can_be_chosen_and_left_again():
    app = unfold(opened("forecast", "uk_gas", d=1, horizon=4, origins=2), "panel_backtest")
    assert "A baseline wins" in words(app)
    assert analysis(press(unfold(app, "panel_backtest"), "use_baseline")).baseline.period == 4
    assert "This is a baseline's forecast" in words(app)
    assert analysis(press(app, "drop_baseline")).baseline is None


def test_the_downloads_hold_the_chosen_baseline_until_the_model_changes():
    chosen = of_example("uk_gas", d=1, horizon=4, baseline=Baseline("seasonal-naive", 4))
    last_year, script = example("uk_gas").iloc[-4:], {}
    assert_allclose(pd.read_csv(io.BytesIO(EXPORTS["forecast"].build(chosen)))["forecast"], last_year)
    exec(python_script(chosen), script)
    assert_allclose(script["forecast"]["forecast"], last_year)
    assert changed(chosen, horizon=8).baseline == chosen.baseline
    assert changed(chosen, q=1).baseline is None


def test_the_baseline_on_offer_is_the_one_that_was_tested():
    """The model has no period, so the backtest takes the calendar's."""
    whole = of_example("uk_gas", d=1, period=1, horizon=4, origins=1)
    found = backtesting.backtest(whole)
    winner = chosen_baseline.winner(found)
    earlier = changed(changed(whole, options=type(whole.data.options)(end="1985")), baseline=winner)
    tested = found.forecasts[found.forecasts["method"] == found.summary["mae"].idxmin()]
    assert_allclose(results.forecast(earlier)["forecast"], tested["forecast"])


def test_a_combination_warns_where_its_best_model_leaves_a_pattern():
    noise = np.random.default_rng(0).normal(size=209)
    y = pd.Series(noise[9:] + 0.9 * noise[:-9], name="y")
    app = go(
        press(upload(opened("data"), "y.csv", y.to_csv(index=False).encode()), "forecast_automatically"), "forecast"
    )
    assert analysis(app).combined
    assert "leaves a pattern in its residuals" in words(app)
