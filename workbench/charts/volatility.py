"""The chart of a changing variance."""

import plotly.graph_objects as go

from engine.forecasting.garch import Volatility
from engine.intervals import Z_95
from workbench.charts import canvas
from workbench.charts.canvas import DATA, MODEL


def over_time(found: Volatility) -> go.Figure:
    """The residuals inside the range that the GARCH model gave each, beside that of a constant variance."""
    reach, constant = Z_95 * found.std_dev, Z_95 * float((found.residuals**2).mean()) ** 0.5
    traces = [
        canvas.series_line(found.residuals, "Residual", DATA, legend=True),
        canvas.series_line(reach, "95% range by GARCH", MODEL, legend=True),
        canvas.series_line(-reach, "95% range by GARCH", MODEL),
    ]
    plot = canvas.time_plot("Residuals and their volatility", found.residuals.index, "On the modelling scale", traces)
    plot.shapes += [canvas.horizontal_line(side, dash="dot") for side in (constant, -constant)]
    return canvas.figure(plot, height=360)
