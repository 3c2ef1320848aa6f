"""The estimation methods: which suit the model, and what each makes of the data."""

from functools import partial

import streamlit as st

from engine import Fit
from engine.estimation.estimators.burg import reflection_coefficients
from engine.estimation.methods import METHODS
from workbench import results
from workbench.charts import estimates
from workbench.state.analysis import Analysis
from workbench.text import describing, tables
from workbench.ui import show, waiting

_CHART_WIDTH = 360  # pixels


def suitability(analysis: Analysis) -> None:
    show.table(tables.methods(results.suitable_methods(analysis)))


def comparison(analysis: Analysis) -> None:
    if not analysis.model.arma_count:
        show.text(
            "The methods differ in how they estimate AR and MA terms, and this model has none to estimate. "
            "Raise p or q to compare them."
        )
        return
    work = partial(results.comparison, analysis.data, analysis.model, **analysis.method_options)
    if (found := waiting.stoppable("Fitting by every suitable method", "comparison", analysis, work)) is None:
        return
    show.table(tables.comparison(found))
    caption = "Standard errors are in brackets. Each log-likelihood is the exact one at that method's estimates."
    if "depth" in analysis.method_options:
        caption += f" Each method with a long predictor has depth {analysis.depth:,}."
    if not analysis.refine:
        caption += " Hannan-Rissanen is unrefined."
    if found.unsuitable:
        names = describing.listed([describing.method_name(name) for name in found.unsuitable])
        caption += f" Not suited to this model: {names}."
    show.caption(caption)
    show.notes(f"{METHODS[name].label}: {reason}" for name, reason in found.failed.items())
    with st.container(horizontal=True):  # a chart each, so that they wrap on a narrow screen
        for chart in estimates.each_by_method(found, analysis.method):
            with st.container(width=_CHART_WIDTH):
                show.chart(chart)
    show.caption("Dots are estimates, and lines their 95% confidence intervals. The method in use is orange.")
    if remarks := [f"{METHODS[name].label}: {' '.join(fit.notes)}" for name, fit in found.fits.items() if fit.notes]:
        with st.expander("Each method's notes", type="compact"):
            show.bullets(remarks)


def reflection(fit: Fit) -> None:
    headings = {"reflection": "Reflection coefficient", "partial": "Partial autocorrelation", "sigma2": "σ²"}
    show.table(tables.as_text(reflection_coefficients(fit).rename(columns=headings), "Order"))
    show.caption(
        "Burg's method adds one order at a time. Each coefficient lies between -1 and 1, so the model is stable."
    )
