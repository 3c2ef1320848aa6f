"""Step 3: read the orders from the correlograms."""

from workbench.charts import correlation
from workbench.results import evidence
from workbench.text import describing
from workbench.ui import page, show
from workbench.ui.panels.identify import identification, transfers
from workbench.ui.panels.shared import search, teaching

analysis = page.begin("identify", "Which AR and MA terms does it need?")
data, steps = analysis.data, analysis.model.preparation
with page.prerequisite("transform"), show.spinner("Reading the correlograms"):
    best, *others = evidence.suggestions(data, steps)

is_unprepared = not analysis.automatic and evidence.needs_preparation(data, steps)
delayed = None if is_unprepared else transfers.unadopted(analysis)
if is_unprepared:
    why = f"{evidence.shortfall(data, steps)} Orders read from its correlograms would mislead."
    with page.answer("The series is not stationary yet.", why, "doubtful"):
        page.next_button("transform", "Go back to Transform")
        page.next_button("estimate", f"Fit {best.model} anyway", primary=False, model=best.model)
elif delayed:
    transfers.offer(delayed, best.model)
else:
    with page.answer(f"The correlograms suggest {best.model}.", best.reason):
        page.next_button("estimate", "Fit this model", model=best.model)

card, main = page.workspace()
with card:
    identification.alternatives(others)
    settings = identification.settings()
with main, show.problems():
    sample = evidence.correlogram(data, steps, **settings)
    show.chart(correlation.correlograms(sample))
    show.caption(describing.correlogram_caption(data, steps, sample.notes))

transfers.panel(analysis, delayed)
show.lazy_expander("Guide: what decays and what cuts off", "menu_book", identification.guide)
show.lazy_expander("Search all the orders", "manage_search", search.orders, analysis, True)
show.lazy_tabs(
    "More evidence: periodogram, extended ACF and the numbers",
    "graphic_eq",
    show.tab("Periodogram", identification.periodogram, data, steps),
    show.tab("Extended ACF, for mixed models", identification.extended, analysis),
    show.tab("Autocovariances and correlations", identification.values, data, steps, settings),
)
teaching.how_this_works("identify")
