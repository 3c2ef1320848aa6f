"""The report of a batch: one line a series, and charts of the first of them."""

from itertools import islice

from engine.automatic.batch import Batch
from workbench.charts import forecasts
from workbench.exports import document as put
from workbench.exports.document import Section, document
from workbench.results import batches
from workbench.text.formatting import count, number

_MAX_CHARTS = 40


def batch_report(request: batches.Request, batch: Batch) -> bytes:
    series, table = batches.collection(request).series, batches.summary(batch)
    numbers = {name: table[name].map(number) for name in batches.forecast_headings(batch).values()}
    cells = table.drop(columns="Note").assign(**numbers)
    notes = (f"{name}: {note}" for name, note in zip(table["Series"], table["Note"], strict=True) if note)
    summary = [put.answer(*batches.verdict(batch)), put.table(cells), put.bullets(notes)]
    finished = {str(name): one.forecast for name, one in batch.outcomes.items() if one.forecast is not None}
    charts = [
        put.chart(forecasts.fan(series[name], forecast, name, "Value"))
        for name, forecast in islice(finished.items(), _MAX_CHARTS)
    ]
    if len(finished) > _MAX_CHARTS:
        charts.append(put.caption(f"The first {_MAX_CHARTS} of {len(finished):,} series."))
    subtitle = f"{len(batch.outcomes):,} series, {count(batches.horizon(request), 'step')} ahead."
    return document(request.source.title, subtitle, [Section("Summary", summary), Section("Forecasts", charts)])
