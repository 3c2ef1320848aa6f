"""Step 2: make the series stationary."""

from workbench import results
from workbench.charts import series
from workbench.results import evidence
from workbench.text import describing
from workbench.text.formatting import capitalised, uncapitalised
from workbench.ui import page, show
from workbench.ui.panels.shared import teaching
from workbench.ui.panels.transform import calendar, fourier, preparation

analysis = page.begin("transform", "What makes the series stationary?")
data, steps = analysis.data, analysis.model.preparation
with page.prerequisite("data"), show.spinner("Testing the series"):
    advice = evidence.recommendation(data, steps)
    state = evidence.stationarity(data, steps)

advised = describing.listed(describing.preparation_steps(advice.model)) or "no transform and no difference"
done = describing.listed(describing.preparation_steps(steps))
if preparation.choices_of(steps) == preparation.choices_of(advice.model):
    with page.answer(f"{capitalised(advised)}.", state, "good"):
        page.next_button("identify")
elif done and set(advice.model.omitted) <= set(steps.omitted) and evidence.is_adequately_prepared(data, steps):
    with page.answer(f"{capitalised(done)} will do.", f"{state} The recommendation was {advised}.", "good"):
        page.next_button("identify")
        page.apply_button("Use the recommendation", primary=False, **preparation.choices_of(advice.model))
else:
    so_far = "With your choices" if done else "As it stands"
    with page.answer(f"Recommended: {advised}.", f"{so_far}, {uncapitalised(evidence.shortfall(data, steps))}"):
        page.apply_button("Apply", **preparation.choices_of(advice.model))
        page.next_button("identify", "Keep mine" if done else "Leave it as it is", primary=False)

card, main = page.workspace()
with card:
    preparation.choices(analysis, advice)
with main, show.problems():
    show.notes(filter(None, [evidence.too_many_differences(data, steps)]))
    preparation.omissions(steps, advice)
    if not steps.trend:
        preparation.other_reading(data, advice.model)
    y, units = results.series(data), describing.units(data)
    if done or data.regressors:
        prepared, scale = evidence.net_of_regression(data, steps), describing.modelling_units(data, steps)
        show.chart(series.before_and_after(y, units, prepared, done or "allowing for the regressors", scale))
    else:
        show.chart(series.observed(y, "The series as it is", units))
    if evidence.has_regression(data, steps):
        show.caption(describing.regression_note(data, steps))

show.lazy_expander("Unit-root tests", "rule", preparation.unit_roots, data, steps)
if steps.period > 1:
    show.lazy_tabs(
        "The season: decomposition and seasonal plot",
        "stacked_line_chart",
        show.tab("Trend, season and remainder (STL)", preparation.decomposition, data, steps),
        show.tab("Seasonal plot", preparation.seasons, data, steps),
    )
show.lazy_expander("Fourier terms, for long or several seasons", "waves", fourier.terms, analysis, advice)
calendar.panel(analysis, advice)
teaching.how_this_works("transform")
