"""Step 6: look ahead."""

import streamlit as st

from engine.forecasting.shape import why_flat
from workbench import describing, results
from workbench.charts import forecasts
from workbench.ui import page, show
from workbench.ui.panels import downloads, forecasting, teaching

analysis = page.begin("forecast", "What comes next?")
data, fit = analysis.data, page.fitted(analysis)
answer = st.container()
card, main = page.workspace()
with card:
    forecasting.choices(analysis)
    whole = st.toggle("Show all the history", key="whole", persist_state="session")

with answer:
    forecast = results.forecast(analysis)
    with page.answer(*describing.outlook(analysis, forecast)):
        downloads.buttons(analysis)

with main:
    forecasting.caution(analysis)
    show.chart(
        forecasts.fan(fit.y, forecast, f"{describing.title(data)}: forecast", describing.units(data), whole=whole)
    )
    show.tip(why_flat(fit, forecast))

if data.regressors:
    show.folded("Future values of the regressors", "edit", forecasting.future_regressors, analysis, opened=True)
show.folded("The forecast as a table", "table", forecasting.table, forecast)
show.folded("Beside naive and Holt-Winters forecasts", "compare_arrows", forecasting.baselines, analysis)
teaching.how_this_works("forecast")
