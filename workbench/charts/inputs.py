"""Cross-correlations, an input's response, an event's counterfactual, and scenarios."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine.forecasting.inputs import FutureInputs
from engine.inputs.correlation import CrossCorrelation
from engine.inputs.intervention import EventEffect
from engine.inputs.response import InputResponse
from workbench.charts import canvas
from workbench.charts.canvas import ALERT, CYCLE, DATA, GUIDE, MODEL, Plot
from workbench.charts.thinning import sampled

MAX_INPUTS = 12
_CONFIDENCE = "95% confidence interval"


def cross_correlation(found: CrossCorrelation, subject: str = "Cross-correlation") -> go.Figure:
    table = found.table
    lags, values, band = table.index.to_numpy(), table["correlation"].to_numpy(), table["band"].to_numpy()
    outside = np.abs(values) > band
    traces = [
        canvas.band(lags, -band, band, "95% band, if unrelated", GUIDE, 0.2),
        *canvas.stems(lags[~outside], values[~outside], "Correlation", DATA),
        *canvas.stems(lags[outside], values[outside], "Outside the band", ALERT, legend=bool(outside.any())),
    ]
    title, axis = f"{subject} with {found.name}", "Correlation" + (", prewhitened" if found.prewhitening else "")
    rules = [canvas.horizontal_line(0), canvas.vertical_line(0)]
    return canvas.figure(Plot(title, "Lag (positive: the input leads)", axis, traces, rules), height=320)


def response(found: InputResponse, units: str = "") -> go.Figure:
    table, plots, units = found.table, list[Plot](), units or f"Effect of {found.name}"
    lags = table.index.to_numpy()
    for kind, change in (("impulse", "+1 once"), ("step", "+1 for good")):
        lower, values, upper = (table[name].to_numpy() for name in (f"{kind}_lower", kind, f"{kind}_upper"))
        traces = [canvas.band(lags, lower, upper, _CONFIDENCE, MODEL, 0.2, legend=not plots)]
        rules = [canvas.horizontal_line(0)]
        if kind == "impulse":
            traces += canvas.stems(lags, values, "Response", MODEL)
        else:
            traces.append(canvas.line(lags, values, "Response", MODEL, width=2.2))
            if np.isfinite(found.gain[1:]).all():
                rules.append(canvas.horizontal_line(found.gain[0], GUIDE, "dash"))
        plots.append(Plot(f"{kind.capitalize()} response", f"Steps after {change}", units, traces, rules))
    return canvas.figure(plots, height=340)


def counterfactual(found: EventEffect, units: str = "Value") -> go.Figure:
    table = found.table
    first = int(table["effect"].fillna(0).ne(0).argmax())
    after = table.iloc[max(first - 1, 0) :].dropna(subset="actual")
    drawn = sampled(after)
    at = canvas.times(drawn.index)
    traces = [
        canvas.band(at, drawn["lower"].to_numpy(), drawn["upper"].to_numpy(), _CONFIDENCE, MODEL, 0.2),
        canvas.series_line(after["without"], "Without the event", MODEL, legend=True, dash="dot"),
        canvas.series_line(table["actual"], "Observed", DATA, legend=True),
    ]
    return canvas.figure(canvas.time_plot("What would have happened otherwise", table.index, units, traces))


def future(found: FutureInputs) -> go.Figure:
    table, plots = found.table, []
    for name in table.columns[:MAX_INPUTS]:
        values = table[name] if table[name].dtype.kind == "f" else table[name].astype("category").cat.codes * 1.0
        plots.append(canvas.time_plot(name, table.index, "Value", [canvas.series_line(values, name, MODEL)]))
    return canvas.figure(*plots, height=80 + 220 * len(plots))


def scenarios(y: pd.Series, forecasts: dict[str, pd.DataFrame], units: str) -> go.Figure:
    """Each forecast within its widest prediction interval."""
    horizon = len(next(iter(forecasts.values())))
    history, bands, lines = y.iloc[-max(3 * horizon, 30) :], [], []
    for (name, table), colour in zip(forecasts.items(), CYCLE[1:], strict=False):
        ahead = sampled(table)
        if bounds := [ahead[column].to_numpy() for column in ahead if column.startswith(("lower_", "upper_"))][-2:]:
            bands.append(canvas.band(canvas.times(ahead.index), bounds[0], bounds[1], name, colour, 0.1, legend=False))
        lines.append(canvas.series_line(table["forecast"], name, colour, legend=True, width=2.2))
    traces = [canvas.series_line(history, "Observed", DATA, legend=True), *bands, *lines]
    return canvas.figure(canvas.time_plot("Scenarios", y.index, units, traces))
