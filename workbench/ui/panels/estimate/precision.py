"""How well a fit's coefficients are known together."""

import streamlit as st

from engine import Fit
from engine.estimation.inference.covariance import asymptotic_table, confidence_ellipse
from workbench.charts import estimates
from workbench.text import tables
from workbench.ui import controls, show


def covariance(fit: Fit) -> None:
    picture, matrix = st.columns(2, gap="medium")
    with picture, show.problems():
        _ellipse(fit)
    with matrix:
        meaning = (
            "The asymptotic one is the textbook's large-sample formula for the AR and MA terms, at these estimates."
        )
        kinds = {"own": "This method's", "asymptotic": "Asymptotic"}
        table = (
            fit.covariance
            if controls.view("Covariance", "covariance", kinds, help=meaning) == "own"
            else asymptotic_table(fit)
        )
        if table is None or table.empty:
            show.caption("This fit has no covariance of its own.")
        else:
            show.table(tables.as_text(table, ""))


def _ellipse(fit: Fit) -> None:
    names = list(fit.coefficients.index)
    if len(names) < 2:
        show.caption("A confidence ellipse needs two coefficients.")
        return
    with st.container(horizontal=True):
        first = st.selectbox("Across", names)
        second = st.selectbox("Up", [name for name in names if name != first])
    show.chart(estimates.ellipse(fit, confidence_ellipse(fit, first, second)))
    show.caption("A thin, tilted ellipse means that the data fix a combination of the two better than either alone.")
