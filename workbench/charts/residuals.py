"""Charts of a fit's residuals."""

import plotly.graph_objects as go

from engine.diagnostics.diagnosis import Diagnosis
from engine.forecasting.garch import Volatility
from engine.identification.hypothesis import SIGNIFICANCE
from engine.intervals import Z_95
from workbench.charts import canvas
from workbench.charts.canvas import ALERT, DATA, GUIDE, MODEL, Plot
from workbench.charts.correlation import acf_plot
from workbench.charts.series import series_plot


def panel(diagnosis: Diagnosis) -> go.Figure:
    """The residuals over time, above their ACF and the Ljung-Box test at each lag."""
    over_time = series_plot(diagnosis.residuals, "Standardised residuals", "Standard deviations")
    over_time.shapes += [
        canvas.horizontal_line(0),
        canvas.horizontal_line(2, dash="dot"),
        canvas.horizontal_line(-2, dash="dot"),
    ]
    if diagnosis.correlogram is None:
        return canvas.figure(over_time)
    return canvas.figure(over_time, [acf_plot(diagnosis.correlogram, "Residual ACF"), _p_values(diagnosis)], height=500)


def normality(diagnosis: Diagnosis) -> go.Figure:
    bins, qq = diagnosis.histogram, diagnosis.qq
    centres, expected = bins["centre"].to_numpy(), qq["theoretical"].to_numpy()
    bars = {"type": "bar", "x": centres, "y": bins["density"].to_numpy(), "name": "Residuals"}
    shape = [
        bars | {"marker": {"color": canvas.translucent(DATA, 0.7)}},
        canvas.line(centres, bins["normal"].to_numpy(), "Normal", MODEL, legend=True, shape="spline"),
    ]
    quantiles = [
        canvas.band(expected, qq["lower"].to_numpy(), qq["upper"].to_numpy(), "95% band", GUIDE, 0.18),
        canvas.line(expected, expected, "Normal", MODEL),
        canvas.points(expected, qq["sample"].to_numpy(), "Residuals", DATA, size=4),
    ]
    plots = [
        Plot("Histogram", "Standardised residual", "Density", shape),
        Plot("Normal Q-Q plot", "Normal quantile", "Standardised residual", quantiles, y={"side": "right"}),
    ]
    return canvas.figure(plots, height=360, bargap=0.06)


def _p_values(diagnosis: Diagnosis) -> Plot:
    p_values = diagnosis.ljung_box_by_lag["p_value"]
    low = p_values < SIGNIFICANCE
    groups = ((p_values[~low], "p-value", DATA, "circle"), (p_values[low], "Below 0.05", ALERT, "x"))
    marks = [
        canvas.points(part.index.to_numpy(), part.to_numpy(), name, colour, legend=colour == ALERT, symbol=symbol)
        for part, name, colour, symbol in groups
        if len(part)
    ]
    rule = [canvas.horizontal_line(SIGNIFICANCE, ALERT, "dash")]
    return Plot("Ljung-Box p-values", "Lags tested", "", marks, rule, y={"range": [-0.05, 1.05]})


def volatility(found: Volatility) -> go.Figure:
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
