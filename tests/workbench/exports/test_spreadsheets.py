import csv
import io
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.workbench.analyses import AIRLINE, ODD_FILE, ODD_REGRESSORS, ODD_SERIES, of_example, with_odd_names
from workbench import results
from workbench.exports import spreadsheets
from workbench.exports.files import EXPORTS, file_name
from workbench.exports.spreadsheets import csv_file, workbook_file

FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(A1)", "\t=1+1", " =1+1", "a\r=1+1", "{=1+1}"]


def cells(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f" or cell.hyperlink]
    return {sheet.title: list(sheet.values) for sheet in book}


def test_the_csv_files_hold_the_results_at_full_precision():
    analysis = of_example("air_passengers", **AIRLINE)
    forecast, coefficients, fitted = (
        pd.read_csv(io.BytesIO(EXPORTS[kind].build(analysis)), index_col=0)
        for kind in ("forecast", "coefficients", "fitted")
    )
    assert_allclose(forecast, results.forecast(analysis), rtol=1e-14)
    assert forecast.index[0] == "1961-01-01"
    assert coefficients["estimate"].round(3).to_dict() == {"ma1": -0.402, "sma1": -0.557}  # as in R
    assert fitted["observed"].iloc[0] == 112
    assert fitted["residual"].isna().sum() == 13
    assert_allclose(np.log(fitted["observed"] / fitted["fitted"]).iloc[-9:], fitted["residual"].iloc[-9:], rtol=1e-4)


def test_undated_rows_are_counted_from_one():
    analysis = of_example("internet_usage")
    assert EXPORTS["forecast"].build(analysis).splitlines()[1].startswith(b"101,")
    assert EXPORTS["fitted"].build(analysis).splitlines()[1].startswith(b"1,88.0,")


def test_the_workbook_holds_numbers_as_numbers_and_dates_as_dates():
    analysis = of_example("air_passengers", **AIRLINE)
    book = cells(EXPORTS["workbook"].build(analysis))
    assert list(book) == ["Forecast", "Coefficients", "Fitted and residuals", "Components", "About", "Columns"]
    assert_allclose([row[1:] for row in book["Forecast"][1:]], results.forecast(analysis), rtol=1e-14)
    assert book["Fitted and residuals"][1] == (datetime(1949, 1, 1), 112, None, None, None)
    assert dict(book["About"])["Log-likelihood"] == pytest.approx(244.70, abs=0.01)


def test_what_excel_cannot_hold_is_written_as_text():
    table = pd.DataFrame({"date": pd.to_datetime(["1821", "1934"]), "limit": [np.inf, -np.inf]})
    assert cells(workbook_file({"A": table}))["A"][1:] == [("1821-01-01", "∞"), ("1934-01-01", "-∞")]


def test_a_table_too_long_for_a_sheet_runs_on(monkeypatch):
    monkeypatch.setattr(spreadsheets, "_MAX_ROWS", 2)
    assert cells(workbook_file({"A": pd.DataFrame({"x": [1, 2, 3]})})) == {
        "A": [("x",), (1,), (2,)],
        "A 2": [("x",), (3,)],
    }


def test_names_stay_text_in_the_workbook():
    book = cells(EXPORTS["workbook"].build(with_odd_names()))
    assert [row[0] for row in book["Coefficients"][-3:]] == list(book["Regressors"][0][1:]) == list(ODD_REGRESSORS)
    assert [row[1] for row in book["About"][1:3]] == [ODD_SERIES, ODD_FILE]
    assert len(cells(workbook_file({"A": pd.DataFrame({"=x": FORMULAS})}))["A"]) == len(FORMULAS) + 1


def test_no_text_cell_of_a_csv_file_starts_a_formula_and_negative_numbers_are_untouched():
    table = pd.DataFrame({"=name": FORMULAS, "value": -1.5})
    rows = list(csv.reader(io.StringIO(csv_file(table).decode(), newline="")))
    assert rows[:2] == [["'=name", "value"], ["'=1+1", "-1.5"]]
    assert len(rows) == len(FORMULAS) + 1
    assert not [name for name, _ in rows if name.strip()[0] in "=+-@"]


@pytest.mark.parametrize(("title", "name"), [("../Ventes d'été\r\n", "ventes-d-été-a.csv"), ("=/", "series-a.csv")])
def test_a_file_is_named_with_letters_and_digits_alone(title, name):
    assert file_name(title, "a.csv") == name
