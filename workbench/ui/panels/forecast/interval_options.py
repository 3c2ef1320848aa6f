"""The Forecast page's kinds of prediction interval, its sample paths and its total."""

import pandas as pd
import streamlit as st

from engine.forecasting.forecast import UNCERTAINTIES
from engine.forecasting.garch import MIN_RESIDUALS
from workbench import results
from workbench.state.analysis import Analysis
from workbench.state.changes import MAX_DRAWN_PATHS
from workbench.text import totals
from workbench.ui import controls, show
from workbench.ui.panels.forecast import forecasting

_MEANINGS = {
    "plug-in": "They take the estimates as true, so they run narrow on a short series.",
    "parameters": "They allow for error in the estimates, which matters most on a short series or with a trend.",
    "bootstrap": "They draw future shocks from the residuals, so they follow skewed or heavy tails.",
    "garch": "They start wider after a stormy spell and narrower after a calm one, by a GARCH model of the residuals.",
}


def choices(analysis: Analysis) -> None:
    with st.expander("Kind of prediction interval, and sample paths", type="compact", key="more"):
        if analysis.combined:
            show.caption(
                "The combination's intervals allow for error in the estimates, for the models' disagreement and for "
                "their recent errors. Choose the single model for other kinds."
            )
        else:
            kinds = dict(UNCERTAINTIES)
            if results.fit(analysis).n_used < MIN_RESIDUALS and analysis.uncertainty != "garch":
                del kinds["garch"]
            controls.select("Kind of prediction interval", "uncertainty", analysis.uncertainty, kinds)
            show.caption(_MEANINGS[analysis.uncertainty])
        meaning = "Simulated futures. They show how the series may really move, which the smooth forecast does not."
        controls.integer_input("Sample paths", "paths", analysis.paths, 0, MAX_DRAWN_PATHS, help=meaning)


def paths(analysis: Analysis) -> pd.DataFrame | None:
    return results.paths(analysis) if analysis.paths and not analysis.baseline else None


def total(analysis: Analysis) -> None:
    running = results.total(analysis)
    show.text(totals.sentence(analysis))
    show.caption(
        "Prediction intervals cannot be added up, because the errors of different steps partly cancel. "
        "These are the total's own. "
        "A total suits amounts, such as sales or rainfall, and not levels, such as prices."
    )
    if st.toggle("The running total, step by step", key="running"):
        forecasting.table(running.drop(columns="std_error"))
