"""Regressors that are labels, from an upload to the forecast and its files."""

import pandas as pd
import pytest

from tests.pages.driving import analysis, choose, go, opened, unfold, upload
from tests.workbench.analyses import shop_file, with_categories
from workbench import results
from workbench.exports import sheets
from workbench.exports.spreadsheets import without_formulas
from workbench.saving import files


def test_text_and_codes_get_an_effect_each_and_the_file_gives_their_future():
    app = choose(upload(opened("data"), "shop.csv", shop_file()), "column", "sales")
    app = unfold(choose(choose(app, "regressors", ["offer", "weather"]), "categorical", ["weather"]))
    chosen = analysis(unfold(go(unfold(go(app, "estimate")), "forecast")))
    effects = {"mean": 100, "offer = <b>bundle</b>": 10, "offer = =half price": 30, "weather = 2": 20, "weather = 3": 0}
    assert results.fit(chosen).coefficients["estimate"].to_dict() == pytest.approx(effects, abs=0.1)
    ahead = results.forecast(chosen)["forecast"]
    assert list(ahead.index) == [pd.Timestamp("2024-03-18 09:00"), pd.Timestamp("2024-03-18 10:00")]
    assert list(ahead) == pytest.approx([150, 100], abs=0.1)


def test_a_typed_label_is_forecast_saved_and_kept_as_text():
    chosen = with_categories()
    assert results.forecast(chosen)["forecast"].iloc[2] == pytest.approx(110, abs=0.1)
    assert files.deserialise(files.serialise(chosen), "saved.json") == chosen
    assert "'=half price" in set(without_formulas(sheets.regressors(chosen))["offer"])
