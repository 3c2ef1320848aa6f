import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import engine
from engine import InputError
from engine.display import Displayable
from tests.results import AR_1, MAKERS, Y, result
from tests.series import example
from workbench.charts.dispatch import CHARTS, plot

YEARS = np.arange(1871, 1971)


def trace(figure, name):
    return next(one for one in figure.data if one.name == name)


def test_every_kind_of_result_has_a_chart():
    kinds = [kind for kind in Displayable.__subclasses__() if kind.__module__.startswith("engine.")]
    assert engine.Fit in kinds
    assert [kind for kind in kinds if kind not in CHARTS] == []


def test_every_chart_is_tried_here():
    assert {chart.source for chart in CHARTS.values()} - {"", "forecast"} == set(MAKERS)


@pytest.mark.parametrize("name", MAKERS)
def test_every_result_has_a_plot_in_which_names_stay_text(name):
    figure = json.loads(plot(result(name)).to_json())
    del figure["layout"]["meta"]  # plain text, for screen readers
    assert figure["data"]
    assert "<img" not in str(figure)


@pytest.mark.parametrize(
    ("index", "first", "last"),
    [
        (Y.index, np.datetime64("1871"), np.datetime64("1973")),
        (Y.index.to_period(), np.datetime64("1871"), np.datetime64("1973")),
        (pd.Index(YEARS, name="year"), np.datetime64("1871"), np.datetime64("1973")),
        (Y.index.strftime("%Y-%m-%d"), np.datetime64("1871"), np.datetime64("1973")),
        (pd.Index(YEARS), 1871, 1973),
        (pd.RangeIndex(1871, 1971), 1871, 1973),
        (pd.Index(YEARS + 0.5), 1871.5, 1973.5),
        (pd.RangeIndex(100), 1, 103),
        (pd.Index([f"row {k}" for k in range(100)]), 1, 103),
    ],
    ids=[
        "dates",
        "periods",
        "named years",
        "dates as text",
        "years",
        "a range of years",
        "fractions",
        "undated",
        "text",
    ],
)
def test_the_fan_stands_on_the_series_own_times(index, first, last):
    y = Y.set_axis(index)
    table = engine.forecast(fit := engine.fit(y, AR_1), 3)
    figure = plot(y, table)
    assert (trace(figure, "Observed").x[0], trace(figure, "Forecast").x[-1]) == (first, last)
    assert_allclose(trace(figure, "Forecast").y[1:], table["forecast"])
    for other in (y, fit, engine.diagnose(fit), engine.find_outliers(fit)):
        assert len(plot(other).data[0].x) == 100


def test_a_level_shift_is_marked_in_its_own_year():
    figure = plot(engine.find_outliers(engine.fit(Y.set_axis(YEARS), AR_1)))
    assert trace(figure, "Level shift, found").x[0] == figure.layout.shapes[0].x0 == 1899


def test_rows_out_of_order_are_drawn_in_order_and_absent_dates_as_gaps():
    y = Y.drop(Y.index[10]).iloc[::-1]
    fit = engine.fit(y, engine.Model((1, 0, 0), events=(engine.Event("step", "1899"),)))
    for drawn in (y, fit, engine.find_outliers(fit)):
        assert_array_equal(plot(drawn).data[0].y, Y.mask(Y.index[10] == Y.index))
    assert_array_equal(plot(fit).data[1].y[11:], fit.fitted.sort_index().iloc[10:])
    assert trace(plot(engine.find_outliers(fit)), "Level shift, in the model").x[0] == np.datetime64("1899")


def test_a_forecast_is_drawn_alone_with_its_paths():
    table = engine.forecast(engine.fit(Y, AR_1), 3, paths=2)
    assert [one.name for one in plot(table).data][-3:] == ["Sample paths", "Sample paths", "Forecast"]
    assert_allclose(trace(plot(table), "Forecast").y, table["forecast"])


def test_the_holidays_ahead_are_marked_on_a_forecast_and_on_a_part_of_it():
    y = example("shop_sales")["2023-10":"2024-11-17"]
    table = engine.forecast(engine.fit(y, engine.Model((1, 0, 0), calendar=(engine.Holidays("US"),))), 40)
    marks = trace(plot(y, table), "Holidays")
    assert list(marks.text) == ["Thanksgiving Day", "Christmas Day"]
    assert_array_equal(marks.x, np.array(["2024-11-28", "2024-12-25"], "M8[D]"))
    assert list(trace(plot(table[20:]), "Holidays").text) == ["Christmas Day"]
    assert "Holidays" not in [one.name for one in plot(table[:5]).data]


def test_a_backtest_is_drawn_over_what_happened():
    assert_array_equal(trace(plot(Y, result("backtest")), "Model").x, Y.index[-5:])


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (lambda: (AR_1,), "Plot a series, .* fit, .*diagnose"),
        (lambda: (None,), "Plot a series"),
        (lambda: (["a", "b"],), "sequence of numbers"),
        (lambda: (pd.DataFrame({"a": ["b"]}),), "Choose the columns"),
        (lambda: (Y, Y), "Pass the whole result of forecast"),
        (lambda: (Y.to_numpy(), result("auto_forecast")), "Pass the series that was fitted"),
        (lambda: (Y.iloc[:50], result("backtest")), "Pass the series that was tested"),
        (lambda: (engine.forecast_many({"short": [1.0]}, 2),), "errors"),
        (lambda: (engine.compare_methods(Y, engine.Model((0, 1, 0))),), "Add an AR or MA term"),
    ],
)
def test_what_cannot_be_drawn_is_refused_with_a_remedy(arguments, remedy):
    given = arguments()
    with pytest.raises(InputError, match=remedy):
        plot(*given)
