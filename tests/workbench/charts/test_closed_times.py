import numpy as np
import pandas as pd
import pytest

import engine
from workbench.charts import forecasts, series

HOURS = pd.date_range("2024-03-04", periods=24 * 15, freq="h")
OPEN = HOURS[(HOURS.hour >= 9) & (HOURS.hour < 18)]
MONTHS = pd.date_range("2010", periods=96, freq="MS")


def noise(index):
    return pd.Series(np.random.default_rng(0).normal(100, 1, len(index)), index)


def longest_stroke(trace):
    is_drawn = ~np.isnan(np.diff(np.asarray(trace.y, float)))
    return pd.Timedelta(np.abs(np.diff(trace.x))[is_drawn].max(initial=np.timedelta64(0, "s")))


@pytest.mark.parametrize("horizon", [1, 20])
@pytest.mark.parametrize(("index", "step"), [(OPEN, "1h"), (MONTHS[(MONTHS.month > 3) & (MONTHS.month < 11)], "31D")])
def test_no_line_or_band_crosses_a_closed_time_and_no_value_is_lost(index, step, horizon):
    y = noise(index)
    table = engine.forecast(engine.fit(y, engine.Model((1, 0, 0))), horizon)
    traces = {trace.name: trace for trace in forecasts.fan(y, table, "Title", "Units").data}
    assert max(map(longest_stroke, traces.values())) == pd.Timedelta(step)
    assert pd.Series(traces["Observed"].y, traces["Observed"].x).dropna().to_dict() == y.to_dict()
    centre = traces["Forecast"]
    assert pd.Series(centre.customdata[:, 0], centre.x)[table.index].tolist() == table["lower_95"].tolist()
    assert set(table["upper_80"]) <= set(traces["80% prediction interval"].y)
    assert horizon > 1 or centre.marker.size[-1] > 0


@pytest.mark.parametrize(
    "index",
    [
        pd.bdate_range("2024", periods=60),
        pd.date_range("2024-03-25", periods=300, freq="h", tz="Europe/London"),
        pd.date_range("2024", periods=20_000, freq="h"),
        pd.Timestamp("2024") + pd.to_timedelta(np.random.default_rng(0).exponential(1, 80).cumsum(), "h"),
    ],
    ids=["working days", "the clocks change", "thinned", "no grid"],
)
def test_other_lines_stay_whole(index):
    assert not np.isnan(series.observed(noise(index), "Title", "Units").data[0].y).any()
