"""SPSS, Stata and SAS files. Each date's stored count comes from pandas or from the package's stated origin."""

import io
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from engine import read_series
from engine.reading.files.decoders.date_formats import date_converter
from engine.reading.reader import read_table
from tests.engine.reading.writing import assert_same

RATES = [4.7, 5.1, 4.9, 6.3, 5.8, 6.1, 7.4, 6.6]
MONTHLY = pd.Series(RATES, pd.date_range("1959-09", periods=8, freq="MS"))


def saved(kind, table, **options):
    with tempfile.TemporaryDirectory() as folder:
        getattr(pyreadstat, f"write_{kind}")(pd.DataFrame(table), path := Path(folder, "data"), **options)
        return path.read_bytes()


def stata(table, **options):
    pd.DataFrame(table).to_stata(file := io.BytesIO(), write_index=False, **options)
    return file.getvalue()


@pytest.mark.parametrize(
    ("unit", "frequency", "version"),
    [("tm", "MS", 114), ("tq", "QS", 117), ("th", "6MS", 118), ("ty", "YS", 119), ("td", "D", 118), ("tc", "h", 118)],
)
def test_stata_dates_and_single_precision_read_as_typed(unit, frequency, version):
    times = pd.date_range("1959", periods=8, freq=frequency)
    data = stata({"when": times, "rate": np.float32(RATES)}, convert_dates={"when": unit}, version=version)
    y = read_series(data)
    assert list(y.index) == list(times)
    assert y.tolist() == RATES


def test_stata_weeks_are_the_calendars_with_a_gap_for_its_week_53():
    weeks = np.arange(55 * 52, 57 * 52)  # 2015 and 2016
    y = read_series(saved("dta", {"when": weeks, "rate": np.resize(RATES, 104)}, variable_format={"when": "%tw"}))
    np.testing.assert_array_equal(y, np.insert(np.resize(RATES, 104), 52, np.nan))
    assert y.index[0] == pd.Timestamp.fromisocalendar(2015, 1, 1)


@pytest.mark.parametrize(
    ("kind", "display", "origin", "unit"),
    [
        ("sav", "MOYR8", "1582-10-14", "s"), ("por", "ADATE10", "1582-10-14", "s"),
        ("sas7bdat", "MONYY7", "1960", "D"), ("xport", "DATETIME20", "1960", "s"),
    ],
)  # fmt: skip
def test_spss_and_sas_dates_count_from_their_origins(kind, display, origin, unit):
    counts = (MONTHLY.index.to_numpy("datetime64[s]") - np.datetime64(origin, "s")) / np.timedelta64(1, unit)
    data = saved(kind, {"WHEN": counts, "RATE": RATES}, variable_format={"WHEN": display})
    assert_same(read_series(data), MONTHLY)


@pytest.mark.parametrize(
    ("package", "display", "count", "shown"),
    [
        ("SAS", "YYQ6.", 366, "1961-01-01"), ("SAS", "yymmddn8.", -1, "1959-12-31"), ("SAS", "TIME8.", 3660, "1:01:00"),
        ("SAS", "E8601DT19.", 86_401, "1960-01-02 00:00:01"), ("SAS", "DATE9.", 1e300, "no date"),
        ("SPSS", "QYR8", 86_400, "1582-10-15"), ("Stata", "%tdDD/NN/CCYY", 31, "1960-02-01"),
        ("Stata", "%-tmMon_CCYY", -1, "1959-12"), ("Stata", "%tcHH:MM", 60_000, "0:01:00"),
        ("Stata", "%tC", 21_915 * 864e5 + 27_000, "2020-01-01 00:00:00"),
    ],
)  # fmt: skip
def test_a_display_format_says_what_a_count_means(package, display, count, shown):
    assert str(date_converter(package, display)(count)) == shown


@pytest.mark.parametrize(
    ("package", "display"), [("SAS", "DOLLAR12.2"), ("SAS", "BEST12"), ("SPSS", "DOT8"), ("Stata", "%9.0g")]
)
def test_other_formats_are_not_dates(package, display):
    assert date_converter(package, display) is None


def test_declared_missing_codes_are_gaps_and_a_few_labels_leave_numbers_as_they_are():
    data = saved(
        "sav",
        {"year": range(2001, 2009), "rate": [4.7, 8, 4.9, 5.5, 5.8, 0, 7.4, 6.6]},
        missing_ranges={"rate": [8, {"lo": 5.4, "hi": 5.6}]},
        variable_value_labels={"rate": {8: "refused", 0: "none"}},
    )
    np.testing.assert_array_equal(read_series(data), [4.7, np.nan, 4.9, np.nan, 5.8, 0, 7.4, 6.6])
    data = saved("dta", {"year": range(2001, 2005), "rate": [4.7, "a", 4.9, 5.5]}, missing_user_values={"rate": ["a"]})
    np.testing.assert_array_equal(read_series(data), [4.7, np.nan, 4.9, 5.5])


def test_value_labels_name_the_series_of_a_panel_and_leave_quarters_as_times():
    table = {
        "region": np.repeat([1, 2], 8),
        "year": np.tile(np.repeat([2001, 2002], 4), 2),
        "quarter": np.tile([1, 2, 3, 4], 4),
        "rate": RATES + RATES[::-1],
    }
    labels = {"region": {1: "North", 2: "Süd"}, "quarter": dict(enumerate(["Winter", "Spring", "Summer", "Fall"], 1))}
    y = read_series(saved("sav", table, variable_value_labels=labels, compress=True), where={"region": "Süd"})
    assert_same(y, pd.Series(RATES[::-1], pd.date_range("2001", periods=8, freq="QS")))


def test_a_labelled_variable_can_be_a_regressor():
    weather = pd.Categorical(["wet", "dry", "dry", "snow"] * 2)
    reading = read_table(stata({"year": range(2001, 2009), "rate": RATES, "weather": weather}))
    assert list(reading.categories["weather"]) == list(weather)
