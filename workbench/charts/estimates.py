"""Charts of estimates and their uncertainty."""

import pandas as pd
import plotly.graph_objects as go

from engine import Fit
from engine.estimation.comparison import Comparison
from workbench.charts import canvas
from workbench.charts.canvas import DATA, MODEL, Plot

_COLUMNS, _MAX_COEFFICIENTS = 3, 12


def by_method(comparison: Comparison, chosen: str) -> go.Figure:
    """For each of the first coefficients, every method's estimate and 95% interval. The chosen one is orange."""
    plots = _plots(comparison, chosen)
    for k, plot in enumerate(plots):
        plot.y["showticklabels"] = k % _COLUMNS == 0
    grid = [plots[start : start + _COLUMNS] for start in range(0, len(plots), _COLUMNS)]
    return canvas.figure(*grid, height=len(grid) * _height(comparison))


def each_by_method(comparison: Comparison, chosen: str) -> list[go.Figure]:
    """The same, as one figure a coefficient."""
    return [canvas.figure(plot, height=_height(comparison)) for plot in _plots(comparison, chosen)]


def _height(comparison: Comparison) -> int:
    return 110 + 28 * len(comparison.fits)


def _plots(comparison: Comparison, chosen: str) -> list[Plot]:
    ranked = comparison.estimates.sort_values(
        "method", key=lambda names: names.map(comparison.summary["below_best"]), kind="stable"
    )
    groups = list(ranked.groupby("coefficient", sort=False))[:_MAX_COEFFICIENTS]
    return [_intervals(name, rows, chosen) for name, rows in groups]


def ellipse(fit: Fit, outline: pd.DataFrame) -> go.Figure:
    first, second = outline.columns
    estimate = fit.coefficients["estimate"]
    region = canvas.line(outline[first].to_numpy(), outline[second].to_numpy(), "95% region", MODEL)
    traces = [
        region | {"fill": "toself", "fillcolor": canvas.translucent(MODEL, 0.15)},
        canvas.points([estimate[first]], [estimate[second]], "Estimate", MODEL, size=9),
    ]
    return canvas.figure(Plot("Joint 95% confidence region", first, second, traces), height=360)


def _intervals(name: str, rows: pd.DataFrame, chosen: str) -> Plot:
    traces = []
    for row in rows.itertuples():
        colour = MODEL if row.method == chosen else DATA
        interval = canvas.line([row.lower, row.upper], [row.label] * 2, "95% confidence interval", colour)
        traces += [interval, canvas.points([row.estimate], [row.label], "Estimate", colour, size=8)]
    order = {"type": "category", "categoryorder": "array", "categoryarray": rows["label"].tolist()[::-1]}
    return Plot(name, "Estimate and 95% interval", "", traces, x={"nticks": 4}, y=order)
