"""The charts' colours, marks and layout.

Figures are assembled from plain dictionaries, because Plotly's validation takes longer than fitting a model.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine.timeline.dates import read_dates
from workbench.charts import deferred
from workbench.charts.thinning import broken_at_closed_times, thinned, with_lone_points
from workbench.text import escaping

Trace = dict[str, Any]

# Mid-tones that read on white and on near-black, and that differ for colour-blind readers.
DATA = "#3585d0"  # what was observed
MODEL = "#e5801f"  # what a model says
THIRD = "#17a589"  # a second comparison, and seasonal lags
ALERT = "#d6497c"  # what needs attention
GUIDE = "#8591a1"  # bands and reference lines
CYCLE = (DATA, MODEL, THIRD, ALERT, "#9472d4", "#b5a01c", "#35b5d6", "#a9714b", GUIDE, "#6aa83c", "#cf6ccf")

_AXIS = {"gridcolor": "#e6eaf0", "zeroline": False, "automargin": True}
# For use outside the app. Inside it, Streamlit lays the visitor's light or dark theme over this.
_TEMPLATE = {"layout": {"plot_bgcolor": "white", "font": {"family": "sans-serif"}, "xaxis": _AXIS, "yaxis": _AXIS}}
_ROW_GAP, _TOP, _BOTTOM, _LEGEND = 92, 34, 46, 30  # pixels
_TOOLBAR = 22  # pixels above the titles, which Plotly's toolbar would otherwise cover
_COUNTED = "Observation"


@dataclass
class Plot:
    """One pair of axes. The three titles are plain text; `x` and `y` hold further Plotly axis settings."""

    title: str
    x_title: str
    y_title: str
    traces: list[Trace]
    shapes: list[dict[str, Any]] = field(default_factory=list)
    x: dict[str, Any] = field(default_factory=dict)
    y: dict[str, Any] = field(default_factory=dict)


def figure(*rows: Plot | Sequence[Plot], height: int = 400, **layout: Any) -> go.Figure:
    """Plots one above another; a row that is a list sets its plots side by side."""
    grid = [[row] if isinstance(row, Plot) else row for row in rows]
    legend = any(trace.get("showlegend") for row in grid for plot in row for trace in plot.traces)
    bottom = _BOTTOM + _LEGEND * legend
    row_gap = _ROW_GAP / (height - _TOP - bottom)
    traces: list[Trace] = []
    layout = {
        "template": _TEMPLATE,
        "height": height + _TOOLBAR,
        "margin": {"l": 56, "r": 12, "t": _TOP + _TOOLBAR, "b": bottom},
        "showlegend": legend,
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 0,
            "yref": "container",
            "yanchor": "bottom",
            "traceorder": "normal",
        },
        "meta": "; ".join(plot.title for row in grid for plot in row),
        "annotations": [],
        "shapes": [],
        **layout,
    }
    count = 0
    for row, heights in zip(grid, reversed(_domains(len(grid), row_gap)), strict=True):
        for place, (plot, widths) in enumerate(zip(row, _domains(len(row), 0.09), strict=True)):
            count += 1
            suffix = str(count) if count > 1 else ""
            x, y = f"x{suffix}", f"y{suffix}"
            layout[f"xaxis{suffix}"] = _axis(plot.x_title, widths, y) | plot.x
            is_repeated = place > 0 and plot.y_title == row[place - 1].y_title  # it would overprint on a phone
            layout[f"yaxis{suffix}"] = _axis("" if is_repeated else plot.y_title, heights, x) | plot.y
            layout["annotations"].append(_heading(plot.title, x, y))
            for shape in plot.shapes:
                layout["shapes"].append(shape | {"xref": x + shape["xref"][1:], "yref": y + shape["yref"][1:]})
            drawn = broken_at_closed_times(plot.traces)
            traces += [{"showlegend": False, **trace, "xaxis": x, "yaxis": y} for trace in drawn]
    return deferred.Figure({"data": traces, "layout": layout})


def line(x: Any, y: Any, name: str, colour: str, *, legend: bool = False, **style: Any) -> Trace:
    return _scatter(x, y, name, legend) | {"mode": "lines", "line": {"color": colour, "width": 1.8, **style}}


def points(x: Any, y: Any, name: str, colour: str, *, legend: bool = False, **style: Any) -> Trace:
    return _scatter(x, y, name, legend) | {"mode": "markers", "marker": {"color": colour, "size": 6, **style}}


def band(x: Any, lower: Any, upper: Any, name: str, colour: str, opacity: float, *, legend: bool = True) -> Trace:
    outline = _scatter(np.concatenate([x, x[::-1]]), np.concatenate([upper, lower[::-1]]), name, legend)
    fill = {"fill": "toself", "fillcolor": translucent(colour, opacity)}
    return outline | fill | {"mode": "lines", "line": {"width": 0}, "hoverinfo": "skip"}


def stems(x: Any, y: Any, name: str, colour: str, *, legend: bool = False) -> list[Trace]:
    """A spike from zero to each value."""
    heights = np.column_stack([np.zeros(len(y)), y, np.full(len(y), np.nan)]).ravel()
    crowded = len(x) > 100
    return [
        line(np.repeat(x, 3), heights, name, colour, width=1 if crowded else 2) | {"hoverinfo": "skip"},
        points(x, y, name, colour, legend=legend, size=2 if crowded else 5),
    ]


def series_line(series: pd.Series, name: str, colour: str, *, legend: bool = False, **style: Any) -> Trace:
    """A series against time, thinned if it is long."""
    kept = thinned(series.to_numpy())
    values = series.to_numpy()[kept]
    style = {"width": 1.8 if len(kept) < 700 else 1, **style}
    return with_lone_points(line(times(series.index[kept]), values, name, colour, legend=legend, **style))


def time_plot(title: str, index: pd.Index, units: str, traces: list[Trace], **settings: Any) -> Plot:
    return Plot(title, "Date" if is_dated(index) else _COUNTED, units, traces, **settings)


def is_dated(index: pd.Index) -> bool:
    return isinstance(index, pd.DatetimeIndex) or read_dates(index) is not None


def times(index: pd.Index) -> np.ndarray:
    """An index as positions on an axis: clock times, observations counted from 1, or else its labels as text."""
    if not isinstance(index, pd.DatetimeIndex) and (dates := read_dates(index)):
        index = dates[0]
    if isinstance(index, pd.DatetimeIndex):
        return (index.tz_localize(None) if index.tz else index).to_numpy()
    if index.dtype.kind in "iuf":
        return index.to_numpy() + 1
    return np.array([escaping.plotly(label) for label in index], dtype=str)


def with_own_times(chart: go.Figure, index: pd.Index) -> go.Figure:
    """The chart on the index's own numbers, where those are times such as years and not a count from zero.

    A stretch of an index does not show which it is, so `times` counts and this, given the whole index, corrects it.
    """
    if index.dtype.kind not in "iuf" or (
        isinstance(index, pd.RangeIndex) and index.step == 1 and 0 <= index.start < 1000
    ):
        return chart
    for axis in chart.select_xaxes(lambda axis: axis.title.text == _COUNTED):
        axis.title.text, name = escaping.plotly(index.name or "Time"), axis.plotly_name.replace("axis", "")
        for trace in chart.select_traces({"xaxis": name}):
            trace.x = np.asarray(trace.x) - 1
        for rule in chart.select_shapes(lambda shape, name=name: shape.xref == name):
            rule.x0 = rule.x1 = float(rule.x0) - 1
    return chart


def horizontal_line(y: float, colour: str = GUIDE, dash: str = "solid") -> dict[str, Any]:
    """A horizontal rule."""
    return _rule(colour, dash) | {"xref": "x domain", "x0": 0, "x1": 1, "yref": "y", "y0": y, "y1": y}


def vertical_line(x: Any, colour: str = GUIDE, dash: str = "dot") -> dict[str, Any]:
    """A vertical rule."""
    return _rule(colour, dash) | {"xref": "x", "x0": x, "x1": x, "yref": "y domain", "y0": 0, "y1": 1}


def translucent(colour: str, opacity: float) -> str:
    return "rgba({},{},{},{})".format(*bytes.fromhex(colour[1:]), opacity)


def _scatter(x: Any, y: Any, name: str, legend: bool) -> Trace:
    return {"type": "scatter", "x": x, "y": y, "name": escaping.plotly(name), "showlegend": legend}


def _rule(colour: str, dash: str) -> dict[str, Any]:
    return {"type": "line", "layer": "below", "line": {"color": colour, "width": 1, "dash": dash}}


def _domains(count: int, gap: float) -> list[tuple[float, float]]:
    size = (1 - gap * (count - 1)) / count
    return [(k * (size + gap), min(1.0, k * (size + gap) + size)) for k in range(count)]


def _axis(title: str, domain: tuple[float, float], anchor: str) -> dict[str, Any]:
    text = escaping.plotly(title if len(title) <= 45 else f"{title[:44]}…")
    return {
        "title": {"text": text, "standoff": 12, "font": {"size": 12}},
        "domain": domain,
        "anchor": anchor,
        "zeroline": False,
        "exponentformat": "power",
        "minexponent": 6,
    }


def _heading(title: str, x: str, y: str) -> dict[str, Any]:
    place = {"xref": f"{x} domain", "yref": f"{y} domain", "x": 0, "y": 1, "xanchor": "left", "yanchor": "bottom"}
    return place | {"text": f"<b>{escaping.plotly(title)}</b>", "showarrow": False, "yshift": 6, "font": {"size": 14}}
