"""Pinning models, and comparing them side by side."""

import streamlit as st

from workbench import results
from workbench.charts import selection
from workbench.results import pins, searching
from workbench.state.analysis import Analysis
from workbench.text import describing
from workbench.ui import session, show


def pinned(analysis: Analysis) -> None:
    st.button(
        "Pin the current model",
        key="pin",
        icon=":material/push_pin:",
        disabled=any(searching.is_same(model, analysis.model) for model in analysis.pinned),
        on_click=session.change,
        kwargs={"pinned": (*analysis.pinned, analysis.model)},
    )
    if not analysis.pinned:
        show.caption("A pinned model stays here while you try others, even with another transform or differencing.")
        return
    with show.spinner("Fitting and backtesting the pinned models"):
        models = pins.pins(analysis)
        table, conclusion, paths = pins.table(models), pins.conclusion(models), pins.forecasts(models)
    with st.container(gap="xsmall"):
        for pin in models:
            _row(analysis, pin)
    show.text(conclusion)
    if paths:
        show.table(table)
        show.caption(
            "All are fitted by maximum likelihood; standard errors are in brackets. The backtest forecasts the series' "
            "own past, as on the Forecast page. Its errors are in the data's units, so they compare across all models."
        )
        show.chart(selection.pinned_forecasts(results.series(analysis.data), paths, describing.units(analysis.data)))


def _row(analysis: Analysis, pin: pins.Pin) -> None:
    model = pin.analysis.model
    others = tuple(other for other in analysis.pinned if other != model)
    is_current = searching.is_same(model, analysis.model)
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container():
            show.text(f"{pin.letter}: {describing.full_name(model)}. {pin.failure}")
        st.button(
            "In use" if is_current else "Use",
            key=f"use_{pin.letter}",
            disabled=is_current,
            on_click=session.change,
            kwargs={"model": model, "method": "ml", "start": None},
        )
        st.button("Unpin", key=f"unpin_{pin.letter}", on_click=session.change, kwargs={"pinned": others})
