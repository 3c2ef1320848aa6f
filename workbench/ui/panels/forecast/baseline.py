"""Choosing the baseline that won a backtest, and going back to the model."""

import streamlit as st

from engine.evaluation.accuracy import Backtest
from workbench.results import chosen_baseline
from workbench.state.analysis import Analysis
from workbench.ui import session


def offer(analysis: Analysis, found: Backtest) -> None:
    if (winner := chosen_baseline.winner(found)) and winner != analysis.baseline:
        st.button(
            f"Use this baseline: {chosen_baseline.label(winner)}",
            key="use_baseline",
            icon=":material/check:",
            help="Its forecast takes the model's place in the chart, the table and the downloads.",
            on_click=session.change,
            kwargs={"baseline": winner},
        )


def way_back(analysis: Analysis) -> None:
    label = "Back to the combination" if analysis.combined else "Back to the model"
    st.button(label, key="drop_baseline", icon=":material/undo:", on_click=session.change, kwargs={"baseline": None})
