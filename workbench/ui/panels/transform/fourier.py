"""Fourier terms, on the Transform page."""

from functools import partial

import streamlit as st

from engine import limits
from engine.selection.adviser import Advice
from engine.selection.seasons import model_cycles
from workbench import results
from workbench.results import fourier
from workbench.state.analysis import Analysis
from workbench.text import reasons
from workbench.ui import controls, session, show


def terms(analysis: Analysis, advice: Advice) -> None:
    model, y = analysis.model, results.series(analysis.data)
    show.text(
        "Sines and cosines describe a fixed seasonal pattern of any length, such as 52.18 weeks, or 24 and 168 hours "
        "at once. More harmonics allow a sharper shape. They are estimated with the model, and stand in for a "
        "seasonal difference at that length."
    )
    if advice.model.fourier:
        show.tip(reasons.current(advice.terms["fourier"], model.fourier == advice.model.fourier))
    harmonics = dict.fromkeys(model_cycles(y, model), 0) | {term.period: term.harmonics for term in model.fourier}
    with st.container(horizontal=True, gap="medium"):
        for place, (period, number) in enumerate(sorted(harmonics.items())):
            binding = controls.binding(f"harmonics_{place}", number, partial(_set, period))
            most = min(int(period / 2), limits.MAX_REGRESSORS // 2)
            st.number_input(f"Harmonics for {period:g} steps", 0, most, step=1, width=210, **binding)
        st.number_input(
            "Add a cycle of this length",
            2.0,
            float(limits.MAX_OBSERVATIONS),
            None,
            step=1.0,
            format="%g",
            placeholder="Steps",
            width=210,
            **controls.binding("new_cycle", None, lambda period: _set(period, 1) if period else None),
        )


def _set(period: float, harmonics: int) -> None:
    with session.catching_input_errors():
        session.change(fourier=fourier.with_term(session.current().model, period, harmonics))
