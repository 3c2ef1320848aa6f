"""Step 2: make the series stationary."""

from workbench import describing, evidence, results
from workbench.charts import series
from workbench.formatting import capitalised, uncapitalised
from workbench.ui import page, show
from workbench.ui.panels import fourier, preparation, teaching

analysis = page.begin("transform", "What makes the series stationary?")
data, steps = analysis.data, results.preparation(analysis.model)
with page.needs("data"), show.working("Testing the series"):
    advice = evidence.recommendation(data, steps.period)
    state = evidence.stationarity(data, steps)

advised = describing.listed(describing.preparation_steps(advice.model)) or "no transform and no difference"
done = describing.listed(describing.preparation_steps(steps))
if preparation.choices_of(steps) == preparation.choices_of(advice.model):
    with page.answer(f"{capitalised(advised)}.", state, "good"):
        page.onward("identify")
elif done and evidence.will_do(data, steps):
    with page.answer(f"{capitalised(done)} will do.", f"{state} The recommendation was {advised}.", "good"):
        page.onward("identify")
        page.apply("Use the recommendation", primary=False, **preparation.choices_of(advice.model))
else:
    with page.answer(f"Recommended: {advised}.", f"With your current choices, {uncapitalised(state)}"):
        page.apply("Apply", **preparation.choices_of(advice.model))
        page.onward("identify", "Keep mine", primary=False)

card, main = page.workspace()
with card:
    preparation.choices(analysis, advice)
with main, show.problems():
    show.notes(filter(None, [evidence.too_many_differences(data, steps)]))
    y, units = results.series(data), describing.units(data)
    if done:
        prepared = evidence.left_over(data, steps)
        show.chart(series.before_and_after(y, units, prepared, done, describing.modelling_units(data, steps)))
    else:
        show.chart(series.observed(y, "The series as it is", units))

show.folded("Unit-root tests", "rule", preparation.unit_roots, data, steps)
if steps.period > 1:
    show.folded("Trend, season and remainder (STL)", "stacked_line_chart", preparation.decomposition, data, steps)
    show.folded("Seasonal plot", "calendar_month", preparation.seasons, data, steps)
show.folded("Fourier terms, for long or several seasons", "waves", fourier.terms, analysis, advice)
teaching.how_this_works("transform")
