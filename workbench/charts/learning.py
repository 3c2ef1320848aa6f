"""Charts of a known process, of a Monte Carlo experiment and of an unlabelled series."""

from itertools import chain

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine.identification.correlogram import Correlogram
from engine.learning.realisation import Realisation
from engine.learning.sampling_distributions import Distributions, ExperimentResult
from engine.theory import moments
from engine.theory.process import Process
from workbench.charts import canvas
from workbench.charts.canvas import CYCLE, DATA, GUIDE, MODEL, THIRD, Plot
from workbench.charts.correlation import acf_plot, pacf_plot, spectrum_plot
from workbench.charts.models import circle_plot, weight_plots
from workbench.charts.series import series_plot


def process_overview(realisation: Realisation) -> go.Figure:
    """Everything about a process in one figure, which redraws faster than several would."""
    acf, pacf, spectrum = realisation.theory or (None, None, None)
    after = " of Δy" if realisation.roots.differences else ""
    path, circle = series_plot(realisation.path, "A simulated path", "y"), circle_plot(realisation.all_roots)
    path.x, circle.x = {"domain": (0, 0.66)}, {"domain": (0.76, 1)}
    circle.y |= {"scaleanchor": "x2"}
    lags = [acf_plot(realisation.sample, f"ACF{after}", acf), pacf_plot(realisation.sample, f"PACF{after}", pacf)]
    power, (psi, pi) = spectrum_plot(realisation.power, spectrum), weight_plots(realisation.psi, realisation.pi)
    power.traces = power.traces[: 2 if realisation.theory else 1]
    decades = np.ptp(np.log10(realisation.power.power[realisation.power.power > 0]))
    power.y |= {"dtick": 1 + decades // 5}
    power.title = f"Spectrum{after}"
    circle.title, circle.y_title, psi.y_title, pi.y_title = "1 / root", "", "", ""  # a phone has no room for more
    rows = [path, circle], lags, [power, psi, pi]
    for plot in chain(*rows):
        # Plotly spends much of a redraw on measuring margins and a legend, and on handles for zooming.
        plain = {"automargin": False, "fixedrange": plot is not path}
        plot.x, plot.y = plot.x | plain, plot.y | plain
        plot.traces = [trace | {"showlegend": False} for trace in plot.traces]
    return canvas.figure(*rows, height=720)


def distributions(found: Distributions, coefficient: str, n: int) -> go.Figure:
    """A histogram for each estimator under its normal curve, all on one axis and to one scale."""
    labels, edges = list(found.histograms.columns), found.histograms.index.to_numpy()
    # A pile of estimates on the unit circle is cut off at the row above, rather than flatten every other shape.
    tallest = max(np.sort(found.histograms.to_numpy(), axis=0)[-2].max(), found.normal.fillna(0).to_numpy().max(), 1e-9)
    traces = []
    for row, label in enumerate(labels):
        base, first = -row, row == 0
        tops = base + np.minimum(np.repeat(found.histograms[label].to_numpy()[:-1], 2) * 0.85 / tallest, 0.98)
        steps = np.repeat(edges, 2)[1:-1]
        curve = base + found.normal[label].to_numpy() * 0.85 / tallest
        normal = canvas.line(found.normal.index.to_numpy(), curve, "Large-sample theory", MODEL, legend=first)
        mean = canvas.points([found.means[label]], [base], "Their mean", THIRD, legend=first, symbol="diamond", size=10)
        traces += [
            canvas.band(steps, np.full(len(steps), base), tops, "Estimates", DATA, 0.6, legend=first),
            normal | {"hoverinfo": "skip"},
            mean | {"hovertemplate": "%{x:.3f}"},
        ]
    span = [-len(labels) + 0.9, 1]
    traces.append(canvas.line([found.true] * 2, span, "True value", GUIDE, legend=True, dash="dash"))
    names = {"tickvals": [0.3 - row for row in range(len(labels))], "ticktext": [_wrapped(label) for label in labels]}
    title = f"Estimates of {coefficient} from {n:,} values"
    floors = [canvas.horizontal_line(-row) for row in range(len(labels))]
    plot = Plot(title, "Estimate", "", traces, floors, y=names | {"showgrid": False, "range": span})
    return canvas.figure(plot, height=130 + min(max(80 * len(labels), 220), 640))


def convergence(result: ExperimentResult, coefficient: str) -> go.Figure:
    rows, lengths = result.summary.xs(coefficient, level="coefficient"), list(result.experiment.lengths)

    def lines(column: str, legend: bool) -> list[canvas.Trace]:
        return [
            canvas.line(lengths, part[column].to_numpy(), label, CYCLE[k % len(CYCLE)], legend=legend)
            | {"mode": "lines+markers"}
            for k, (label, part) in enumerate(rows.groupby("estimator", sort=False))
        ]

    across = {"type": "log", "tickvals": lengths}
    errors = Plot("The error shrinks", "Length", "RMSE (log scale)", lines("rmse", True), x=across)
    errors.y = {"type": "log", "dtick": "D2", "tickformat": "~g", "minorloglabels": "complete"}
    share = {"tickformat": ".0%", "range": [0, 1.05], "side": "right"}
    efficiency = Plot(
        "Relative efficiency", "Length", "Share of the best", lines("efficiency", False), x=across, y=share
    )
    return canvas.figure([errors, efficiency], height=300)


def series_and_correlograms(y: pd.Series, title: str, sample: Correlogram, answer: Process | None = None) -> go.Figure:
    """A series above its correlograms, with the theory of the `answer` over them once it is known."""
    lags = len(sample.lags)
    acf, pacf = (moments.acf(answer, lags), moments.pacf(answer, lags)) if answer else (None, None)
    pair = [acf_plot(sample, "ACF", acf), pacf_plot(sample, "PACF", pacf)]
    return canvas.figure(series_plot(y, title, "y"), pair, height=520)


def _wrapped(label: str) -> str:
    return label.replace(", ", "<br>").replace("nal least", "nal<br>least")
