"""What follows from an Analysis. Each result is a pure function of the choices that it depends on, and is cached."""

from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from dataclasses import replace
from typing import Any

import pandas as pd

import engine
from engine import Fit, InputError, Model
from engine.automatic.forecast import AutoForecast
from engine.diagnostics.diagnosis import Diagnosis
from engine.estimation.comparison import Comparison, compare_methods
from engine.estimation.methods import method_table
from engine.estimation.problem import build_problem
from engine.forecasting.baselines import BASELINES, baseline_forecast, baseline_forecasts
from engine.forecasting.inputs import FutureInputs
from engine.inputs.future import inputs_ahead
from engine.inputs.own_models import input_window, own_fit
from engine.preparation.pipeline import stationary_series
from engine.reading.files.decoding import decode
from engine.reading.options import ReadOptions
from engine.reading.reader import read_table
from engine.reading.result import Reading, Selection
from engine.selection import adequacy
from engine.selection.adviser import own_terms
from engine.selection.seasons import arma_period
from engine.timeline import align, future_index
from engine.timeline.spells import leave_out
from engine.updating.merging import until, with_rows
from workbench.results import progress
from workbench.server.cache import cached
from workbench.state.analysis import Analysis, Dataset, Source

_PREVIEW_BYTES = 65_536


@cached
def reading(source: Source, options: ReadOptions) -> Reading:
    return read_table(source.content, options)


@cached
def warnings(source: Source, options: ReadOptions, column: str | None) -> tuple[str, ...]:
    return reading(source, options).warnings(column)


@cached
def first_lines(source: Source, encoding: str | None) -> str:
    """The start of a text file as it stands, or nothing for any other kind."""
    start = source.content[:_PREVIEW_BYTES]
    if b"\0" in start and not start.startswith((BOM_UTF16_LE, BOM_UTF16_BE)):
        return ""
    try:
        text, _ = decode(start if len(start) < _PREVIEW_BYTES else start.rpartition(b"\n")[0], encoding)
    except InputError:
        return ""
    return "\n".join(line[:200] for line in text.split("\n")[:15])


@cached
def selection(data: Dataset) -> Selection:
    if data.left_out:
        whole = selection(replace(data, left_out=()))
        return whole._replace(series=leave_out(whole.series, data.left_out))
    if data.updates:
        return _with_updates(data)
    return reading(data.source, data.options).select(data.column, data.regressors, data.categorical)


def _with_updates(data: Dataset) -> Selection:
    """Updates are laid over the file in turn. Those between two cuts of the range go on together."""
    merged, waiting = selection(data.before(len(data.updates))), []
    for update, end in zip(data.updates, [*(later.end for later in data.updates[1:]), data.options.end], strict=True):
        waiting.append(update.table(merged.series.index, data.skipped))
        if end is not None or update is data.updates[-1]:
            merged, waiting = until(with_rows(merged, pd.concat(waiting)), end, data.skipped), []
    return merged


def series(data: Dataset) -> pd.Series:
    return selection(data).series


def series_as_read(data: Dataset) -> pd.Series:
    return series(replace(data, left_out=()))


def left_out_values(data: Dataset) -> pd.Series | None:
    """On the series' steps, the values that it leaves out, and NaN elsewhere."""
    return series_as_read(data).where(series(data).isna()) if data.left_out else None


@cached
def prepared_series(data: Dataset, steps: Model) -> pd.Series:
    return stationary_series(series(data), steps)


def fit(analysis: Analysis) -> Fit:
    data, options = analysis.data, analysis.method_options
    estimated = fit_of(data.before(analysis.held), analysis.model, analysis.method, analysis.start, **options)
    return _applied(estimated, data) if analysis.held else estimated


@cached
def _applied(estimated: Fit, data: Dataset) -> Fit:
    result = estimated.apply(*selection(data)[:2])
    _ = result.residuals, result.fitted
    return result


@cached
def fit_of(data: Dataset, model: Model, method: str, start: str | None, **options: Any) -> Fit:
    y, regressors, _ = selection(data)
    result = engine.fit(y, model, method, regressors, start=start, **options)
    _ = result.residuals, result.fitted  # a Fit is lazy, and the cache has to know its full size
    return result


def future_regressors(analysis: Analysis) -> pd.DataFrame | None:
    ahead = future_inputs(analysis)
    return None if ahead is None else ahead.table


