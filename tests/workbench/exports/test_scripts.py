"""Both scripts are run, and must give the workbench's numbers."""

import ast
import shutil
import subprocess
from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_less
from pandas.testing import assert_frame_equal

import engine
from engine import Easter, Event, Fourier, Holidays, RecurringDates, TradingDays
from tests.browser.harness import give_up
from tests.series import example
from tests.workbench.analyses import (
    AIRLINE,
    ODD_REGRESSORS,
    ODD_SERIES,
    of_example,
    of_series,
    with_categories,
    with_odd_names,
)
from workbench import results
from workbench.exports.python_script import python_script
from workbench.exports.r_script import r_script
from workbench.results.automatic import automatic_analysis

EVENTS = (Event("step", 28), Event("pulse", 42), Event("decay", 70))
CLOSED = RecurringDates("closed", ("2024-02-06/2024-02-07", "2024-11-19"))
CASES = {
    "airline": lambda: of_example("air_passengers", **AIRLINE),
    "box-cox": lambda: of_example("uk_gas", **AIRLINE | {"transform": -0.25}, levels=(50, 99.5)),
    "drift": lambda: of_example("internet_usage", order=(1, 1, 1), constant=True),
    "seasonal drift": lambda: of_example("uk_gas", order=(1, 0, 0), seasonal=(0, 1, 1), constant=True, transform=0.0),
    "regressors": lambda: of_example("seatbelts", order=(1, 0, 0), seasonal=(1, 0, 0), future=((2, "law", 0.0),)),
    "events": lambda: of_example("nile", order=(1, 0, 0), events=EVENTS),
    "fourier": lambda: of_example("co2", order=(1, 1, 0), fourier=(Fourier(12, 6), Fourier(43.123456789, 1))),
    "zeros": lambda: of_example("sunspots", p=9, zeros=[f"ar{lag}" for lag in range(3, 9)], transform="sqrt"),
    "gaps": lambda: of_example("presidents", order=(1, 0, 0), levels=()),
    "trend": lambda: of_example("lake_huron", order=(2, 0, 0), trend=2),
    "seasonal means": lambda: of_example("presidents", order=(1, 0, 1), trend=1, seasonal_means=True, constant=False),
    "high level": lambda: of_series(example("nile") + 1e9, order=(0, 1, 1)),
    "no terms": lambda: of_example("nile", order=(0, 1, 0)),
    "css": lambda: of_example("lake_huron", order=(1, 0, 1), method="css", start="hannan-rissanen"),
    "depth": lambda: of_example("lake_huron", order=(1, 0, 1), method="hannan-rissanen", depth=8, refine=False),
    "burg": lambda: of_example("lynx", order=(2, 0, 0), method="burg", transform="log"),
    "mean": lambda: of_example("lynx", order=(2, 0, 0), transform="log", point="mean"),
    "bootstrap": lambda: of_example("nile", order=(0, 1, 1), uncertainty="bootstrap"),
    "automatic": lambda: automatic_analysis(of_example("nile")),
    "categories": with_categories,
    "joint trend": lambda: of_example("uk_gas", p=1, trend=2, seasonal_means=True, events=EVENTS),
    "constant": lambda: of_example("air_passengers", **AIRLINE, constant=True),
    "trading days": lambda: of_example("air_passengers", **AIRLINE, calendar=(TradingDays("each"), Easter(8))),
    "holidays": lambda: of_series(
        example("shop_sales")["2023-11":"2024-11-17"], p=1, transform="log", calendar=(CLOSED, Holidays("US"))
    ),
    "odd names": with_odd_names,
}
OTHER_FORECASTS = ("mean", "bootstrap", "automatic")  # than predict() can give


@cache
def case(name):
    return CASES[name]()


def run_python(analysis):
    names = {}
    exec(python_script(analysis), names)
    return names


@pytest.mark.parametrize("name", CASES)
def test_the_python_script_gives_the_same_numbers(name):
    found = run_python(case(name))
    assert_frame_equal(found["fit"].coefficients, results.fit(case(name)).coefficients)
    assert_frame_equal(found["forecast"], results.forecast(case(name)), check_names=False, check_index_type=False)


@pytest.mark.parametrize("step", ["B", "W-WED", "30min", "2MS", "QS-FEB", pd.offsets.CDay(weekmask="Mon Tue Wed Sat")])
def test_the_python_script_keeps_the_calendar(step):
    y = example("lake_huron").set_axis(pd.date_range("2021-02-01", periods=98, freq=step, name="date"))
    analysis = of_series(y, p=1)
    assert run_python(analysis)["forecast"].index.tolist() == results.forecast(analysis).index.tolist()


def test_the_python_script_uses_only_public_names():
    nodes = [node for name in CASES for node in ast.walk(ast.parse(python_script(case(name))))]
    used = {node.attr for node in nodes if isinstance(node, ast.Attribute) and ast.unparse(node.value) == "engine"}
    assert {"fit", "Event", "Fourier"} <= used <= set(engine.__all__)
    assert {node.module for node in nodes if isinstance(node, ast.ImportFrom)} == {"math"}


def test_odd_names_come_through_the_python_script_whole():
    found = run_python(case("odd names"))
    assert (found["y"].name, *found["regressors"].columns) == (ODD_SERIES, *ODD_REGRESSORS)


@pytest.fixture(scope="module")
def from_r(tmp_path_factory):
    """Runs every script in one R process, and reads back a table that one of them left."""
    if not shutil.which("Rscript"):
        give_up("R is not installed")
    folder = tmp_path_factory.mktemp("r")
    for name in CASES:
        (folder / f"{name}.R").write_text(r_script(case(name)), encoding="ascii")
    driver = """for (file in Sys.glob("*.R")) local({
        source(file, local = TRUE)
        write.csv(forecast, paste0(file, ".forecast"), row.names = FALSE)
        write.csv(data.frame(estimate = coef(fit), free = fit$mask), paste0(file, ".fit"))
        write.csv(data.frame(point = utf8ToInt(series)), paste0(file, ".name"))
    })"""
    done = subprocess.run(["Rscript", "-e", driver], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return lambda name, table: pd.read_csv(folder / f"{name}.R.{table}")


@pytest.mark.parametrize("name", CASES)
def test_the_r_script_gives_the_same_numbers(from_r, name):
    fit, theirs = results.fit(case(name)), from_r(name, "forecast")
    ours = engine.forecast(fit, case(name).horizon) if name in OTHER_FORECASTS else results.forecast(case(name))
    estimates = from_r(name, "fit").set_index("Unnamed: 0").drop(list(fit.model.zeros))
    assert estimates.index.tolist() == fit.coefficients.index.tolist()
    assert estimates["free"].tolist() == [name not in ("burg", "depth")] * len(estimates)  # R did its own estimating
    gaps = estimates["estimate"].to_numpy(float) - fit.coefficients["estimate"].to_numpy()
    assert_array_less(np.abs(gaps), 0.02 * fit.coefficients["std_error"].to_numpy())
    assert theirs.columns.tolist() == ours.columns.tolist()
    assert_allclose(theirs, ours, rtol=2e-3)


def test_odd_names_come_through_the_r_script_whole(from_r):
    assert "".join(map(chr, from_r("odd names", "name")["point"])) == ODD_SERIES


def test_the_r_script_says_where_r_has_no_equivalent():
    assert [name for name in CASES if "no equivalent" in r_script(case(name))] == ["depth", "burg", *OTHER_FORECASTS]
