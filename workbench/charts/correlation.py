"""Correlograms, unit-root tests and spectra, with a model's theory over them where one is given."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine.arrays import FloatArray
from engine.estimation.spectrum import AR_METHODS, Periodogram
from engine.identification.correlogram import Correlogram
from engine.identification.extended_acf import ExtendedAcf
from engine.identification.hypothesis import SIGNIFICANCE
from engine.identification.unit_roots import UnitRootTests
from workbench.charts import canvas
from workbench.charts.canvas import ALERT, DATA, GUIDE, MODEL, THIRD, Plot


def acf_plot(sample: Correlogram, title: str = "Autocorrelation (ACF)", theory: FloatArray | None = None) -> Plot:
    return _lag_plot(sample, title, (sample.acf, sample.acf_lower, sample.acf_upper), theory, legend=True)


def pacf_plot(
    sample: Correlogram, title: str = "Partial autocorrelation (PACF)", theory: FloatArray | None = None
) -> Plot:
    values = sample.pacf, sample.pacf_lower, sample.pacf_upper
    return _lag_plot(sample, title, values, theory, legend=False)


def correlograms(sample: Correlogram, acf: FloatArray | None = None, pacf: FloatArray | None = None) -> go.Figure:
    return canvas.figure(acf_plot(sample, theory=acf), pacf_plot(sample, theory=pacf), height=480)


def unit_roots(found: UnitRootTests) -> go.Figure:
    """Each test's p-value beside the 5% level, under its null hypothesis."""
    labels = [f"{test.name}<br>Null: {test.null.lower()}" for test in found.tests]
    marks = canvas.points([test.p_value for test in found.tests], labels, "p-value", DATA, size=11)
    title, rule = (
        "Unit-root tests: left of the line, the null is rejected",
        canvas.vertical_line(SIGNIFICANCE, ALERT, "dash"),
    )
    order = {"type": "category", "autorange": "reversed"}
    return canvas.figure(Plot(title, "p-value", "", [marks], [rule], x={"range": [-0.02, 1.02]}, y=order), height=280)


def spectrum(sample: Periodogram, theory: pd.Series | None = None) -> go.Figure:
    return canvas.figure(spectrum_plot(sample, theory))


def spectrum_plot(sample: Periodogram, theory: pd.Series | None) -> Plot:
    """The periodogram under a model's spectrum, or else under that of a long autoregression."""
    own = f"AR({sample.ar_order}) spectrum ({AR_METHODS[sample.ar_method]})"
    name, curve = (own, sample.ar_spectrum) if theory is None else ("Model", theory)
    cycles = {"customdata": 1 / sample.frequencies, "hovertemplate": "%{y:.3g}, a cycle of %{customdata:.1f} steps"}
    lines = [
        canvas.line(sample.frequencies, sample.power, "Periodogram", DATA, legend=True, width=1) | cycles,
        canvas.line(sample.frequencies, np.asarray(curve), name, MODEL, legend=True, width=2.4) | cycles,
    ]
    scale = {"type": "log", "dtick": 1}
    return Plot("Spectrum", "Frequency (cycles a step)", "Power (log scale)", lines, y=scale)


def extended_acf(table: ExtendedAcf) -> go.Figure:
    cells = {
        "type": "heatmap",
        "z": table.significant.to_numpy().astype(int),
        "text": table.symbols.to_numpy().tolist(),
        "texttemplate": "%{text}",
        "textfont": {"size": 14, "color": GUIDE},
        "customdata": table.values.to_numpy(),
        "hovertemplate": "p = %{y}, q = %{x}: %{customdata:.2f}<extra></extra>",
        "colorscale": [[0, canvas.translucent(GUIDE, 0.08)], [1, canvas.translucent(DATA, 0.35)]],
        "zmin": 0,
        "zmax": 1,
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    whole = {"dtick": 1, "showgrid": False}
    plot = Plot("Extended ACF", "MA order q", "AR order p", [cells], x=whole, y=whole | {"autorange": "reversed"})
    if table.corner:
        p, q = table.corner
        box = {"xref": "x", "yref": "y", "x0": q - 0.5, "x1": q + 0.5, "y0": p - 0.5, "y1": p + 0.5}
        plot.shapes.append(box | {"type": "rect", "line": {"color": MODEL, "width": 3}})
    return canvas.figure(plot, height=360)


def _lag_plot(
    sample: Correlogram, title: str, arrays: tuple[FloatArray, ...], theory: FloatArray | None, legend: bool
) -> Plot:
    values, lower, upper = arrays
    lags, seasonal = sample.lags, np.isin(sample.lags, sample.seasonal_lags)
    edges = np.concatenate([[0.4], lags, [lags[-1] + 0.6]])
    bounds = np.pad(lower, 1, "edge"), np.pad(upper, 1, "edge")
    traces = [
        canvas.band(edges, *bounds, "95% band", GUIDE, 0.18, legend=legend),
        *canvas.stems(lags[~seasonal], values[~seasonal], "Sample", DATA, legend=legend and theory is not None),
    ]
    if seasonal.any():
        traces += canvas.stems(lags[seasonal], values[seasonal], "Seasonal lag", THIRD, legend=legend)
        traces[-1]["marker"] |= {"symbol": "diamond", "size": 8}
    if theory is not None:
        traces.append(canvas.points(lags, theory, "Model", MODEL, legend=legend, symbol="circle-open", size=9))
    axis: dict = {"range": [0, lags[-1] + 1]}
    if sample.period > 1 and 2 <= len(lags) / sample.period <= 15:
        axis |= {"tickvals": [1, *sample.seasonal_lags.tolist()], "showgrid": True}
    return Plot(title, "Lag", "Correlation", traces, [canvas.horizontal_line(0)], x=axis, y={"hoverformat": ".3f"})
