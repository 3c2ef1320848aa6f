import pytest

from engine import Model
from tests.pages.driving import analysis, choose, every_tab, forecast_page, go, opened, press, unfold, upload, words
from workbench import results
from workbench.ui.navigation import STEPS

AIRLINE = Model((0, 1, 1), (0, 1, 1), 12, "log")


def yearly(*values):
    return "\n".join(["year,sales", *(f"{2000 + k},{value}" for k, value in enumerate(values))]).encode()


def values(app):
    return results.series(analysis(app).data)


def test_a_picture_is_refused_and_the_work_stays():
    app = upload(opened("data", model=AIRLINE), "cat.png", b"\x89PNG\r\n\x1a\n" + bytes(200))
    assert "cat.png could not be read" in words(app)
    assert not app.code
    assert analysis(app).model == AIRLINE
    assert "could not be read" not in words(press(app, "discard"))


def test_an_unreadable_cell_is_named_by_its_line():
    app = upload(opened("data"), "sales.csv", yearly(4, 8, 5, "oops", 7, 9, 3, 6, 2, 8))
    assert "5 sales oops" in words(app)
    assert "1 gap" in words(app)


def test_a_long_table_asks_which_series_and_lets_the_answer_change():
    rows = [f"{2000 + k},{shop},{k + extra}" for shop, extra in (("North", 0), ("South", 100)) for k in range(12)]
    app = upload(opened("data"), "shops.csv", "\n".join(["year,shop,sales", *rows]).encode())
    assert "The table holds 2 series" in words(app)
    assert app.code[0].value.startswith("year,shop,sales\n2000,North,0")
    assert values(press(app, "choice_1")).iloc[0] == 100
    assert values(choose(app, "id_0", "North")).iloc[0] == 0


def test_a_guess_can_be_overridden_and_the_range_narrowed():
    app = unfold(upload(opened("data"), "sales.csv", yearly(4, 8, 5, 77, 7, 9, 3, 6)))
    assert values(choose(app, "read_missing_codes", "77")).isna().sum() == 1
    assert values(choose(unfold(app), "read_start", "2004")).tolist() == [7, 9, 3, 6]


def test_pasted_cells_become_the_series():
    app = opened("data")
    app.text_area(key="pasted").set_value("2024-01\t112\n2024-02\t118\n2024-03\t132\n2024-04\t129")
    assert values(press(app, "use_pasted")).tolist() == [112, 118, 132, 129]


@pytest.mark.parametrize("series", [[3], [3, 4, 8, 1, 2], [5] * 20], ids=["one", "five", "constant"])
def test_every_page_copes_with_a_series_that_is_barely_one(series):
    app = upload(opened("data"), "little.csv", yearly(*series))
    for step in STEPS:
        for shown in every_tab(go(app, step.name)):
            assert shown.title
            assert "nan" not in words(shown).lower().split()


def test_no_grid_saves_a_heading_or_a_cell_as_a_formula():
    rows = [f"{2000 + k},{k * k % 7},{k % 3}" for k in range(20)]
    app = upload(opened("data"), "y.csv", "\n".join(["year,value,=1+2", *rows]).encode())
    unfold(choose(app, "regressors", ["=1+2"]), "panel_values")
    assert app.dataframe[0].value.columns[-1] == "'=1+2"
    assert forecast_page(app).dataframe[0].value.columns[-1] == "'=1+2"


def test_a_doubtful_reading_is_warned_of_in_plain_sight():
    plain = yearly(*range(100, 130))
    app = upload(opened("data"), "sales.csv", plain + b"\n2003,7")
    assert ["were averaged" in warning.value for warning in app.warning] == [True]
    assert not any(panel.warning for panel in app.expander)
    assert not upload(app, "plain.csv", plain).warning
