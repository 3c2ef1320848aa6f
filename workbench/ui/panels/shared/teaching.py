"""What the workflow's pages show for teaching: how each step works, and a simulated series' true model."""

import streamlit as st

from engine import Fit
from engine.estimation.equation import process_latex
from workbench.learning import truth
from workbench.learning.explanations import EXPLANATIONS
from workbench.state.analysis import Analysis
from workbench.text.escaping import markdown
from workbench.ui import show


def how_this_works(page_name: str) -> None:
    show.lazy_expander("How this works", "school", explanation, page_name)


def true_model(analysis: Analysis, fit: Fit) -> None:
    """Nothing, unless the series came from the playground."""
    if analysis.truth:
        with st.container(border=True, key="truth"):
            st.latex(process_latex(truth.true_process(analysis)))
            show.text(truth.remarks(analysis, fit))


def explanation(page_name: str) -> None:
    text = EXPLANATIONS[page_name]
    st.latex(text.formula)
    parts = {"The idea": text.idea, "Reading the chart": text.chart, "The common mistake": text.mistake}
    for column, (heading, body) in zip(st.columns(len(parts), gap="medium"), parts.items(), strict=True):
        column.markdown(f"**{heading}**  \n{markdown(body)}")
