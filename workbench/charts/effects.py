"""Charts of what a model's parts do: a group of coefficients, the components, and leaving a spell out."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine.estimation.groups import Group, effects, in_per_cent
from engine.estimation.result import Fit
from workbench.charts import canvas, series
from workbench.charts.canvas import DATA, GUIDE, MODEL, THIRD, Plot
from workbench.charts.thinning import sampled
from workbench.text import escaping
from workbench.text.formatting import capitalised

_ROW_HEIGHT = 22  # pixels
_MAX_MARKED = 31  # steps of a cycle
# The axis' title and format for a cycle of so many days, whose own dates do not matter.
_CYCLES = {("Time of day", "%H:%M"): (0.1, 1), ("Day of the week", "%a"): (4, 7), ("Month", "%b"): (240, 372)}


def group(fit: Fit, one: Group, units: str) -> go.Figure:
    """A season as its shape over the latest cycle, and any other group as one mark an effect."""
    table, title = effects(fit, one), capitalised(one.label)
    axis = "Effect, per cent" if in_per_cent(fit) else f"Effect on {units}"
    effect, lower, upper = table.to_numpy().T
    if one.is_cycle:
        at = canvas.times(table.index)
        shape = canvas.line(at, effect, "Effect", MODEL) | ({"mode": "lines+markers"} if len(at) <= _MAX_MARKED else {})
        band = [] if np.isnan(lower).any() else [canvas.band(at, lower, upper, "95% confidence interval", MODEL, 0.2)]
        plot = canvas.time_plot(title, table.index, axis, [*band, shape], shapes=[canvas.horizontal_line(0)])
        if at.dtype.kind == "M" and len(at) > 1:
            days = len(at) * np.median(np.diff(at)) / np.timedelta64(1, "D")
            if found := [named for named, (shortest, longest) in _CYCLES.items() if shortest <= days <= longest]:
                plot.x_title, plot.x = found[0][0], {"tickformat": found[0][1]}
        return canvas.figure(plot, height=320)
    rows, names = np.arange(len(table)), [escaping.plotly(name) for name in table.index]
    bars = {"array": upper - effect, "arrayminus": effect - lower, "color": MODEL, "thickness": 1.4, "width": 0}
    marks = canvas.points(effect, rows, "Effect", MODEL, size=8)
    marks |= {"error_x": bars, "text": names, "hovertemplate": "%{text}: %{x:,.4~g}<extra></extra>"}
    ticks = {"tickvals": rows, "ticktext": names, "range": [len(rows) - 0.5, -0.5], "automargin": True}
    plot = Plot(title, axis, "", [marks], [canvas.vertical_line(0, dash="solid")], y=ticks)
    return canvas.figure(plot, height=130 + _ROW_HEIGHT * len(rows))


def is_components(table: pd.DataFrame) -> bool:
    return "factors" in table.attrs and {"observed", "trend", "adjusted"} <= set(table.columns)


def components(table: pd.DataFrame, units: str) -> go.Figure:
    """The adjusted series and its trend over the data, and below them each component that is not constant."""
    has_factors = table.attrs["factors"]
    lines = [canvas.series_line(table["observed"], "Observed", canvas.translucent(DATA, 0.5), legend=True)]
    if not table["adjusted"].equals(table["observed"]):
        lines.append(canvas.series_line(table["adjusted"], "Adjusted", THIRD, legend=True))
    lines.append(canvas.series_line(table["trend"], "Trend", MODEL, legend=True))
    plots = [canvas.time_plot("The adjusted series and its trend", table.index, units, lines)]
    for name, values in table.drop(columns=["observed", "trend", "adjusted"]).items():
        if values.max() > values.min():
            colour, axis = GUIDE if name == "remainder" else MODEL, "Factor" if has_factors else units
            plots.append(series.series_plot(values, capitalised(name), axis, colour))
            plots[-1].x, plots[-1].shapes = {"matches": "x"}, [canvas.horizontal_line(1 if has_factors else 0)]
    return canvas.figure(*plots, height=60 + 250 * len(plots))


def spells(y: pd.Series, left_out: pd.Series, forecasts: dict[str, pd.DataFrame], units: str) -> go.Figure:
    """The series from before its first left-out value, and the forecast with those values and without."""
    first = int(left_out.notna().argmax())
    shown = slice(max(first - max((len(y) - first) // 2, 30), 0), None)
    traces = [canvas.series_line(y.iloc[shown], "Observed", DATA, legend=True)]
    traces += series.left_out_traces(left_out.iloc[shown])
    for (name, table), colour in zip(forecasts.items(), (GUIDE, MODEL), strict=False):
        ahead = sampled(table)
        at, upper = canvas.times(ahead.index), ahead["upper_95"].fillna(y.max()).to_numpy()
        traces.append(canvas.band(at, ahead["lower_95"].to_numpy(), upper, name, colour, 0.22, legend=False))
        traces.append(canvas.series_line(ahead["forecast"], name, colour, legend=True))
    title = "Forecasts, with 95% intervals" if forecasts else "The values that are left out"
    return canvas.figure(canvas.time_plot(title, y.index, units, traces), height=380)
