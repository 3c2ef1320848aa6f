"""The automatic forecast: its button on the Data page, and its account on the Forecast page."""

import streamlit as st

from workbench import results
from workbench.results import automatic, progress
from workbench.state.analysis import Analysis
from workbench.ui import controls, navigation, page, session, show, waiting


def button() -> bool:
    meaning = "Makes every choice in the six steps and opens the forecast. You can then inspect and change each."
    return st.button("Forecast automatically", key="forecast_automatically", icon=":material/bolt:", help=meaning)


def start(analysis: Analysis) -> None:
    with show.problems():
        with waiting.with_progress_bar("Trying and weighing models", "automatic"):
            progress.report(0, 1)  # the seasons and the calendar are chosen before the first report
            session.adopt(automatic.automatic_analysis(analysis))
        navigation.go("forecast")
        st.rerun()


def offer(analysis: Analysis) -> None:
    """In place of a forecast from a model that nobody chose."""
    detail = "The workbench can make every choice for you, or take you through them from the Transform step."
    with page.answer("No model has been chosen yet.", detail):
        asked = st.button("Forecast automatically", key="recommended", type="primary", icon=":material/bolt:")
        page.next_button("transform", "Choose step by step", primary=False)
    st.button("Use ARIMA(0,0,0) anyway", key="mean_alone", on_click=session.change, kwargs={"constant": True})
    if asked:
        start(analysis)


def switch(analysis: Analysis) -> None:
    meaning = (
        "A combination usually errs less, and its prediction intervals allow for not knowing which model is right. "
        "Changing the model or the data leaves only the single model."
    )
    options = {"combined": "Combination", "single": "Single model"}
    controls.segments("Forecast from the", "automatic", analysis.automatic, options, help=meaning, width="stretch")


def cautions(analysis: Analysis) -> None:
    show.notes(automatic.notes(analysis))
    if analysis.combined and (note := automatic.other_scale_note(analysis)):
        with show.callout(show.notes, [note]):
            is_asked = st.button("Show the leading model", key="leading_model")
        if is_asked:
            start(analysis)


def account(analysis: Analysis) -> None:
    with show.spinner("Weighing the models"):
        found = results.auto_forecast(analysis)
    show.bullets(found.reasons)
    show.table(automatic.candidates(analysis))
    show.caption(automatic.CANDIDATES_CAPTION)
    if not analysis.combined:
        show.caption(" ".join(["The weights are those of the combination, which is not shown now.", *found.notes]))
