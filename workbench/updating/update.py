"""From an analysis and new data to the updated analysis."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

import engine
from engine import Fit, InputError
from engine.timeline import time_label
from engine.updating import monitoring
from engine.updating.merging import Arrival, compare
from engine.updating.times import times_of
from engine.updating.track_record import Numbers, as_numbers
from workbench import results
from workbench.results.automatic import automatic_analysis
from workbench.state.analysis import Analysis, Dataset, Source
from workbench.state.changes import changed
from workbench.state.updates import Review, Update
from workbench.text.formatting import count
from workbench.updating import record
from workbench.updating.new_rows import read_like

MAX_CELLS = 1_000_000  # of all updates together, which a saved file holds one by one
_MAX_NAMED_REVISIONS = 5


def updated(analysis: Analysis, source: Source, *, any_scale: bool = False, seen: Iterable[Analysis] = ()) -> Analysis:
    """With the new rows, the last forecast on record, and a review. A single model keeps its estimates."""
    try:
        return _updated(analysis, source, any_scale, seen)
    except InputError as error:
        error.args = (f"{source.name} was not added. {error} The analysis is as it was.",)
        raise


def is_latest(analysis: Analysis, source: Source) -> bool:
    """Whether this is the very file that the analysis was last updated with."""
    return (
        any(update.sha256 == source.digest for update in analysis.data.updates[-1:]) and not analysis.data.options.end
    )


def _updated(analysis: Analysis, source: Source, any_scale: bool, seen: Iterable[Analysis]) -> Analysis:
    if is_latest(analysis, source):
        raise InputError("It has no new dates: the last update came from the same data.")
    data, found = _with_rows(analysis.data, source, any_scale)
    before, old_length = record.issued(analysis, tuple(seen)), len(results.series(analysis.data))
    steps = len(results.series(data)) - old_length

    def moved(cells: tuple) -> tuple:
        return tuple((step - steps, name, value) for step, name, value in cells if step >= steps)

    future, scenarios = moved(before.future), tuple(replace(one, future=moved(one.future)) for one in before.scenarios)
    after = replace(before, data=data, future=future, truth=(), held=before.held + 1, is_issued=False, review=None)
    after = changed(replace(after, automatic=None, scenarios=scenarios))
    try:
        fit = results.fit(after)
    except InputError as error:  # such as a label that the estimates have never met
        after, carried = replace(after, held=0), as_numbers(np.zeros(0))
        cause = str(error).partition(". Fit the model")[0]
        verdict = monitoring.Verdict("untested", "The old estimates cannot be used, so these are new.", f"{cause}.")
    else:
        since = len(fit.problem.estimated.window)
        if before.combined:  # estimated afresh each time, so a run is sought since its first recorded origin
            since = len(results.series(data.before(len(data.updates))))
        verdict, carried = monitoring.judge(fit, old_length, since), _carried(before, after, fit, steps)
    if before.combined:
        after = automatic_analysis(replace(after, held=0, automatic="combined", cycles=before.cycles))
        after = replace(after, baseline=before.baseline)
    results.forecast(after)
    about = verdict.status, verdict.headline, verdict.detail, verdict.position, verdict.kinds
    return replace(after, review=Review(found, *about, carried))


def _with_rows(data: Dataset, source: Source, any_scale: bool) -> tuple[Dataset, tuple[str, ...]]:
    """The dataset with the source's rows, and what they were in words."""
    new, old = read_like(data, source), results.selection(replace(data, left_out=()))
    arrival = compare(old, new.series, new.others, skipped=data.skipped, any_scale=any_scale)
    if not arrival.added:
        revised = f" It only revises {count(len(arrival.revisions), 'value')}." if arrival.revisions else ""
        raise InputError(
            f"It has no new dates: the series already runs to {time_label(old.series.index, -1)}.{revised} "
            "Choose a later export."
        )
    rows = arrival.rows.astype(object).where(arrival.rows.notna(), None)
    if rows.size + sum(len(update.times) * len(update.columns) for update in data.updates) > MAX_CELLS:
        raise InputError(f"Updates may add {MAX_CELLS:,} cells in all. Upload the whole history as a new file.")
    columns = tuple((str(name), tuple(column.tolist())) for name, column in rows.items())
    update = Update(source.name, source.digest, times_of(rows.index, data.skipped), columns, data.options.end)
    merged = replace(data, options=replace(data.options, end=None), updates=(*data.updates, update))
    later = results.series_as_read(merged).iloc[len(old.series) :]
    return merged, (*_account(source, arrival, later, results.series(merged).index), *arrival.notes, *new.notes)


def _account(source: Source, arrival: Arrival, later: pd.Series, index: pd.Index) -> Iterator[str]:
    first = len(index) - len(later) + int(later.notna().argmax())
    span = " to ".join(dict.fromkeys([time_label(index, first), time_label(index, -1)]))
    yield f"{count(arrival.added, 'new value')} from {source.name}: {span}."
    if not arrival.revisions:
        yield "No old value was revised."
        return

    def cell(value: float | str) -> str:
        return value if isinstance(value, str) else "a gap" if pd.isna(value) else f"{value:,.10g}"

    named = [
        f"{'' if column == later.name else f'{column} at '}{when} from {cell(old)} to {cell(new)}"
        for when, column, old, new in arrival.revisions[-_MAX_NAMED_REVISIONS:]
    ]
    more = f"; and {others:,} more" if (others := len(arrival.revisions) - len(named)) else ""
    yield f"{count(len(arrival.revisions), 'old value')} revised: {'; '.join(named)}{more}."


def _carried(before: Analysis, after: Analysis, fit: Fit, steps: int) -> Numbers:
    """The forecast that the new data alone lead to. A combination is taken to move as its best single model does."""
    if before.baseline or not before.combined:
        return as_numbers(results.forecast(after)["forecast"])
    old = engine.forecast(results.fit(before), before.horizon, (), results.future_regressors(before))["forecast"]
    new = engine.forecast(fit, after.horizon, (), results.future_regressors(after))["forecast"]
    lead = record.as_table(before.record[-1], before.data)["forecast"].to_numpy() - old.to_numpy()
    return as_numbers(new.to_numpy()[: max(len(lead) - steps, 0)] + lead[steps:])
