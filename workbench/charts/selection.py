"""Charts for choosing a model: the grid of orders, outliers and pinned forecasts."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine import Event
from engine.selection.outliers import KIND_NAMES
from engine.selection.ranking import CRITERIA, Search
from workbench.charts import canvas, series
from workbench.charts.canvas import ALERT, DATA, GUIDE, MODEL, THIRD, Plot
from workbench.text.formatting import capitalised, fixed

_NO_SUPPORT = 10  # above the best by this much, the data give a model next to no support
_DASHES = ("solid", "dash", "dot") * 2  # similar models overlap
_SYMBOLS = {"pulse": "circle-open", "step": "square-open", "decay": "diamond-open", "ramp": "triangle-up-open"}


def order_heatmap(found: Search) -> go.Figure:
    """How far the best model at each p and q lies above the best of all."""
    table, leaders = found.order_table, found.best_by_order
    deltas = table.to_numpy()
    tried = [[leaders.get((p, q)) for q in table.columns] for p in table.index]
    labels = [
        ["" if one is None else "×" if one.set_aside else fixed(delta, 1) for one, delta in zip(*row, strict=True)]
        for row in zip(tried, deltas, strict=True)
    ]
    cells = {
        "type": "heatmap",
        "x": table.columns.to_numpy(),
        "y": table.index.to_numpy(),
        "z": np.fmin(deltas, _NO_SUPPORT),
        "customdata": [[f"{one.model}<br>{one.set_aside}" if one else "Not tried" for one in row] for row in tried],
        "hovertemplate": "%{customdata}<extra></extra>",
        "colorscale": [[0, canvas.translucent(DATA, 0.6)], [1, canvas.translucent(DATA, 0.06)]],
        "zmin": 0,
        "zmax": _NO_SUPPORT,
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    # As a trace of its own the text takes the theme's colour, which a heat map's own text does not.
    at_q, at_p = np.meshgrid(table.columns, table.index)
    text = canvas.points(at_q.ravel(), at_p.ravel(), "", GUIDE) | {"mode": "text", "hoverinfo": "skip"}
    whole = {"dtick": 1, "showgrid": False}
    plot = Plot(
        f"{CRITERIA[found.criterion]} above the best",
        "MA order q",
        "AR order p",
        [cells, text | {"text": np.ravel(labels)}],
        x=whole | {"range": [-0.5, table.shape[1] - 0.5]},
        y=whole | {"range": [len(table) - 0.5, -0.5]},
    )
    p, _, q = found.candidates[0].model.order
    box = {"xref": "x", "yref": "y", "x0": q - 0.5, "x1": q + 0.5, "y0": p - 0.5, "y1": p + 0.5}
    plot.shapes.append(box | {"type": "rect", "line": {"color": MODEL, "width": 3}})
    return canvas.figure(plot, height=340)


def outliers(y: pd.Series, found: Sequence[Event], accepted: Sequence[Event], units: str) -> go.Figure:
    """The series, with a mark on each event and a rule through each level shift."""
    plot = series.series_plot(y, "Outliers and interventions", units)
    for events, state, colour in ((found, "found", ALERT), (accepted, "in the model", THIRD)):
        for kind, symbol in _SYMBOLS.items():
            if positions := [event.position for event in events if event.kind == kind]:
                at, values = canvas.times(y.index[positions]), y.iloc[positions].fillna(y.median()).to_numpy()
                name, style = capitalised(f"{KIND_NAMES[kind]}, {state}"), {"size": 13, "line": {"width": 2.5}}
                plot.traces.append(canvas.points(at, values, name, colour, legend=True, symbol=symbol, **style))
                plot.shapes += [canvas.vertical_line(time, colour) for time in at.astype(str) if kind == "step"]
    return canvas.figure(plot, height=340)


def pinned_forecasts(y: pd.Series, paths: dict[str, pd.Series], units: str) -> go.Figure:
    horizon = max(map(len, paths.values()))
    lines = [
        canvas.series_line(y.iloc[-max(2 * horizon, 30) :], "Observed", DATA, legend=True),
        *(
            canvas.series_line(path, name, colour, legend=True, dash=dash)
            for (name, path), colour, dash in zip(paths.items(), canvas.CYCLE[1:], _DASHES, strict=False)
        ),
    ]
    return canvas.figure(canvas.time_plot("The pinned models' forecasts", y.index, units, lines), height=360)
