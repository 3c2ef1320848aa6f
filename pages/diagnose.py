"""Step 5: check the residuals."""

from workbench import results
from workbench.charts import residuals
from workbench.ui import page, show
from workbench.ui.panels.diagnose import checks, events, holidays, inputs, spells, volatility
from workbench.ui.panels.estimate import responses
from workbench.ui.panels.shared import teaching

analysis = page.begin("diagnose", "Is anything left in the residuals?")
page.fitted(analysis)
with show.spinner("Checking the residuals"):
    diagnosis = results.diagnosis(analysis)

checks.verdict(diagnosis.verdict)
with show.one_tip_in_sight():  # in the order of mending: holidays and spells also look like a changing variance
    holidays.offer(analysis)
    spells.offer(analysis)
    if diagnosis.tests:
        show.chart(residuals.panel(diagnosis))
        volatility.offer(analysis)
if diagnosis.tests:
    inputs.panel(analysis)
    show.lazy_tabs(
        "All the tests, and whether the residuals are normal",
        "rule",
        show.tab("Tests", checks.tests, diagnosis),
        show.tab("Histogram and Q-Q plot", checks.normality, diagnosis),
    )
show.lazy_expander("Outliers, level shifts and known events", "crisis_alert", events.outliers, analysis)
responses.of_events(analysis)
is_in_use = bool(analysis.data.left_out)
show.lazy_expander("Disrupted spells: leave dates out", "event_busy", spells.left_out, analysis, opened=is_in_use)
teaching.how_this_works("diagnose")
