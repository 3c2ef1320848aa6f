"""Charts of a backtest."""

import pandas as pd
import plotly.graph_objects as go

from engine.evaluation import accuracy
from engine.evaluation.accuracy import Backtest
from workbench.charts import canvas
from workbench.charts.canvas import DATA, GUIDE, MODEL, Plot, Trace
from workbench.charts.thinning import sampled


def by_horizon(found: Backtest, units: str) -> go.Figure:
    """Each method's error, and the share of outcomes within its prediction interval, at each step ahead."""
    table = found.by_horizon
    errors, held = [], []
    for method, colour in _colours(found).items():
        own = sampled(table.loc[method])
        errors.append(_by_step(own["mae"], method, colour) | {"showlegend": True})
        held.append(_by_step(own["coverage"], method, colour))
    steps = {"dtick": 1} if found.forecasts["step"].max() < 8 else {}
    coverage = Plot("Interval coverage", "Steps ahead", f"% within the {found.level:g}% interval", held, x=steps)
    coverage.shapes = [canvas.horizontal_line(found.level, dash="dash")]
    coverage.y = {"range": [-3, 103], "side": "right"}
    mistakes = Plot("Error (MAE)", "Steps ahead", units, errors, x=steps, y={"rangemode": "tozero"})
    return canvas.figure([mistakes, coverage], height=340)


def holdout(y: pd.Series, found: Backtest, units: str) -> go.Figure:
    """The forecasts from the latest origin, over what then happened."""
    table = found.holdout.forecasts.set_index("time")
    own = table[table["method"] == accuracy.MODEL]
    ahead = sampled(own)
    at, (lower, upper) = canvas.times(ahead.index), ahead[["lower", "upper"]].to_numpy().T
    recent = y.loc[: own.index[-1]].iloc[-max(3 * len(own), 30) :]
    traces = [
        canvas.series_line(recent, "Observed", DATA, legend=True),
        canvas.band(at, lower, upper, f"{found.level:g}% prediction interval", MODEL, 0.18),
        *(
            canvas.series_line(table["forecast"][table["method"] == name], name, colour, legend=True, **_style(name))
            for name, colour in _colours(found).items()
        ),
    ]
    origin = canvas.vertical_line(canvas.times(pd.Index(own["origin"].iloc[:1])).astype(str)[0], GUIDE)
    title = "Forecasts of the held-out values"
    return canvas.figure(canvas.time_plot(title, y.index, units, traces, shapes=[origin]), height=360)


def _colours(found: Backtest) -> dict[str, str]:
    return dict(zip(found.forecasts["method"].unique(), canvas.CYCLE[1:], strict=False))


def _style(method: str) -> dict:
    return {"width": 2.6} if method == accuracy.MODEL else {"dash": "dot"}


def _by_step(values: pd.Series, method: str, colour: str) -> Trace:
    trace = canvas.line(values.index.to_numpy(), values.to_numpy(), method, colour, **_style(method))
    return trace | {"legendgroup": method, "mode": "lines+markers" if len(values) < 8 else "lines"}
