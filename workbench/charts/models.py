"""Charts of a model: its fit, its roots and its weights."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine.arrays import FloatArray
from engine.estimation.result import Fit
from engine.theory.roots import Roots
from workbench.charts import canvas, series
from workbench.charts.canvas import DATA, GUIDE, MODEL, THIRD, Plot


def fitted(fit: Fit, units: str, left_out: pd.Series | None = None) -> go.Figure:
    y, predicted = fit.window.y, fit.fitted
    if fit.window.timeline.rows is not None:  # the caller's rows are not the steps
        predicted = predicted[~predicted.index.duplicated()].reindex(y.index)
    lines = [
        canvas.series_line(y, "Observed", DATA, legend=True),
        canvas.series_line(predicted, "Predicted one step ahead", MODEL, legend=True, width=1.3),
        *series.left_out_traces(left_out),
    ]
    return canvas.figure(canvas.time_plot("Fitted over observed", y.index, units, lines), height=340)


def unit_circle(roots: Roots) -> go.Figure:
    return canvas.figure(circle_plot(roots), height=420)


def circle_plot(roots: Roots) -> Plot:
    turn = np.exp(np.linspace(0, 2j * np.pi, 181))
    traces = [canvas.line(turn.real, turn.imag, "Unit circle", GUIDE, width=1.2) | {"hoverinfo": "skip"}]
    kinds = (("AR", roots.inverse_ar, MODEL, "circle"), ("MA", roots.inverse_ma, THIRD, "diamond-open"))
    for name, inverse, colour, symbol in kinds:
        if len(inverse):
            size = 9 if len(inverse) < 60 else 4
            marks = canvas.points(
                inverse.real, inverse.imag, f"1 / {name} root", colour, legend=True, symbol=symbol, size=size
            )
            hover = "Inverse root, of modulus %{customdata:.3f}"
            traces.append(marks | {"customdata": np.abs(inverse), "hovertemplate": hover})
    square = {"scaleanchor": "x", "showgrid": False}
    axes = [canvas.horizontal_line(0, dash="dot"), canvas.vertical_line(0)]
    return Plot("Inverse roots: stable inside", "Real part", "Imaginary part", traces, axes, y=square)


def weights(psi: FloatArray, pi: FloatArray) -> go.Figure:
    return canvas.figure(weight_plots(psi, pi), height=300)


def weight_plots(psi: FloatArray, pi: FloatArray) -> list[Plot]:
    """Both are given from lag 0. A forecast weights the past by -π, so that is drawn: φ at lag 1 for an AR(1)."""
    kinds = (("ψ weights", 0, psi), ("−π weights", 1, -pi[1:]))
    return [
        Plot(
            title,
            "Lag",
            "Weight",
            canvas.stems(first + np.arange(len(values)), values, "Weight", MODEL),
            [canvas.horizontal_line(0)],
        )
        for title, first, values in kinds
    ]
