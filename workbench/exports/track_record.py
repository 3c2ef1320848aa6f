"""The track record as a section of the report."""

from collections.abc import Iterator

from markupsafe import Markup

from workbench import results
from workbench.charts import updates
from workbench.exports import document as put
from workbench.state.analysis import Analysis
from workbench.text import describing
from workbench.updating import record

_MAX_ROWS = 60


def section(analysis: Analysis) -> Iterator[Markup]:
    data, units, review = analysis.data, describing.units(analysis.data), analysis.review
    if review:
        yield put.answer(review.headline, review.detail, "good" if review.status == "holds" else "doubtful")
        acted = [] if review.is_open else ["That was the verdict at the update, before any later change to the model."]
        yield put.bullets([*review.found, *acted])
    if last := record.last_forecast(analysis):
        broke_at = review.position if review else None
        yield put.chart(updates.outcomes(results.series(data), record.as_table(last, data), units, broke_at))
    yield put.text(" ".join(record.summary(analysis)))
    if len(by_step := record.accuracy_text(analysis)):
        yield put.table(by_step.drop(by_step.index[_MAX_ROWS:-1]))
    yield put.table(record.forecasts_text(analysis).head(_MAX_ROWS))
    if (moved := record.movement(analysis)) is not None:
        yield put.heading("How the forecast moved")
        yield put.text(record.movement_summary(analysis, moved))
        yield put.chart(updates.movement(moved, units, bool(analysis.held)))
