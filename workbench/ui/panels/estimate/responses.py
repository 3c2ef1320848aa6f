"""What the inputs and the events do to the series."""

import streamlit as st

from workbench import results
from workbench.charts.inputs import counterfactual, response
from workbench.results import events, inputs
from workbench.state.analysis import Analysis
from workbench.text import describing
from workbench.text.formatting import capitalised
from workbench.ui import show
from workbench.ui.panels.shared import teaching


def of_inputs(analysis: Analysis) -> None:
    """Nothing, unless the model has a transfer function."""
    if not (names := inputs.with_responses(analysis)):
        return
    name = st.selectbox("The response to", names, key="response_input", width=260) if names[1:] else names[0]
    found = inputs.response(analysis, name)
    show.tip(found.summary)
    show.chart(response(found, describing.modelling_units(analysis.data, analysis.model)))


def of_events(analysis: Analysis) -> None:
    """Nothing, unless the visitor has named an event."""
    if inputs.known_events(analysis):
        show.lazy_expander("Interventions: what the events changed", "alt_route", interventions, analysis, opened=True)


def interventions(analysis: Analysis) -> None:
    known, index = inputs.known_events(analysis), results.series(analysis.data).index
    options = {"All the known events": known} | {capitalised(events.label(one, index)): (one,) for one in known}
    chosen = options[st.selectbox("Without", list(options), key="without_event", width=360)] if known[1:] else known
    found = inputs.event_effect(analysis, chosen)
    show.text(found.summary)
    show.chart(counterfactual(found, describing.units(analysis.data)))
    teaching.explanation("intervention")
