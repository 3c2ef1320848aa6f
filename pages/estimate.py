"""Step 4: fit the model."""

from contextlib import suppress

import streamlit as st

from engine import InputError
from engine.estimation.equation import equation_latex
from workbench import results
from workbench.charts import models
from workbench.learning import truth
from workbench.text import describing, tables
from workbench.ui import page, show
from workbench.ui.panels.diagnose import events
from workbench.ui.panels.estimate import (
    components,
    estimation,
    groups,
    likelihood,
    methods,
    pins,
    precision,
    responses,
    spss,
    theory,
)
from workbench.ui.panels.shared import search, teaching

analysis = page.begin("estimate", "What are the model's coefficients?")
answer = st.container()
card, main = page.workspace()
with card:
    estimation.choices(analysis)

try:
    with answer, show.spinner("Fitting the model"):
        fit = results.fit(analysis)
except InputError as error:
    with answer:
        estimation.failure(analysis, error)
        events.in_model(analysis)
    with main, suppress(InputError):  # no method can fit it, and the answer has said why
        methods.suitability(analysis)
    st.stop()

method = describing.method_name(fit.method, **fit.options)
with answer, page.answer(f"{fit.model}, fitted by {method}.", describing.significance(fit)):
    page.next_button("diagnose")

with main:
    for line in equation_latex(fit.problem, fit.estimate, fit.process):
        st.latex(line)
    if trend := describing.removed_trend(fit):
        show.caption(trend)
    if len(fit.coefficients):
        show.table(truth.with_true_values(tables.coefficients(fit), analysis))
    teaching.true_model(analysis, fit)
    show.metrics(tables.criteria(fit))
    if scale := describing.coefficients_note(fit.model):
        show.caption(scale)
    show.notes(fit.notes)
    has_reflections = fit.method == "burg" and fit.model.arma_count
    show.lazy_tabs(
        "Compare methods",
        "compare_arrows",
        show.tab("Side by side", methods.comparison, analysis),
        show.tab("Which suits which model", methods.suitability, analysis),
        show.tab("SPSS's output", spss.outputs, analysis),
        show.tab("Reflection coefficients", methods.reflection, fit) if has_reflections else None,
    )
    responses.of_inputs(analysis)
    groups.pictures(fit, describing.units(analysis.data))
    show.chart(models.fitted(fit, describing.units(analysis.data), results.left_out_values(analysis.data)))

responses.of_events(analysis)
show.lazy_expander("Search all the orders", "manage_search", search.orders, analysis, False)
show.lazy_expander("Pin models and compare them", "push_pin", pins.pinned, analysis)
show.lazy_tabs(
    "How sure the estimates are: likelihood surface and covariance",
    "landscape",
    show.tab("Likelihood surface", likelihood.surface, analysis),
    show.tab("Covariance and confidence ellipse", precision.covariance, fit),
)
show.lazy_tabs(
    "What the model implies: trend and season, roots, ACF and weights",
    "stacked_line_chart",
    show.tab("Trend, season and the adjusted series", components.components, analysis),
    show.tab("Roots", theory.roots, fit),
    show.tab("ACF, PACF and spectrum", theory.over_sample, analysis),
    show.tab("ψ and π weights", theory.weights, fit),
)
teaching.how_this_works("estimate")
