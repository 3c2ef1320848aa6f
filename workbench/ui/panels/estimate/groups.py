"""One picture for each group of like coefficients, with its numbers a click away."""

import streamlit as st

from engine import Fit
from engine.estimation.groups import groups_of
from workbench.charts import effects
from workbench.text import tables
from workbench.text.effects import group_caption
from workbench.text.escaping import markdown
from workbench.text.formatting import capitalised
from workbench.ui import show


def pictures(fit: Fit, units: str) -> None:
    groups = groups_of(fit.problem)
    labels = [markdown(capitalised(group.label)) for group in groups]
    places = st.tabs(labels) if len(groups) > 1 else [st.container() for _ in groups]
    for number, (group, place) in enumerate(zip(groups, places, strict=True)):
        with place:
            show.chart(effects.group(fit, group, units))
            with st.container(horizontal=True, vertical_alignment="center"):
                with st.container():
                    show.caption(group_caption(fit, group))
                numbers = st.popover("The numbers", key=f"group_{number}", on_change="rerun")
                if numbers.open:
                    with numbers:
                        show.table(tables.group_coefficients(fit, group))
                        show.caption("The coefficients are on the modelling scale.")
