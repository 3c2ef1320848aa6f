"""The Forecast page's hold-out and rolling-origin backtest."""

from functools import partial

import streamlit as st

from engine import limits
from workbench import results
from workbench.charts import backtests
from workbench.results import backtesting
from workbench.state.analysis import Analysis
from workbench.text import describing
from workbench.text.formatting import count
from workbench.ui import controls, session, show, waiting
from workbench.ui.panels.forecast import baseline

_MAX_STEPS = 200


def backtest(analysis: Analysis) -> None:
    _settings(analysis)
    found = waiting.stoppable("Forecasting the past", "backtest", analysis, partial(backtesting.backtest, analysis))
    if found is None:
        return
    units, steps = describing.units(analysis.data), count(analysis.horizon, "step")
    is_flattered = analysis.data.regressors and analysis.backtest_inputs == "known"
    caveat = " The model knew the regressors' future, which flatters it unless you will know it too."
    show.text(found.verdict + (caveat if is_flattered else ""))
    baseline.offer(analysis, found)
    show.table(backtesting.measures(found))
    if found.origins == 1:
        show.chart(backtests.holdout(results.series(analysis.data), found, units))
    else:
        show.chart(backtests.by_horizon(found, units))
    redone = "The whole automatic choice was made again" if analysis.combined else "The model was fitted again"
    where = "the origin" if found.origins == 1 else f"each of {found.origins} origins"
    show.caption(" ".join([f"{redone} at {where}, on earlier values alone, to forecast {steps}.", *found.notes]))
    if found.origins > 1 and st.toggle("The model's measures at each step ahead", key="by_step"):
        show.table(backtesting.measures_by_step(found).head(_MAX_STEPS))


def _settings(analysis: Analysis) -> None:
    def choose(is_rolling: bool) -> None:
        session.change(origins=Analysis.origins if is_rolling else 1)

    with st.container(horizontal=True, gap="medium"):
        meaning = (
            "A hold-out forecasts the last stretch once. A rolling origin repeats that from several earlier dates."
        )
        options = {True: "Rolling origin", False: "Hold-out"}
        controls.segments("Test", "rolling", analysis.origins > 1, options, choose, help=meaning)
        if analysis.origins > 1:
            controls.integer_input("Origins", "origins", analysis.origins, 2, limits.MAX_ORIGINS, width=140)
        if analysis.data.regressors:
            meaning = "Known uses their true values. Held and Forecast use only what came before each origin."
            ways = {"known": "Known", "hold": "Held", "forecast": "Forecast"}
            controls.segments(
                "The regressors' future is", "backtest_inputs", analysis.backtest_inputs, ways, help=meaning
            )
