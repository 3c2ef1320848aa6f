"""An analysis' track record: adding its forecast, and the tables of how the earlier ones did."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from engine import InputError
from engine.timeline import time_label, timeline_of
from engine.updating import track_record
from engine.updating.times import times_of
from engine.updating.track_record import IssuedForecast
from workbench import results
from workbench.results import chosen_baseline, evidence
from workbench.server.cache import cached
from workbench.state.analysis import Analysis, Dataset
from workbench.state.changes import changed
from workbench.text import describing
from workbench.text.formatting import MISSING, count, fixed, number

_HEADINGS = {"count": "Outcomes", "bias": "Mean error", "mae": "MAE", "naive_mae": "MAE of seasonal naive"}


def has_forecast(analysis: Analysis) -> bool:
    return bool(analysis.automatic or analysis.baseline or analysis.record) or not evidence.lacks_a_model(
        analysis.data, analysis.model
    )


def issued(analysis: Analysis, seen: Iterable[Analysis] = ()) -> Analysis:
    """With its present forecast in the record. `seen` are undone updates, whose outcomes the visitor knows."""
    if analysis.is_issued:
        return analysis
    data, table = analysis.data, results.forecast(analysis)
    model = describing.full_name(analysis.model)
    name = f"Automatic combination, led by {model}" if analysis.combined else model
    if analysis.baseline:
        name = chosen_baseline.label(analysis.baseline)
    new = track_record.issue(results.series(data), table, name, analysis.model.period, data.skipped)
    entries = [*analysis.record, *(entry for other in seen for entry in other.record)]
    if earlier := next((entry for entry in entries if replace(entry, known=0) == new), None):
        new = earlier  # it has not been changed with hindsight
    else:
        sources = [*_uncut(data), *(other.data for other in seen)]
        new = replace(new, known=max((_steps_known(source, table.index) for source in sources), default=0))
    return replace(analysis, record=(*(entry for entry in analysis.record if entry != new), new), is_issued=True)


def for_saving(analysis: Analysis) -> Analysis:
    """Saving issues the forecast, if there is one."""
    with suppress(InputError):
        return issued(analysis) if has_forecast(analysis) else analysis
    return analysis


def last_forecast(analysis: Analysis) -> IssuedForecast | None:
    """The latest from before the present origin."""
    now = times_of(results.series(analysis.data).index[-1:], analysis.data.skipped)[0]
    return next((entry for entry in analysis.record[::-1] if entry.origin != now), None)


def as_table(entry: IssuedForecast, data: Dataset) -> pd.DataFrame:
    return entry.table(results.series(data).index, data.skipped)


def outcomes(analysis: Analysis) -> pd.DataFrame:
    return _outcomes(analysis.record, analysis.data)


def accuracy(analysis: Analysis) -> pd.DataFrame:
    return track_record.accuracy(outcomes(analysis))


def summary(analysis: Analysis) -> list[str]:
    rows, table, sentences = outcomes(analysis), accuracy(analysis), []
    if len(table):
        whole, origins = table.loc["all"], rows.loc[rows["scored"], "origin"].nunique()
        naive = "" if pd.isna(whole["naive_mae"]) else f", against {number(whole['naive_mae'])} for seasonal naive"
        sentences.append(
            f"Over {count(int(whole['count']), 'outcome')} of {count(origins, 'forecast')}, the mean absolute error is "
            f"{number(whole['mae'])}{naive}."
        )
        for name, share in whole.filter(like="within_").dropna().items():
            sentences.append(f"{share:.0f}% fell inside the {name.removeprefix('within_')}% prediction interval.")
    else:
        sentences.append("No forecast has been scored yet.")
    if any(entry.known for entry in analysis.record):
        sentences.append("Outcomes that the data already held when a forecast was made are not scored.")
    return sentences


def accuracy_text(analysis: Analysis) -> pd.DataFrame:
    table = accuracy(analysis)
    cells = {"Steps ahead": [str(step).capitalize() for step in table.index]}
    for name, column in table.items():
        if name in _HEADINGS:
            cells[_HEADINGS[name]] = [f"{value:,}" if name == "count" else number(value) for value in column]
        else:
            shares = [MISSING if pd.isna(share) else f"{fixed(share, 0)}%" for share in column]
            cells[f"Inside {name.removeprefix('within_')}%"] = shares
    return pd.DataFrame(cells)


def forecasts_text(analysis: Analysis) -> pd.DataFrame:
    """One row an issued forecast, the latest first."""
    rows, frequency = outcomes(analysis), timeline_of(results.series(analysis.data).index).frequency
    cells = []
    for _, one in rows.groupby((rows["step"] == 1).cumsum()):
        origin, scored = one["origin"].iloc[0], one[one["scored"]]
        when = frequency.label(origin) if isinstance(origin, pd.Timestamp) else f"observation {origin + 1:,}"
        cells.append(
            (when, one["model"].iloc[0], f"{len(one):,}", f"{len(scored):,}", number(scored["error"].abs().mean()))
        )
    return pd.DataFrame(cells[::-1], columns=["Made from data to", "Model", "Steps", "Scored", "MAE"])


def movement(analysis: Analysis) -> pd.DataFrame | None:
    """By date: the `last` forecast, the change from new `data` and from new `estimates`, and the forecast `now`.

    While the estimates are held, the last two are what estimating again would give.
    """
    if analysis.review is None or (last := last_forecast(analysis)) is None:
        return None
    now = results.forecast(changed(analysis, held=0) if analysis.held else analysis)["forecast"]
    carried = pd.Series(analysis.review.carried, dtype=float).reindex(range(len(now))).to_numpy()
    before = as_table(last, analysis.data)["forecast"].reindex(now.index)
    return pd.DataFrame({"last": before, "data": carried - before, "estimates": now - carried, "now": now})


def movement_summary(analysis: Analysis, table: pd.DataFrame) -> str:
    first, when = table.iloc[0], time_label(table.index, 0)

    def signed(value: float) -> str:
        return f"{'+' if value > 0 else ''}{number(value, 3)}"

    if pd.isna(first["last"]):
        moved = f"The last forecast did not reach {when}."
    else:
        moved = f"The last forecast for {when} was {number(first['last'])}."
        moved += "" if pd.isna(first["data"]) else f" The new data move it by {signed(first['data'])}."
    if pd.isna(first["estimates"]):
        return f"{moved} It is now {number(first['now'])}."
    if analysis.held:
        return f"{moved} The estimates are kept. Estimating again would move it by {signed(first['estimates'])}."
    cause = "New estimates and weights" if analysis.combined else "New estimates"
    return f"{moved} {cause} move it by {signed(first['estimates'])}, to {number(first['now'])}."


@cached
def _outcomes(record: tuple[IssuedForecast, ...], data: Dataset) -> pd.DataFrame:
    return track_record.outcomes(record, results.series(data), data.skipped)


def _uncut(data: Dataset) -> Iterable[Dataset]:
    """The data at each time that its range had an end, without that end."""
    while True:
        if data.options.end is not None:
            yield replace(data, options=replace(data.options, end=None))
        if not data.updates:
            return
        data = data.before(1)


def _steps_known(data: Dataset, ahead: pd.Index) -> int:
    with suppress(InputError):
        return int(np.flatnonzero(results.series_as_read(data).reindex(ahead).notna()).max(initial=-1)) + 1
    return 0
