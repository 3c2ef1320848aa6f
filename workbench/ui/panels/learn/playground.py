"""The playground's controls, and its way into the workflow."""

import streamlit as st

from engine.learning.realisation import Realisation
from workbench.learning import truth
from workbench.learning.settings import RANGES, Playground
from workbench.text import tables
from workbench.ui import address, navigation, session, show
from workbench.ui.panels.learn import process


def choices(settings: Playground) -> None:
    process.preset(settings)
    process.terms(settings, "ar", "ma")
    process.number(settings, "d", "Differences, d", "Each one sums the series once more, and adds a unit root.")
    process.number(settings, "n", "Length", "A longer sample keeps closer to the theory.", step=50)
    seasonal = bool(settings.sar or settings.sma or settings.D)
    with st.expander("Seasonal terms", seasonal, type="compact"), process.row():
        process.period(settings)
        process.number(settings, "D", "Seasonal, D", "A seasonal difference lets the season's pattern wander.")
        process.terms(settings, "sar", "sma")
    process.typed(settings)
    with st.expander("Level, scale and seed", type="compact"), process.row():
        label = "Drift" if settings.d or settings.D else "Mean"
        meaning = "The series' mean, or with one difference its slope a step. With more differences there is none."
        process.number(
            settings, "constant", label, meaning, step=0.1, format="%g", disabled=not settings.takes_constant
        )
        process.number(settings, "variance", "Variance, σ²", "The variance of the shocks.", step=0.1, format="%g")
        process.seed(settings)


def buttons(settings: Playground, realisation: Realisation) -> None:
    following = {"seed": (settings.seed + 1) % (RANGES["seed"][1] + 1)}
    st.button(
        "New sample",
        "resample",
        on_click=address.change,
        args=(Playground,),
        kwargs=following,
        icon=":material/casino:",
    )
    st.button(
        "Fit this series",
        "recommended",
        "Opens it in the workflow, in place of the series there, with the true model beside the estimates.",
        on_click=_send,
        args=(settings, realisation),
        type="primary",
        icon=":material/arrow_forward:",
        icon_position="right",
    )


def roots(realisation: Realisation) -> None:
    show.bullets(realisation.roots.explanation)
    if len(realisation.roots.table):
        show.table(tables.roots(realisation.roots))
        show.caption(tables.roots_caption(realisation.roots))


def _send(settings: Playground, realisation: Realisation) -> None:
    session.change(**truth.workflow_choices(settings, realisation.path))
    if not session.has_error():
        session.discard_draft()
        navigation.go("estimate")
