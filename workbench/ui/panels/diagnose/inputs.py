"""The residuals' cross-correlation with each prewhitened input."""

import streamlit as st

from workbench.charts.inputs import cross_correlation
from workbench.results import inputs
from workbench.state.analysis import Analysis
from workbench.ui import session, show


def panel(analysis: Analysis) -> None:
    """Nothing, unless an input has a correlogram."""
    if analysis.data.regressors and inputs.checkable(analysis):
        title = "Is any of an input's effect left? Residual cross-correlation"
        show.lazy_expander(title, "moving", input_check, analysis, opened=bool(analysis.model.transfers))


def input_check(analysis: Analysis) -> None:
    names = inputs.checkable(analysis)
    name = st.selectbox("Input", names, key="checked_input", width=260) if names[1:] else names[0]
    with show.spinner("Cross-correlating"):
        found = inputs.check(analysis, name)
    if not found.test.rejects:
        show.text(found.finding)
    else:
        with show.callout(show.notes, [found.finding]):
            if found.next_model:
                choices = {"model": found.next_model, "method": "ml"}
                st.button("Try that", key="mend_transfer", on_click=session.change, kwargs=choices)
    show.notes(filter(None, [found.correlation.feedback]))
    show.chart(cross_correlation(found.correlation, "Residuals' CCF"))
    show.caption("A spike on the right is an effect that the model lacks. One on the left is feedback to the input.")
