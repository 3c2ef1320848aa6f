"""Groups of coefficients and the components, on the Estimate page and in the files."""

import io

import pandas as pd
from numpy.testing import assert_allclose

from engine import Fourier
from tests.pages.driving import charts, opened, unfold, words
from tests.workbench.analyses import AIRLINE, of_example, of_series
from workbench.exports import sheets
from workbench.exports.files import EXPORTS


def test_fourier_terms_are_one_row_and_one_picture_with_the_numbers_a_click_away():
    app = opened("estimate", "co2", order=(1, 1, 0), fourier=(Fourier(12, 4),))
    assert "Fourier terms for 12 steps 8 terms" in words(app) and "sin" not in app.latex[0].value
    assert "sin 4/12" not in words(app)
    assert charts(app)[0]["layout"]["xaxis"]["title"]["text"] == "Month"
    assert "sin 4/12" in words(unfold(app, "group_0"))


def test_the_components_are_shown_with_how_they_differ_from_an_official_adjustment():
    app = unfold(opened("estimate", **AIRLINE), "panel_components")
    assert "not an official X-13 adjustment" in words(app)
    assert [trace["name"] for trace in charts(app)[-1]["data"]][:3] == ["Observed", "Adjusted", "Trend"]


def test_the_download_names_its_factors():
    table = pd.read_csv(io.BytesIO(EXPORTS["components"].build(of_example("air_passengers", **AIRLINE))))
    assert_allclose(table["adjusted"] * table["season_factor"], table["observed"])


def test_the_workbook_says_why_an_explosive_model_has_no_components():
    growing = pd.Series([1.2**k + k % 3 for k in range(30)], pd.date_range("1990", periods=30, freq="YS"))
    analysis = of_series(growing, order=(1, 0, 0), period=1, method="least-squares")
    assert sheets.adjustment_if_any(analysis) is None
    assert "explosive" in sheets.about(analysis).set_index("item").loc["Components", "value"]
