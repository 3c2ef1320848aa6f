"""Step 1: choose the series."""

from workbench import results
from workbench.charts import series
from workbench.text import describing
from workbench.ui import page, session, show
from workbench.ui.panels.data import country, example, reading, sources
from workbench.ui.panels.diagnose import spells
from workbench.ui.panels.forecast import automatic
from workbench.ui.panels.shared import teaching

analysis = page.begin("data", "Which series do you want to forecast?")
data, draft = analysis.data, session.draft()
y = results.series(data)

if draft:
    reading.unreadable(draft, analysis)
else:
    with page.answer(f"{describing.title(data)}: {describing.extent(y)}.", describing.introduction(data)):
        asked = automatic.button()
        page.next_button("transform")
    if asked:
        automatic.start(analysis)
    reading.warnings(data)

card, main = page.workspace()
with card:
    sources.chooser(analysis)
    if not draft:
        sources.series_choices(analysis)
        country.choice(data)
with main:
    if draft:
        reading.first_lines(draft.data)
    else:
        show.chart(series.observed(y, describing.title(data), describing.units(data), results.left_out_values(data)))
        show.caption(describing.facts(analysis))
        spells.in_use(analysis)
        example.model_button(data)

if draft:
    show.lazy_expander("Change how the file is read", "tune", reading.overrides, draft.data, False)
else:
    reading.problems(data)
    narrowed = bool(data.options.start or data.options.end)
    show.lazy_expander("See the values", "table", sources.values, data)
    show.lazy_expander("Narrow the range of dates", "date_range", reading.date_range, data, opened=narrowed)
    show.lazy_expander("Change how the file is read", "tune", reading.overrides, data, True)
teaching.how_this_works("data")
