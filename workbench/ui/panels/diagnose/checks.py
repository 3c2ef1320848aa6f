"""The Diagnose page's verdict and evidence."""

import streamlit as st

from engine import Model
from engine.diagnostics.diagnosis import Diagnosis
from engine.diagnostics.verdict import Verdict, after_remedies
from workbench.charts import residuals
from workbench.text import tables
from workbench.ui import page, session, show

_REMEDIES = "remedies_taken"


def verdict(found: Verdict) -> None:
    """Where the model fails and a better one is known, trying it is the recommended way on, for a round or two."""
    analysis = session.current()
    reached, rounds = st.session_state.get(_REMEDIES, (None, 0))
    rounds = rounds if reached == (analysis.data.source.title, analysis.model) else 0
    found = after_remedies(found, rounds)
    tone: page.Tone = "good" if found.status in ("adequate", "qualified") else "doubtful"
    retry = found.status == "inadequate" and found.next_model is not None
    with page.answer(found.headline, " ".join(found.advice), tone):
        if found.next_model:
            st.button(
                "Try that model",
                key="recommended" if retry else "apply",
                type="primary" if retry else "secondary",
                icon=":material/check:",
                on_click=_take_remedy,
                args=(found.next_model, rounds),
            )
        elif found.status == "inadequate":
            page.next_button("estimate", "Change the model", primary=False)
        page.next_button("forecast", "Forecast anyway" if retry else "", primary=not retry)


def _take_remedy(model: Model, rounds: int) -> None:
    session.change(model=model, method="ml", start=None)
    analysis = session.current()
    st.session_state[_REMEDIES] = (analysis.data.source.title, analysis.model), rounds + 1


def normality(diagnosis: Diagnosis) -> None:
    show.chart(residuals.normality(diagnosis))
    show.caption("Prediction intervals assume normal errors. Points that leave the band at the ends mean heavy tails.")


def tests(diagnosis: Diagnosis) -> None:
    show.table(tables.tests(diagnosis.tests))
    show.caption("Among seven tests, one p-value a little under 0.05 is common by chance. The verdict allows for that.")
