"""The fan chart."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from workbench.charts import canvas, series
from workbench.charts.canvas import DATA, MODEL, Plot
from workbench.charts.thinning import MAX_POINTS, sampled
from workbench.text import escaping

_HISTORY_HORIZONS = 8  # horizons; with more, the forecast would be a sliver


def fan(
    y: pd.Series,
    forecast: pd.DataFrame,
    title: str,
    units: str,
    *,
    whole: bool = False,
    paths: pd.DataFrame | None = None,
    left_out: pd.Series | None = None,
    named: pd.Series | None = None,
) -> go.Figure:
    """The recent history, or the `whole` of it, and the forecast within its intervals, over any sample `paths`.

    `named` holds the holiday, or empty text, of each step ahead. Without it, those that the table names are marked.
    """
    if named is None and (holidays := forecast.attrs.get("holidays")):
        named = pd.Series([holidays.get(str(time), "") for time in forecast.index])
    closing_gap = int(y.notna().to_numpy()[::-1].argmax()) if len(y) else 0
    history = y if whole else y.iloc[-max(_HISTORY_HORIZONS * len(forecast), 150) - closing_gap :]
    plot = fan_plot(history, forecast, title, units, paths)
    plot.traces[1:1] = series.left_out_traces(None if left_out is None else left_out.iloc[-len(history) :])
    if named is not None and named.any():
        plot.traces.append(_holiday_marks(forecast["forecast"], named))
    return canvas.figure(plot, height=440)


def _holiday_marks(centre: pd.Series, named: pd.Series) -> canvas.Trace:
    """One mark for each run of steps under a name, at its middle."""
    names = named.to_numpy()
    starts = np.flatnonzero(np.r_[True, names[1:] != names[:-1]])
    middles = ((starts + np.r_[starts[1:], len(names)] - 1) // 2)[names[starts] != ""]
    at, style = canvas.times(centre.index[middles]), {"symbol": "diamond", "size": 9}
    marks = canvas.points(at, centre.to_numpy()[middles], "Holidays", canvas.THIRD, legend=True, **style)
    return marks | {"text": [escaping.plotly(name) for name in names[middles]], "hovertemplate": "%{x}: %{text}"}


def fans(forecasts: list[tuple[str, pd.DataFrame]], total: int) -> go.Figure:
    """Named forecasts one above another, without their histories. They are the first of `total`."""
    plots = [fan_plot(table["forecast"].iloc[:0], table, name, "Value", None) for name, table in forecasts]
    if total > len(plots):
        plots[0].title += f" (the first {len(plots)} of {total:,} series are drawn)"
    for plot in plots[1:]:
        plot.traces = [trace | {"showlegend": False} for trace in plot.traces]
    return canvas.figure(*plots, height=60 + 240 * len(plots))


def fan_plot(history: pd.Series, forecast: pd.DataFrame, title: str, units: str, paths: pd.DataFrame | None) -> Plot:
    last = history.iloc[-1:].dropna()
    ahead = sampled(forecast)
    # Every line starts from the last observation, so that the fan opens from it.
    at = np.concatenate([canvas.times(last.index), canvas.times(ahead.index)])
    path = {name: np.append(last.to_numpy(), ahead[name].to_numpy()) for name in ahead if name != "std_error"}
    levels = [name.removeprefix("lower_") for name in reversed(path) if name.startswith("lower_")]
    ceiling = np.nanmax(np.concatenate([history.to_numpy(), *path.values()]))
    traces = [canvas.series_line(history, "Observed", DATA, legend=True)] if len(history) else []
    for rank, level in enumerate(levels):
        lower, upper = path[f"lower_{level}"], np.nan_to_num(path[f"upper_{level}"], nan=ceiling)
        traces.append(canvas.band(at, lower, upper, f"{level}% prediction interval", MODEL, 0.16 + 0.1 * rank))
    for k, future in enumerate(() if paths is None else paths.to_numpy()[:: 1 + len(paths) // MAX_POINTS].T):
        drawn = canvas.line(at, np.append(last, future), "Sample paths", canvas.THIRD, legend=not k, width=0.9)
        traces.append(drawn | {"legendgroup": "paths", "opacity": 0.6, "hoverinfo": "skip"})
    centre = canvas.line(at, path["forecast"], "Forecast", MODEL, legend=True, width=2.2)
    if levels:
        centre["customdata"] = np.column_stack([path[f"lower_{levels[0]}"], path[f"upper_{levels[0]}"]])
        centre["hovertemplate"] = (
            f"%{{x}}: %{{y:,.5~g}}<br>{levels[0]}%: %{{customdata[0]:,.5~g}} to %{{customdata[1]:,.5~g}}"
        )
    return canvas.time_plot(title, history.index, units, [*traces, centre])


def with_baselines(y: pd.Series, model: pd.Series, others: dict[str, pd.Series], units: str) -> go.Figure:
    """The model's forecast among those of simpler methods."""
    lines = [
        canvas.series_line(y.iloc[-max(2 * len(model), 30) :], "Observed", DATA, legend=True),
        canvas.series_line(model, "This model", MODEL, legend=True, width=2.6),
        *(
            canvas.series_line(path, name, colour, legend=True, dash="dot")
            for (name, path), colour in zip(others.items(), canvas.CYCLE[2:], strict=False)
        ),
    ]
    return canvas.figure(canvas.time_plot("Beside simpler forecasts", y.index, units, lines))
