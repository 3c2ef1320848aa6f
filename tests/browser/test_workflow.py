import io
import sys

import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect

from tests.browser.harness import COMMAND, Visitor, serving
from tests.series import EXAMPLES

# Started so, the server is patched only during its first visit.
STREAMLIT_RUN = "import sys; from streamlit.web.cli import main; main(['run', 'app.py', '--server.port', sys.argv[-1]])"


def test_the_airline_model_from_upload_to_download(visitor):
    visitor.open()
    visitor.upload("airline.csv", (EXAMPLES / "air_passengers.csv").read_bytes())
    visitor.sees("From airline.csv")
    visitor.go("Transform")
    for key, option in (("scale", "Log"), ("D", "1"), ("d", "1")):
        visitor.pick(key, option)
    visitor.go("Estimate")
    visitor.type("q", 1)
    visitor.type("Q", 1)
    visitor.sees("ARIMA(0,1,1)(0,1,1)[12], fitted by maximum likelihood")
    assert (visitor.row("ma1")[0], visitor.row("sma1")[0]) == ("-0.402", "-0.557")
    visitor.press("recommended")
    visitor.sees("ready to forecast")
    visitor.press("recommended")
    visitor.type("horizon", 12)
    visitor.sees("December 1961")

    table = pd.read_csv(io.BytesIO(visitor.download("download_forecast")), index_col="date")
    assert (len(table), table.index[0], table.index[-1]) == (12, "1961-01-01", "1961-12-01")
    # R's predict(arima(log(AirPassengers), c(0, 1, 1), c(0, 1, 1)), 12), with the log undone.
    in_r = [[450.422, 419.148, 484.030, 0.036716], [477.243, 406.730, 559.980, 0.081571]]
    assert_allclose(table[["forecast", "lower_95", "upper_95", "std_error"]].iloc[[0, -1]], in_r, rtol=1e-4)
    assert [url for url in visitor.requests if visitor.address not in url and not url.startswith("data:")] == []


def test_a_european_export_and_a_workbook_are_read_with_no_settings(visitor):
    rows = [f"01.{month:02}.{year};1.{200 + month},5" for year in (2021, 2022) for month in range(1, 13)]
    visitor.open()
    visitor.upload("umsatz.csv", "\r\n".join(["Bericht für Köln", "Monat;Erlös €", *rows]).encode("cp1252"))
    visitor.sees("Erlös €: 24 observations, monthly, January 2021 to December 2022")
    visitor.sees("decimal comma")

    book, file = openpyxl.Workbook(), io.BytesIO()
    for sheet, name, years in ((book.active, "apples", 30), (book.create_sheet("Pears"), "pears", 20)):
        for row in [("year", name), *((1990 + k, k * k % 11) for k in range(years))]:
            sheet.append(row)
    book.save(file)
    visitor.upload("fruit.xlsx", file.getvalue())
    visitor.sees("apples: 30 observations, yearly, 1990 to 2019")
    visitor.select("sheet", "Pears")
    visitor.sees("pears: 20 observations, yearly, 1990 to 2009")


def test_a_column_name_full_of_markup_stays_text(visitor):
    name = "**a** <i>b</i> $c$ [d](e) :red[f] :smile: :material/home: www.example.com g@example.com -> `h`"
    visitor.open()
    visitor.upload("names.csv", "\n".join([f"year,{name}", *(f"{1990 + k},{k % 7}" for k in range(30))]).encode())
    visitor.sees("30 observations")
    assert f"{name}: 30 observations" in visitor.widget("sentence").inner_text().replace("\u2060", "")
    expect(visitor.main.locator(".annotation-text")).to_have_text(name)
    assert visitor.widget("sentence").locator("a, code, .katex").count() == 0


def test_a_typed_future_regressor_moves_the_forecast(visitor):
    rows = [f"{1990 + k},{10 * (k % 5) + k % 2 / 100},{k % 5}" for k in range(30)]
    visitor.open()
    visitor.upload("price.csv", "\n".join(["year,value,+price", *rows]).encode())
    visitor.select("regressors", "+price")
    visitor.go("Forecast")
    visitor.press("mean_alone")
    visitor.sees("The next is forecast at 40.0")
    visitor.type_in_grid("future", 9)
    visitor.sees("The next is forecast at 90.0")
    visitor.press("undo_future")
    visitor.sees("The next is forecast at 40.0")


@pytest.mark.parametrize("command", [COMMAND, (sys.executable, "-c", STREAMLIT_RUN)], ids=["boxjenkins", "streamlit"])
def test_a_fresh_servers_first_visit_may_be_a_deep_link(context, command):
    with serving(command) as address, context.new_page() as page:
        visitor = Visitor(page, address)
        visitor.open("identify")
        visitor.sees("The series is not stationary yet")
        visitor.go("Data")
        visitor.sees("Which series")
        visitor.open("data")
        visitor.sees("Which series")
        assert page.get_by_role("dialog").count() == 0
