"""The inputs' future: what is assumed, which of them are forecast, and named scenarios."""

import streamlit as st

from workbench import results
from workbench.charts.inputs import scenarios
from workbench.results import inputs
from workbench.state.analysis import MAX_SCENARIO_NAME, MAX_SCENARIOS, Analysis
from workbench.text import describing
from workbench.ui import controls, session, show


def assumptions(analysis: Analysis) -> None:
    if stated := inputs.assumptions(analysis):
        show.caption(" ".join(stated))
        show.notes(inputs.cautions(analysis))


def own_models(analysis: Analysis) -> None:
    if not (names := inputs.stochastic(analysis.data)):
        return
    if analysis.combined:
        show.caption("To have an input forecast by its own model, switch to the single model.")
        return
    meaning = "Each gets an ARIMA model of its own, and the prediction intervals include that forecast's error."
    bound = controls.binding("forecast_inputs", [name for name in analysis.forecast_inputs if name in names])
    st.multiselect("Forecast by their own models", names, placeholder="None", help=meaning, width=420, **bound)


def comparison(analysis: Analysis) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        meaning = f"Keep up to {MAX_SCENARIOS} futures under names of your own, to see them on one chart."
        settings = {"max_chars": MAX_SCENARIO_NAME, "placeholder": "Such as High price", "help": meaning, "width": 260}
        st.text_input("Name these values as a scenario", key="scenario_name", **settings)  # type: ignore[call-overload]
        st.button("Keep", key="keep_scenario", on_click=_keep)
    if not analysis.scenarios:
        return
    data = analysis.data
    with show.spinner("Forecasting the scenarios"):
        show.chart(scenarios(results.series(data), inputs.scenario_forecasts(analysis), describing.units(data)))
    show.table(inputs.scenario_table(analysis))
    for position, (one, note) in enumerate(zip(analysis.scenarios, inputs.scenario_notes(analysis), strict=False)):
        others = tuple(other for other in analysis.scenarios if other != one)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Use", key=f"use_scenario_{position}", on_click=_use, args=(position,))
            st.button("Remove", key=f"drop_scenario_{position}", on_click=session.change, kwargs={"scenarios": others})
            with st.container():
                show.caption(note)


def _keep() -> None:
    with session.catching_input_errors():
        session.adopt(inputs.with_scenario(session.current(), st.session_state["scenario_name"]))
        st.session_state["scenario_name"] = ""


def _use(position: int) -> None:
    one = session.current().scenarios[position]
    st.session_state["editors"] = st.session_state.get("editors", 0) + 1  # the editor forgets its own edits
    session.change(future=one.future, forecast_inputs=one.forecast_inputs)
