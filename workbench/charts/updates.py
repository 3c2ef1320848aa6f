"""Charts of an update, and of filled gaps."""

import pandas as pd
import plotly.graph_objects as go

from workbench.charts import canvas
from workbench.charts.canvas import ALERT, DATA, GUIDE, MODEL, THIRD
from workbench.charts.forecasts import fan_plot
from workbench.charts.thinning import sampled


def outcomes(y: pd.Series, issued: pd.DataFrame, units: str, broke_at: int | None = None) -> go.Figure:
    """An earlier forecast's fan, with what then happened."""
    is_past = y.index < issued.index[0]
    plot = fan_plot(
        y[is_past].iloc[-max(2 * len(issued), 24) :], issued, "The last forecast, and what happened", units, None
    )
    plot.traces[-1]["name"] = "Last forecast"
    later = sampled(y[~is_past].dropna())
    plot.traces.append(canvas.points(canvas.times(later.index), later.to_numpy(), "Outcomes", DATA, legend=True))
    if broke_at is not None:
        at = y.iloc[broke_at : broke_at + 1]
        ring = {"size": 15, "symbol": "circle-open", "line": {"width": 2}}
        plot.traces.append(canvas.points(canvas.times(at.index), at.to_numpy(), "Break", ALERT, legend=True, **ring))
    return canvas.figure(plot, height=380)


def movement(table: pd.DataFrame, units: str, is_held: bool) -> go.Figure:
    """The two parts of the change in the forecast, at each date."""
    table = sampled(table)
    parts = ("data", "New data", DATA), ("estimates", "Estimating again" if is_held else "New estimates", MODEL)
    at = canvas.times(table.index)
    bars = [
        {
            "type": "bar",
            "x": at,
            "y": table[part].to_numpy(),
            "name": name,
            "marker": {"color": colour},
            "showlegend": True,
        }
        for part, name, colour in parts
    ]
    plot = canvas.time_plot(
        "What moves the forecast", table.index, units, bars, shapes=[canvas.horizontal_line(0, GUIDE)]
    )
    return canvas.figure(plot, height=340, barmode="relative")


def filled_gaps(y: pd.Series, filled: pd.DataFrame, units: str) -> go.Figure:
    """The observations as a line, and each estimate as an open mark with its 95% prediction interval."""
    filled = sampled(filled)
    estimate = filled["estimate"].to_numpy()
    name = "Estimate, with its 95% prediction interval"
    marks = canvas.points(canvas.times(filled.index), estimate, name, THIRD, legend=True, symbol="diamond-open", size=8)
    up, down = filled["upper_95"].to_numpy() - estimate, estimate - filled["lower_95"].to_numpy()
    marks["error_y"] = {"array": up, "arrayminus": down, "color": THIRD, "thickness": 1, "width": 2}
    line = canvas.series_line(y, "Observed", DATA, legend=True)
    return canvas.figure(canvas.time_plot("The gaps, estimated", y.index, units, [line, marks]), height=380)
