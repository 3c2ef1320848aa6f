"""Identifying a transfer function: the prewhitened cross-correlation, its reading, and the orders."""

from dataclasses import replace
from functools import partial

import streamlit as st

from engine import Model, Transfer, limits
from engine.inputs.shapes import TransferAdvice, describe
from workbench.charts.inputs import cross_correlation
from workbench.results import inputs
from workbench.state.analysis import Analysis
from workbench.text.formatting import capitalised
from workbench.ui import controls, page, session, show
from workbench.ui.panels.shared import teaching

_ORDERS = {
    "delay": ("Delay (b)", limits.MAX_DELAY, "The steps before the input has any effect."),
    "numerator": ("Further lags (s)", limits.MAX_NUMERATOR, "Later steps that have a weight of their own."),
    "denominator": ("Denominator (r)", limits.MAX_DENOMINATOR, "With 1 the effect dies away. With 2 it may swing."),
}


def unadopted(analysis: Analysis) -> TransferAdvice | None:
    if analysis.automatic or not inputs.stochastic(analysis.data):
        return None
    with show.spinner("Cross-correlating the inputs"):
        return inputs.unadopted(analysis)


def offer(found: TransferAdvice, without: Model) -> None:
    """The page's answer, where an input's delay comes before the noise's orders."""
    assert found.transfer is not None
    detail = f"A transfer function with {describe(found.transfer)} describes that. The AR and MA terms come next."
    with page.answer(found.reading, detail):
        _adopt_button(found.transfer, key="recommended", type="primary")
        page.next_button("estimate", f"Fit {without} without it", primary=False, model=without)
    _evidence(found)


def panel(analysis: Analysis, offered: TransferAdvice | None) -> None:
    """Nothing, unless a regressor holds numbers."""
    if inputs.numeric(analysis.data):
        title = "Transfer functions: inputs that act with a delay"
        show.lazy_expander(title, "moving", transfer_functions, analysis, offered)


def transfer_functions(analysis: Analysis, offered: TransferAdvice | None) -> None:
    with st.container(horizontal=True, gap="medium"):
        name = st.selectbox("Input", inputs.numeric(analysis.data), key="transfer_input", width=220)
        current = inputs.transfer_of(analysis.model, name)
        for order, (label, most, meaning) in _ORDERS.items():
            bound = controls.binding(f"transfer_{order}", getattr(current, order), partial(_set_order, current, order))
            st.number_input(label, 0, most, step=1, help=meaning, width=150, **bound)
    if name not in inputs.stochastic(analysis.data):
        show.caption(
            f"{name} changes too seldom to be cross-correlated. Try orders above, and compare them by backtest."
        )
    elif offered is None or offered.correlation.name != name:
        with show.spinner("Cross-correlating"):
            found = inputs.advice(analysis, name)
        proposal = f" {capitalised(describe(found.transfer))} would describe that." if found.transfer else ""
        is_new = found.transfer not in (None, current)
        with show.callout(show.tip, found.reading + (proposal if is_new else "")):
            if is_new and found.transfer:
                _adopt_button(found.transfer, key="adopt_transfer")
        _evidence(found)
    teaching.explanation("transfer")


def _evidence(found: TransferAdvice) -> None:
    show.notes(filter(None, [found.correlation.feedback]))
    show.chart(cross_correlation(found.correlation))
    show.caption(
        f"Both series went through the filter that turns {found.correlation.name} into white noise, its "
        f"{found.correlation.prewhitening}. The first clear spike on the right, if any, is the delay."
    )


def _adopt_button(transfer: Transfer, **look: str) -> None:
    st.button("Use this transfer function", icon=":material/check:", on_click=_adopt, args=(transfer,), **look)  # type: ignore[arg-type]


def _set_order(current: Transfer, order: str, value: int) -> None:
    _adopt(replace(current, **{order: value}))  # type: ignore[arg-type]


def _adopt(transfer: Transfer) -> None:
    with session.catching_input_errors():
        session.adopt(inputs.adopted(session.current(), transfer))
