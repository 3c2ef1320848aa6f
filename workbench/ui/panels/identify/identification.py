"""The Identify page's controls and evidence."""

from typing import Any

import streamlit as st

from engine import Model, limits
from engine.estimation.spectrum import AR_METHODS
from engine.identification.correlogram import MAX_LAGS
from engine.identification.suggestions import Suggestion
from workbench.charts import correlation
from workbench.results import evidence
from workbench.state.analysis import Analysis, Dataset
from workbench.text import tables
from workbench.text.escaping import markdown
from workbench.text.formatting import number
from workbench.ui import controls, page, show

_BANDS = {"white-noise": "±1.96/√N", "centred": "−1/N ± 2/√N", "bartlett": "Bartlett"}
_DIVISORS = {"n": "N", "n-k": "N − k"}
_HEADINGS = {"lag": "Lag", "autocovariance": "Autocovariance", "acf": "ACF", "pacf": "PACF"}


def alternatives(suggestions: list[Suggestion]) -> None:
    if not suggestions:
        return
    with st.container(gap="xsmall"):
        st.markdown("**Also worth a try**")
        for position, one in enumerate(suggestions):
            look = {"key": f"suggestion_{position}", "help": markdown(one.reason), "width": "stretch"}
            page.next_button("estimate", str(one.model), primary=False, look=look, model=one.model)


def settings() -> dict[str, Any]:
    """The visitor's options for a correlogram."""
    meaning = "The first two test for white noise. Bartlett's widen with the lag, and test whether the ACF has cut off."
    bands = controls.view("Bands", "bands", _BANDS, help=meaning, width="stretch")
    meaning = "N always gives a valid set of autocorrelations. N − k is less biased, but noisy at long lags."
    divisor = controls.view("Divide the autocovariance by", "divisor", _DIVISORS, help=meaning, width="stretch")
    lags = st.number_input("Lags", 1, MAX_LAGS, None, key="lags", placeholder="Automatic", persist_state="session")
    return {"lags": lags, "divisor": divisor, "bands": bands}


def guide() -> None:
    show.table(tables.GUIDE)


def extended(analysis: Analysis) -> None:
    table = evidence.extended(analysis.data, analysis.model.preparation)
    show.chart(correlation.extended_acf(table))
    show.caption(
        "An ARMA(p, q) leaves a wedge of o (small) among the x (significant), with its upper left corner at row p and "
        "column q. Seasonal terms show as stray columns of x."
    )
    if table.corner:
        p, q = table.corner
        page.next_button("estimate", f"Fit p = {p}, q = {q}", primary=False, look={"key": "corner"}, p=p, q=q)


def periodogram(data: Dataset, steps: Model) -> None:
    with st.container(horizontal=True):
        meaning = "Modified covariance places sharp peaks best. Yule-Walker flattens them, most in short series."
        method = controls.view("AR spectrum by", "spectrum_method", AR_METHODS, help=meaning)
        order = st.number_input(
            "AR order",
            1,
            limits.MAX_ORDER,
            None,
            key="spectrum_order",
            placeholder="By AIC",
            help="A higher order shows more peaks, and more noise.",
            persist_state="session",
            width=160,
        )
    sample = evidence.spectrum(data, steps, method=method, order=order)
    show.chart(correlation.spectrum(sample))
    show.caption(" ".join([sample.conclusion, *sample.notes]))


def values(data: Dataset, steps: Model, options: dict[str, Any]) -> None:
    sample = evidence.correlogram(data, steps, **options)
    show.caption(f"N is {sample.n:,}, and the variance (the autocovariance at lag 0) is {number(sample.variance)}.")
    formats = {"Autocovariance": show.digits(sample.variance, 4), "ACF": show.digits(1, 4), "PACF": show.digits(1, 4)}
    show.numbers(sample.table.reset_index()[list(_HEADINGS)].rename(columns=_HEADINGS), column_config=formats)
