"""`plot`: the chart for each kind of result."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine import Fit, InputError
from engine.automatic.batch import Batch
from engine.automatic.forecast import AutoForecast
from engine.diagnostics.diagnosis import Diagnosis
from engine.estimation.comparison import Comparison
from engine.estimation.spectrum import Periodogram
from engine.evaluation.accuracy import Backtest
from engine.forecasting.garch import Volatility
from engine.forecasting.inputs import FutureInputs
from engine.identification.correlogram import Correlogram
from engine.identification.unit_roots import UnitRootTests
from engine.inputs.correlation import CrossCorrelation
from engine.inputs.intervention import EventEffect
from engine.inputs.response import InputResponse
from engine.selection.outliers import Outliers
from engine.selection.ranking import Search
from engine.selection.recommendation import Recommendation
from engine.timeline import align, future_index
from workbench.charts import (
    backtests,
    canvas,
    correlation,
    effects,
    estimates,
    forecasts,
    inputs,
    models,
    residuals,
    selection,
    series,
)

MAX_PANELS = 12


class Chart(NamedTuple):
    """`source` names the function that gives the result. `times` gives the index of a chart drawn against time."""

    source: str
    draw: Callable[[Any], go.Figure]
    times: Callable[[Any], pd.Index] | None = None


def plot(result: Any, forecast: Any = None) -> go.Figure:
    """Draw a series or any result, as the app's pages do.

    Args:
        result: A series, a table of series, or what any of the modelling functions returned.
        forecast: What to draw after the series in `result`: a table from `forecast`, or the result of
            `auto_forecast` or `backtest`.

    Returns:
        A Plotly figure. A notebook shows it; elsewhere call its `show` or `write_html`.

    Example:
        >>> import boxjenkins as bj
        >>> y = bj.example("lake_huron")
        >>> fit = bj.fit(y, bj.Model((2, 0, 0)))
        >>> residual_checks = bj.plot(bj.diagnose(fit))
        >>> fan = bj.plot(y, bj.forecast(fit, 10))
        >>> fan.data[-1].name
        'Forecast'
    """
    if forecast is not None:
        y = (result.window if isinstance(result, Fit) else align(result)).y
        return canvas.with_own_times(_with_history(y, forecast), y.index)
    if isinstance(result, pd.Series | np.ndarray | list | tuple):
        result = align(result).y
    for kind, chart in CHARTS.items():
        if isinstance(result, kind):
            figure = chart.draw(result)
            return canvas.with_own_times(figure, chart.times(result)) if chart.times else figure
    sources = ", ".join(chart.source for chart in CHARTS.values() if chart.source)
    raise InputError(
        f"There is no plot of a {type(result).__name__}. Plot a series, a table of series, or the result of: {sources}."
    )


def _units(y: pd.Series) -> str:
    return "Value" if y.name is None else str(y.name)


def _is_forecast(table: Any) -> bool:
    return isinstance(table, pd.DataFrame) and {"forecast", "std_error"} <= set(table.columns) and len(table) > 0


def _with_history(y: pd.Series, ahead: Any) -> go.Figure:
    if isinstance(ahead, Backtest):
        if not ahead.holdout.forecasts["time"].isin(y.index).all():
            raise InputError("The backtest is of other dates than this series. Pass the series that was tested.")
        return backtests.holdout(y, ahead, _units(y))
    table = ahead.forecast if isinstance(ahead, AutoForecast) else ahead
    if not _is_forecast(table):
        raise InputError(
            f"A {type(ahead).__name__} like this cannot be drawn after a series. "
            "Pass the whole result of forecast, auto_forecast or backtest, or plot it on its own."
        )
    following = future_index(y.index, 1)
    if canvas.is_dated(following) != canvas.is_dated(table.index):
        raise InputError("Only one of the series and the forecast has dates. Pass the series that was fitted.")
    if following.dtype.kind != y.index.dtype.kind:  # labels with no order are continued by position
        y = y.reset_index(drop=True)
    return _fan(y, table)


def _fan(y: pd.Series, table: pd.DataFrame) -> go.Figure:
    return forecasts.fan(y, table, "Forecast", _units(y), paths=table.filter(like="path_"))


def _table(table: pd.DataFrame) -> go.Figure:
    if _is_forecast(table) and table.index.nlevels == 1:
        return _fan(pd.Series(index=table.index[:0], dtype=float), table)
    if effects.is_components(table):
        return effects.components(table, "Value")
    numeric = table.select_dtypes("number").rename(columns=str).astype(float)
    if table.index.nlevels > 1 or numeric.empty or numeric.shape[1] > MAX_PANELS or numeric.columns.has_duplicates:
        raise InputError(
            f"A table is drawn with one row a time, and from 1 to {MAX_PANELS} columns of numbers with different "
            "names. Choose the columns to plot, or plot the result that the table came from."
        )
    return series.columns(numeric.sort_index() if canvas.is_dated(numeric.index) else numeric)


def _batch(batch: Batch) -> go.Figure:
    tables = [(str(name), one.forecast) for name, one in batch.outcomes.items() if one.forecast is not None]
    if not tables:
        raise InputError("No series of this batch has a forecast to plot. Its `errors` say why.")
    return forecasts.fans(tables[:MAX_PANELS], len(tables))


def _comparison(found: Comparison) -> go.Figure:
    if found.estimates.empty:
        raise InputError("This model has no coefficients to plot. Add an AR or MA term, or a constant.")
    return estimates.by_method(found, "ml")


def _outliers(found: Outliers) -> go.Figure:
    window = found.fit.window
    rows = {event: event.at(window.timeline) - window.start for event in found.fit.model.events}
    placed = {event: replace(event, position=row) for event, row in rows.items() if 0 <= row < len(window)}
    new = [placed.pop(event) for event in found.events]
    return selection.outliers(window.y, new, list(placed.values()), _units(window.y))


CHARTS: dict[type, Chart] = {
    pd.Series: Chart("", lambda y: series.observed(y, _units(y), _units(y)), lambda y: y.index),
    pd.DataFrame: Chart("forecast", _table, lambda table: table.index),
    Correlogram: Chart("correlogram", correlation.correlograms),
    Recommendation: Chart("recommend", lambda advice: correlation.correlograms(advice.correlogram)),
    Periodogram: Chart("periodogram", correlation.spectrum),
    UnitRootTests: Chart("unit_root_tests", correlation.unit_roots),
    Fit: Chart("fit", lambda fit: models.fitted(fit, _units(fit.y)), lambda fit: fit.y.index),
    Comparison: Chart("compare_methods", _comparison),
    Diagnosis: Chart("diagnose", residuals.panel, lambda checks: checks.residuals.index),
    Volatility: Chart("volatility", residuals.volatility, lambda found: found.residuals.index),
    Outliers: Chart("find_outliers", _outliers, lambda found: found.fit.y.index),
    CrossCorrelation: Chart("cross_correlation", inputs.cross_correlation),
    InputResponse: Chart("input_response", inputs.response),
    EventEffect: Chart("event_effect", inputs.counterfactual, lambda found: found.table.index),
    FutureInputs: Chart("future_inputs", inputs.future, lambda found: found.table.index),
    Search: Chart("search", selection.order_heatmap),
    AutoForecast: Chart("auto_forecast", lambda found: plot(found.best, found)),
    Backtest: Chart("backtest", lambda found: backtests.by_horizon(found, "Error")),
    Batch: Chart("forecast_many", _batch),
}
