"""Step 4: fit the model."""

import streamlit as st

from engine import InputError
from engine.estimation.equation import equation_latex
from engine.estimation.methods import METHODS
from workbench import describing, results, tables
from workbench.charts import models
from workbench.ui import page, show
from workbench.ui.panels import estimation, theory

analysis = page.begin("estimate", "What are the model's coefficients?")
answer = st.container()
card, main = page.workspace()
with card:
    estimation.choices(analysis)

try:
    with answer, show.working("Fitting the model"):
        fit = results.fit(analysis)
except InputError as error:
    with answer:
        estimation.failure(analysis, error)
    st.stop()

with answer, page.answer(f"{fit.model}, fitted by {METHODS[fit.method].label}.", describing.significance(fit)):
    page.onward("diagnose")

with main:
    for line in equation_latex(fit.problem, fit.estimate, fit.process):
        st.latex(line)
    if len(fit.coefficients):
        show.table(tables.coefficients(fit))
    show.figures(tables.criteria(fit))
    show.notes(fit.notes)
    show.chart(models.fitted(fit, describing.units(analysis.data)))

show.folded("Roots on the unit circle", "target", theory.roots, fit)
show.folded("The model's ACF, PACF and spectrum over the data's", "ssid_chart", theory.over_sample, analysis)
show.folded("ψ and π weights", "waterfall_chart", theory.weights, fit)
