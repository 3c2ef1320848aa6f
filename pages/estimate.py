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
    show.notes(fit.notes)
    responses.of_inputs(analysis)
    groups.pictures(fit, describing.units(analysis.data))
    show.chart(models.fitted(fit, describing.units(analysis.data), results.left_out_values(analysis.data)))

responses.of_events(analysis)

show.group("Other methods")
show.lazy_expander("Compare methods", "compare_arrows", methods.comparison, analysis)
show.lazy_expander("Which method suits which model", "checklist", methods.suitability, analysis)
show.lazy_expander("SPSS's statistics, fitted values and forecasts", "table_view", spss.outputs, analysis)

show.group("Other models")
show.lazy_expander("Search all the orders", "manage_search", search.orders, analysis, False)
show.lazy_expander("Pin models and compare them", "push_pin", pins.pinned, analysis)

show.group("How sure the estimates are")
show.lazy_expander("Likelihood surface", "landscape", likelihood.surface, analysis)
show.lazy_expander(
    "Covariance of the estimates, and their confidence ellipse", "blur_circular", precision.covariance, fit
)

show.group("What the model implies")
show.lazy_expander("Trend, season and the adjusted series", "stacked_line_chart", components.components, analysis)
show.lazy_expander("Roots on the unit circle", "target", theory.roots, fit)
show.lazy_expander("The model's ACF, PACF and spectrum over the data's", "ssid_chart", theory.over_sample, analysis)
show.lazy_expander("ψ and π weights", "waterfall_chart", theory.weights, fit)
if fit.method == "burg" and fit.model.arma_count:
    show.lazy_expander("Reflection coefficients", "flip", methods.reflection, fit)
teaching.how_this_works("estimate")
