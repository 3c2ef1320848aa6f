import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import engine
from workbench.charts import canvas, forecasts, series
from workbench.charts.thinning import MAX_POINTS


def test_the_fan_holds_the_tables_numbers_on_its_dates(air_passengers):
    table = engine.forecast(engine.fit(air_passengers, engine.Model((0, 1, 1), transform="log")), 6)
    traces = {trace.name: trace for trace in forecasts.fan(air_passengers, table, "Title", "Units").data}
    assert list(traces["Forecast"].y) == [432, *table["forecast"]]
    assert list(traces["Forecast"].x[1:]) == list(table.index)
    assert set(traces["80% prediction interval"].y) == {432, *table["lower_80"], *table["upper_80"]}


def test_a_million_points_are_drawn_as_a_few_thousand_with_their_peak():
    y = pd.Series(np.zeros(1_000_000), pd.date_range("2020", periods=1_000_000, freq="min"))
    y.iloc[777_777], y.iloc[::10] = 9, np.nan
    line, gaps = series.observed(y, "Title", "Units").data
    assert max(len(line.x), len(gaps.x)) <= MAX_POINTS
    assert line.x[np.nanargmax(line.y)] == y.index[777_777]


def test_a_value_between_two_gaps_is_visible():
    trace = canvas.series_line(pd.Series([1, 2, np.nan, 3, np.nan, 4, 5]), "y", canvas.DATA)
    assert np.flatnonzero(trace["marker"]["size"]).tolist() == [3]


@pytest.mark.parametrize("name", ["<b>x</b>", "<a href='x'>y</a>", "$x$"])
def test_names_cannot_become_markup(name):
    figure = go.Figure(series.observed(pd.Series([1.0, 2.0]), name, name).to_dict())
    texts = figure.layout.annotations[0].text[3:-4], figure.layout.yaxis.title.text, figure.data[0].name
    assert not set("".join(texts)) & set("<>$")
