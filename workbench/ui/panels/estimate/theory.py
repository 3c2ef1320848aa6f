"""What a fitted model implies."""

import streamlit as st

from engine.estimation.result import Fit
from engine.identification.correlogram import default_lags
from engine.theory import moments
from engine.theory.roots import find_roots
from engine.theory.weights import pi_weights, psi_weights
from workbench import results
from workbench.charts import correlation, models
from workbench.results import evidence
from workbench.state.analysis import Analysis
from workbench.text import tables
from workbench.ui import show


def roots(fit: Fit) -> None:
    if not fit.model.arma_count:
        show.text("This model has no AR or MA terms, so there are no roots to check.")
        return
    found = find_roots(fit.process)
    picture, words = st.columns(2, gap="medium")
    with picture:
        show.chart(models.unit_circle(found))
    with words:
        show.bullets(found.explanation)
        show.table(tables.roots(found))
        show.caption(tables.roots_caption(found))


def over_sample(analysis: Analysis) -> None:
    process, steps = results.fit(analysis).process, analysis.model.preparation
    sample = evidence.correlogram(analysis.data, steps)
    lags = len(sample.lags)
    show.chart(correlation.correlograms(sample, moments.acf(process, lags), moments.pacf(process, lags)))
    power = evidence.spectrum(analysis.data, steps)
    show.chart(correlation.spectrum(power, moments.spectrum(process, power.frequencies)))
    show.caption("A good model follows the large spikes and peaks, and ignores the small ones.")


def weights(fit: Fit) -> None:
    count = default_lags(len(fit.y), fit.model.period) + 1
    show.chart(models.weights(psi_weights(fit.process, count), pi_weights(fit.process, count)))
    show.caption(
        "ψ is one shock's effect on later values. If it does not die away, the prediction intervals keep widening. "
        "−π is the weight that the next forecast gives each past value. Both include the differences."
    )
