"""Changing volatility: the offer of a GARCH model, and what it finds."""

import streamlit as st

from engine import InputError
from engine.forecasting.garch import MIN_RESIDUALS
from workbench import results
from workbench.charts import residuals
from workbench.results import volatility
from workbench.state.analysis import Analysis
from workbench.text import tables
from workbench.ui import session, show
from workbench.ui.panels.shared import teaching


def offer(analysis: Analysis) -> None:
    """Nothing, unless the variance changes and the series is long enough to model that."""
    is_in_use = volatility.is_in_use(analysis)
    if not (is_in_use or (results.fit(analysis).n_used >= MIN_RESIDUALS and volatility.is_called_for(analysis))):
        return
    try:
        with show.spinner("Fitting the volatility"):
            found = volatility.of(analysis)
    except InputError as error:
        with show.callout(show.notes, [f"A GARCH model cannot follow this variance. {error}"]):
            if is_in_use:
                _constant_variance()
        return
    if is_in_use:
        with show.callout(show.tip, f"The prediction intervals follow the volatility. {found.summary}"):
            _constant_variance()
    elif found.persistence:
        advice = "The residuals' variance changes, and a GARCH model can make the prediction intervals follow it."
        with show.callout(show.tip, f"{advice} {found.summary}"):
            st.button("Follow the volatility", key="use_garch", on_click=_use_garch)
    else:
        return
    show.lazy_expander("Changing volatility (GARCH)", "waves", garch, analysis, opened=is_in_use)


def garch(analysis: Analysis) -> None:
    found = volatility.of(analysis)
    show.chart(residuals.volatility(found))
    show.table(tables.garch(found))
    show.caption(" ".join(["The dotted lines are the 95% range of a constant variance.", *found.notes]))
    teaching.explanation("volatility")


def _use_garch() -> None:
    session.change(uncertainty="garch", automatic="single" if session.current().automatic else None)


def _constant_variance() -> None:
    st.button("Use a constant variance", key="drop_garch", on_click=session.change, kwargs={"uncertainty": "plug-in"})
