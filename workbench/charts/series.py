"""Charts of a series and of its preparation."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.colors import find_intermediate_color, hex_to_rgb, label_rgb

from engine.identification.decomposition import Decomposition
from workbench.charts import canvas
from workbench.charts.canvas import ALERT, DATA, MODEL, THIRD, Plot, Trace
from workbench.charts.thinning import MAX_POINTS
from workbench.text import escaping

MAX_TITLE = 40  # characters that fit across a phone
_MAX_MARKED = 60  # values that are left out


def series_plot(y: pd.Series, title: str, units: str, colour: str = DATA) -> Plot:
    return canvas.time_plot(title, y.index, units, [canvas.series_line(y, units, colour)])


def left_out_traces(values: pd.Series | None) -> list[Trace]:
    """The values that count as gaps, apart from the rest. `values` is NaN at every other step."""
    if values is None or not values.count():
        return []
    trace = canvas.series_line(values, "Left out", ALERT, legend=True, dash="dot")
    if values.count() <= _MAX_MARKED:
        trace |= {"mode": "lines+markers", "marker": {"color": ALERT, "size": 6, "symbol": "circle-open"}}
    return [trace]


def observed(y: pd.Series, title: str, units: str, left_out: pd.Series | None = None) -> go.Figure:
    """The series and any values that it leaves out, with a tick under each other gap."""
    plot = series_plot(y, title, units)
    plot.traces += left_out_traces(left_out)
    if len(gaps := np.flatnonzero((y if left_out is None else y.fillna(left_out)).isna())):
        at = canvas.times(y.index[gaps[:: 1 + len(gaps) // MAX_POINTS]])
        style = {"symbol": "line-ns-open", "size": 9}
        ticks = canvas.points(at, np.full(len(at), y.min()), "Gap", ALERT, legend=True, **style)
        plot.traces.append(ticks | {"hovertemplate": "%{x}"})
    return canvas.figure(plot, height=430)


def columns(table: pd.DataFrame) -> go.Figure:
    """Each column on its own axes."""
    plots = [_column_plot(table[name], name) for name in table.columns]
    return canvas.figure(*plots, height=210 * len(plots))


def _column_plot(column: pd.Series, name: str) -> canvas.Plot:
    if column.dtype != "category":
        return series_plot(column, name, name, THIRD)
    plot = series_plot(column.cat.codes.where(column.notna()).astype(float), name, "", THIRD)
    levels = column.cat.categories
    plot.y |= {"tickvals": list(range(len(levels))), "ticktext": [escaping.plotly(level) for level in levels]}
    return plot


def before_and_after(y: pd.Series, units: str, prepared: pd.Series, steps: str, prepared_units: str) -> go.Figure:
    title = f"After {steps}"
    after = series_plot(prepared, title if len(title) <= MAX_TITLE else "After", prepared_units, THIRD)
    after.x = {"matches": "x"}
    if prepared.min() < 0 < prepared.max():
        after.shapes.append(canvas.horizontal_line(0))
    return canvas.figure(series_plot(y, "Before", units), after, height=450)


def decomposition(parts: Decomposition, units: str) -> go.Figure:
    table = parts.table
    lines = [
        canvas.series_line(table["observed"], "Observed", DATA),
        canvas.series_line(table["trend"], "Trend", MODEL, width=2.2),
    ]
    return canvas.figure(
        canvas.time_plot("The series and its trend", table.index, units, lines),
        *(
            canvas.time_plot(
                title, table.index, units, [canvas.series_line(table[part], title, colour)], x={"matches": "x"}
            )
            for part, title, colour in (("seasonal", "Season", THIRD), ("remainder", "Remainder", canvas.GUIDE))
        ),
        height=680,
    )


def seasons(table: pd.DataFrame, units: str) -> go.Figure:
    """One line a cycle, from blue for the earliest to orange for the latest."""
    last = max(len(table) - 1, 1)
    lines = [
        canvas.line(
            list(table.columns), values, str(cycle), _interpolate_colour(k / last), legend=k in (0, last), width=1.4
        )
        for k, (cycle, values) in enumerate(zip(table.index, table.to_numpy(), strict=True))
    ]
    return canvas.figure(Plot("Each cycle, season by season", "Season", units, lines))


def _interpolate_colour(share: float) -> str:
    return label_rgb([round(part) for part in find_intermediate_color(hex_to_rgb(DATA), hex_to_rgb(MODEL), share)])
