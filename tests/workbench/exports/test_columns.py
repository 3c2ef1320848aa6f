import io

import openpyxl
import pandas as pd
import pytest

import engine
from tests.series import example
from tests.workbench.analyses import AIRLINE, of_example, with_odd_names
from workbench.exports.files import EXPORTS, batch_workbook
from workbench.exports.spreadsheets import workbook_file


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def shown(cell):
    """A text cell as a spreadsheet shows it: by the fourth part of its format, if that has one."""
    parts = cell.number_format.split(";")
    return parts[3].strip('"') if len(parts) == 4 else cell.value


@pytest.fixture(scope="module")
def airline():
    return opened(EXPORTS["workbook"].build(of_example("air_passengers", **AIRLINE)))


def test_people_see_headings_and_programs_read_the_released_names(airline):
    released = {
        "Forecast": "date forecast lower_80 upper_80 lower_95 upper_95 std_error",
        "Coefficients": "coefficient estimate std_error lower upper p_value",
        "Fitted and residuals": "date observed fitted residual standardised_residual",
        "About": "item value",
    }
    assert {name: " ".join(cell.value for cell in airline[name][1]) for name in released} == released
    headings = [shown(cell) for cell in airline["Forecast"][1]]
    assert headings[1:] == ["Forecast", "Lower 80%", "Upper 80%", "Lower 95%", "Upper 95%", "Std. error (log scale)"]
    assert not [cell.value for sheet in airline for cell in sheet[1] if "_" in shown(cell)]
    assert ("Forecast", "Lower 80%", "lower_80") in [row[:3] for row in airline["Columns"].values]


def test_a_batchs_standard_errors_name_their_scale():
    series, model = {"lynx": example("lynx")[:30]}, engine.Model((2, 0, 0), transform="log")
    for given, heading in ((None, "Std. error (data's units)"), (model, "Std. error (log scale)")):
        cell = opened(batch_workbook(engine.forecast_many(series, 2, model=given), given))["Forecasts"][1][-1]
        assert (cell.value, shown(cell)) == ("std_error", heading)


def test_every_number_has_a_format_that_suits_its_size(airline):
    assert [cell.number_format for cell in airline["Forecast"][2][1:]] == [*["#,##0.0"] * 5, "#,##0.00000"]
    cells = (cell for sheet in airline for row in sheet for cell in row if isinstance(cell.value, float))
    assert "General" not in {cell.number_format for cell in cells}


def test_each_series_of_a_batch_has_its_own_places_and_room_for_them():
    values = {
        "small": [0.00123, 0.00456],
        "large": [4.5e13, 7.1e13],
        "steady": [1e6 + 0.11, 1e6 + 0.52],
        "tiny": [1e-20, 2e-20],
    }
    table = pd.DataFrame([(name, value) for name in values for value in values[name]], columns=["series", "forecast"])
    sheet = opened(workbook_file({"Forecasts": table}))["Forecasts"]
    assert [cell.number_format for cell in sheet["B"][1::2]] == ["#,##0.000000", "#,##0", "#,##0.000", "0.000E+00"]
    assert sheet.column_dimensions["B"].width > len("71,000,000,000,000")


def test_a_name_that_the_user_chose_is_shown_as_it_is():
    book = opened(EXPORTS["workbook"].build(with_odd_names()))
    assert {cell.number_format for cell in book["Regressors"][1][1:]} == {"General"}
