import html
import re

import pandas as pd
import pytest

import engine
from tests.series import example
from tests.workbench.analyses import AIRLINE, of_example, of_series
from workbench.exports.report import report
from workbench.results.automatic import automatic_analysis


def sections(analysis):
    """The words under each heading."""
    found = re.findall(r"<h2>(.*?)</h2>(.*?)</section>", report(analysis).decode().split("<script>")[0], re.DOTALL)
    inline = r"</?(i|sub|sup|span)\b[^>]*>"
    return {
        title: " ".join(html.unescape(re.sub("<[^>]+>", " ", re.sub(inline, "", body))).split())
        for title, body in found
    }


def test_the_report_gives_each_step_with_its_evidence():
    found = sections(of_example("air_passengers", **AIRLINE, horizon=12, origins=2))
    expected = {
        "Summary": "December 1961 is 477",
        "Data": "Box, Jenkins and Reinsel",
        "Transform": "KPSS",
        "Identify": "That is the model used",
        "Estimate": "(1 − B)(1 − B12) log(yt) = (1 − 0.402 B)(1 − 0.557 B12) εt",
        "Diagnose": "Ljung-Box",
        "Components": "not an official X-13 adjustment",
        "Backtest": "Seasonal naive",
        "Forecast": "January 1961 450 430 472 419 484",
    }
    assert list(found) == list(expected)
    for title, words in expected.items():
        assert words in found[title]


def test_the_report_of_an_automatic_forecast_gives_the_combination_with_its_reasons_and_weights():
    found = sections(automatic_analysis(of_example("nile", horizon=2, origins=2)))
    expected = engine.auto_forecast(example("nile"), 2)
    assert f"1972 {expected.forecast['forecast'].iloc[-1]:,.0f} " in found["Forecast"]
    assert f"combines {len(expected.members)} models" in found["Summary"]
    for words in (*expected.reasons, *(f"{weight:.0%}" for weight in expected.candidates["weight"])):
        assert words in found["Automatic choices"]


def test_the_report_says_where_the_choices_went_against_the_evidence():
    found = sections(of_example("air_passengers", p=1, horizon=3, origins=1))
    assert "recommend the log" in found["Transform"]
    assert "The model used is ARIMA(1,0,0)" in found["Identify"]


def test_the_report_states_the_regressors_that_the_forecast_assumes():
    found = sections(of_example("seatbelts", horizon=2, origins=1, future=((1, "petrol_price", 0.25),)))
    assert "February 1985 0.2500" in found["Forecast"]


@pytest.mark.parametrize("values", [[3.0, 1.0, 4.0, 1.5, 9.0], [7.0] * 30])
def test_a_series_too_short_or_too_plain_to_test_still_gets_its_report(values):
    found = sections(of_series(pd.Series(values, pd.date_range("2020", periods=len(values), freq="YS")), horizon=2))
    assert "Not shown" in found["Transform"]
    assert f"{2021 + len(values)}" in found["Forecast"]