@cached
def future_inputs(analysis: Analysis) -> FutureInputs | None:
    """The given values, but for the inputs that their own models forecast."""
    if (given := _given_regressors(analysis)) is None:
        return None
    y, past, _ = selection(analysis.data)
    own = {name: input_model(analysis.data, name, arma_period(analysis.model)) for name in analysis.inputs_to_forecast}
    how = {name: column.array for name, column in given.items()} | own
    found = inputs_ahead(align(y, past), analysis.horizon, how, analysis.model)
    table = given.copy()
    for name in found.fits:
        table[name] = found.table[name].to_numpy()
    return replace(found, table=table)


@cached
def input_model(data: Dataset, name: str, period: int) -> Model:
    y, past, _ = selection(data)
    return own_fit(input_window(align(y, past), name), period).model


def _given_regressors(analysis: Analysis) -> pd.DataFrame | None:
    """For each step ahead: the value typed, else the file's, else the one before it."""
    y, past, known = selection(analysis.data)
    if past is None:
        return None
    start = past.ffill().tail(1)
    table = pd.concat([start, known], ignore_index=True).reindex(range(analysis.horizon + 1))
    for step, name, value in analysis.future:
        if step < analysis.horizon:
            table.loc[step + 1, name] = value
    return table.ffill().iloc[1:].set_axis(future_index(y.index, analysis.horizon))


@cached
def forecast(analysis: Analysis) -> pd.DataFrame:
    """A baseline's or the automatic combination's, where the analysis asks for that; else the model's own."""
    if (chosen := analysis.baseline) is not None:
        y = series(analysis.data)
        return baseline_forecast(y, chosen.name, analysis.horizon, period=chosen.period, levels=analysis.levels)
    return auto_forecast(analysis).forecast if analysis.combined else _own_forecast(analysis)


@cached
def total(analysis: Analysis) -> pd.DataFrame:
    """The forecast of the running total, by the combination or the model."""
    return auto_forecast(analysis).total() if analysis.combined else _own_forecast(analysis, cumulative=True)


@cached
def paths(analysis: Analysis) -> pd.DataFrame:
    """Simulated futures of the combination or the model, one a column."""
    if analysis.combined:
        return auto_forecast(analysis).paths(analysis.paths)
    return _own_forecast(analysis, paths=analysis.paths).filter(like="path_")


def _own_forecast(analysis: Analysis, **extras: Any) -> pd.DataFrame:
    settings: dict[str, Any] = {"point": analysis.point, "uncertainty": analysis.uncertainty, **extras}
    return engine.forecast(fit(analysis), analysis.horizon, analysis.levels, future_inputs(analysis), **settings)


def auto_forecast(analysis: Analysis) -> AutoForecast:
    """For an analysis that is automatic: the combination, with its weights, reasons and notes."""
    asked = {name: getattr(analysis, name) for name in ("horizon", "levels", "future", "cycles")}
    return _auto_forecast(Analysis(analysis.data, kept_terms(analysis), **asked))


def kept_terms(analysis: Analysis) -> Model:
    """What an automatic forecast takes from the visitor's model."""
    events = tuple(event for event in analysis.model.events if event not in analysis.spikes)
    return replace(own_terms(analysis.model), period=1, events=events)


@cached
def _auto_forecast(asked: Analysis) -> AutoForecast:
    y, past, _ = selection(asked.data)
    known: dict[str, Any] = {"regressors": past, "future_regressors": future_regressors(asked)}
    known |= {"country": asked.data.country, "terms": asked.model}
    return engine.auto_forecast(y, asked.horizon, asked.cycles, levels=asked.levels, progress=progress.report, **known)


@cached
def comparison(data: Dataset, model: Model, **options: Any) -> Comparison:
    y, regressors, _ = selection(data)
    return compare_methods(y, model, regressors, progress=progress.report, **options)


def suitable_methods(analysis: Analysis) -> pd.DataFrame:
    y, regressors, _ = selection(analysis.data)
    return method_table(build_problem(y, analysis.model, regressors))


def diagnosis(analysis: Analysis) -> Diagnosis:
    return _diagnosis(fit(analysis))


@cached
def _diagnosis(fitted: Fit) -> Diagnosis:
    result = engine.diagnose(fitted)
    _ = result.verdict
    return result


def is_adequate(analysis: Analysis) -> bool | None:
    """Whether the residuals pass, without the cost of the full diagnosis."""
    if analysis.combined and (found := auto_forecast(analysis)).start:  # the whole series need not be fitted
        return _is_adequate(found.best)
    return _is_adequate(fit(analysis))


_is_adequate = cached(adequacy.is_adequate)


@cached
def baselines(data: Dataset, period: int, horizon: int) -> dict[str, pd.Series]:
    """The forecasts of the simple methods that suit the series, by label."""
    tables = baseline_forecasts(series(data), horizon, period)
    return {BASELINES[name]: table["forecast"] for name, table in tables.items()}
