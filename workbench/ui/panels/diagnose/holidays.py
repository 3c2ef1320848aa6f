"""The offer of a country's holidays, where the largest residuals fall on them."""

import streamlit as st

from workbench.results import calendar
from workbench.state.analysis import Analysis
from workbench.ui import session, show


def offer(analysis: Analysis) -> None:
    if calendar.resolution_of(analysis.data) not in ("days", "hours"):
        return
    with show.spinner("Comparing the largest residuals with holidays"):
        found = calendar.match(analysis)
    if found:
        other = (
            "" if analysis.data.country else " If the series is from elsewhere, choose its country on the Data page."
        )
        with show.callout(show.tip, found.summary + other):
            st.button("Allow for these holidays", key="use_holidays", on_click=_accept, args=(found.country,))


def _accept(country: str) -> None:
    with session.catching_input_errors():
        session.adopt(calendar.with_holidays(session.current(), country))
