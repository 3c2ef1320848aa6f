"""The likelihood over one coefficient or two, with each method's estimate on it."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine.estimation.inference.surface import Profile, Surface
from workbench.charts import canvas
from workbench.charts.canvas import ALERT, CYCLE, DATA, GUIDE, MODEL, Plot, Trace

_SYMBOLS = ("circle-open", "square-open", "diamond-open", "triangle-up-open", "triangle-down-open", "x-thin-open")


def profile(found: Profile, estimates: pd.DataFrame, truth: dict[str, float]) -> go.Figure:
    """`estimates` has a row for each method and a column for each coefficient."""
    curve = found.curve.dropna()
    x, y = curve.index.to_numpy(), curve.to_numpy()
    within = np.linspace(max(found.lower, x[0]), min(found.upper, x[-1]), 80)
    bottom = min(y.min(), found.cutoff - 0.5)  # where an estimate beyond the curve's ends is marked
    floor = np.full(len(within), bottom)
    at = estimates[found.name]
    traces = [
        canvas.band(within, floor, np.interp(within, x, y), "95% interval", DATA, 0.15),
        canvas.line(x, y, "Profile", DATA, width=2.4),
        *_methods(at, pd.Series(np.interp(at, x, y, left=bottom, right=bottom), at.index)),
    ]
    if found.name in truth:
        ends = [bottom, found.maximum]
        traces.append(canvas.line([truth[found.name]] * 2, ends, "True value", ALERT, legend=True, dash="dash"))
    rule = [canvas.horizontal_line(found.cutoff, dash="dot")]
    return _figure(Plot(f"Profile likelihood of {found.name}", found.name, "Log-likelihood", traces, rule), 400)


def surface(
    found: Surface, estimates: pd.DataFrame, ellipse: pd.DataFrame | None, truth: dict[str, float]
) -> go.Figure:
    first, second = found.names
    grid = {
        "type": "contour",
        "x": found.loglik.columns.to_numpy(),
        "y": found.loglik.index.to_numpy(),
        "z": found.loglik.to_numpy(),
        "showscale": False,
        "hovertemplate": "%{x:.3f}, %{y:.3f}: log-likelihood %{z:.2f}<extra></extra>",
    }
    traces = [
        grid
        | {
            "name": f"{level}% region",
            "showlegend": True,
            "contours": {"type": "constraint", "operation": "<", "value": height},
            "fillcolor": canvas.translucent(DATA, 0.14),
            "line": {"color": DATA, "width": 2.4 if level == 95 else 0.8, "dash": "dot" if level == 99 else "solid"},
        }
        for level, height in reversed(found.contours.items())
    ]
    if ellipse is not None:
        outline = ellipse[first].to_numpy(), ellipse[second].to_numpy()
        traces.append(canvas.line(*outline, "95% ellipse", MODEL, legend=True, dash="dash"))
    traces += _methods(estimates[first], estimates[second])
    if first in truth and second in truth:
        star = {"symbol": "star", "size": 14}
        traces.append(canvas.points([truth[first]], [truth[second]], "True values", ALERT, legend=True, **star))
    return _figure(Plot(f"Likelihood of {first} and {second}", first, second, traces), 460)


def _methods(x: pd.Series, y: pd.Series) -> list[Trace]:
    """Open marks of different shapes, as estimates often lie on top of each other."""
    colours = [colour for colour in CYCLE if colour not in (DATA, ALERT, GUIDE)]
    return [
        canvas.points(
            [x[label]],
            [y[label]],
            label,
            colours[k % len(colours)],
            legend=True,
            symbol=_SYMBOLS[k % len(_SYMBOLS)],
            size=10,
            line={"width": 2},
        )
        for k, label in enumerate(x.index)
    ]


def _figure(plot: Plot, height: int) -> go.Figure:
    """The legend is too long to lie under the plot."""
    return canvas.figure(
        plot, height=height, legend={"traceorder": "normal"}, margin={"l": 56, "r": 12, "t": 34, "b": 46}
    )
