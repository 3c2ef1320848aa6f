"""Step 6: look ahead."""

import streamlit as st

from engine.forecasting.shape import why_flat
from workbench import results
from workbench.charts import forecasts
from workbench.results import calendar, chosen_baseline, evidence
from workbench.results.automatic import origin
from workbench.text import describing
from workbench.ui import page, show
from workbench.ui.panels.forecast import (
    automatic,
    backtest,
    baseline,
    downloads,
    forecasting,
    gaps,
    interval_options,
    scenarios,
    updating,
)
from workbench.ui.panels.shared import teaching
from workbench.ui.panels.transform import preparation

analysis = page.begin("forecast", "What comes next?")
if not analysis.automatic and evidence.lacks_a_model(analysis.data, analysis.model):
    automatic.offer(analysis)
    st.stop()

data, fit = analysis.data, None if analysis.combined or analysis.baseline else page.fitted(analysis)
with st.container():
    updating.review(analysis)
answer = st.container()
card, main = page.workspace()
with card:
    if analysis.baseline:
        baseline.way_back(analysis)
    elif analysis.automatic:
        automatic.switch(analysis)
    forecasting.choices(analysis)
    whole = st.toggle("Show all the history", key="whole", persist_state="session")
    if not analysis.baseline:
        interval_options.choices(analysis)

with answer:
    with show.spinner("Forecasting"):
        forecast, named = results.forecast(analysis), calendar.ahead(analysis)
    headline, detail = describing.forecast_summary(analysis, forecast)
    if analysis.baseline:
        detail = chosen_baseline.origin(analysis, analysis.baseline)
    elif analysis.automatic:
        detail = origin(analysis)
    with page.answer(headline, detail):
        downloads.buttons(analysis)

with main:
    if analysis.automatic and not analysis.baseline:
        automatic.cautions(analysis)
    forecasting.caution(analysis)
    y, title = results.series(data), f"{describing.title(data)}: forecast"
    drawn = {"paths": interval_options.paths(analysis), "left_out": results.left_out_values(data)}
    show.chart(forecasts.fan(y, forecast, title, describing.units(data), whole=whole, named=named, **drawn))
    scenarios.assumptions(analysis)
    show.notes(describing.left_out(data))
    with show.one_tip_in_sight():
        show.tip(calendar.unmodelled_note(analysis))
        if fit and not fit.model.arma_count and not fit.model.constant:
            preparation.other_reading(data, fit.model.preparation)
        show.tip(why_flat(fit, forecast) if fit else None)

if data.regressors:
    show.lazy_expander(
        "Future values of the regressors, and scenarios", "edit", forecasting.future_regressors, analysis, opened=True
    )
if analysis.automatic and not analysis.baseline:
    show.lazy_expander("Why this forecast: the reasons and the weights", "psychology", automatic.account, analysis)
show.lazy_tabs(
    "The forecast as a table" if analysis.baseline else "The forecast as a table, and its total",
    "table",
    show.tab("Step by step", forecasting.table, forecast, named),
    None if analysis.baseline else show.tab("The total over the horizon", interval_options.total, analysis),
)
show.lazy_tabs(
    "Backtest and baselines: how well would it have forecast the past?",
    "history",
    show.tab("Backtest (cross-validation)", backtest.backtest, analysis),
    show.tab("Beside naive and Holt-Winters forecasts", forecasting.baselines, analysis),
)
updating.panel(analysis)
gaps.panel(analysis)
teaching.how_this_works("forecast")
