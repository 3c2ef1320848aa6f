import io
import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.series import example
from tests.workbench.analyses import ODD_FILE, ODD_REGRESSORS, ODD_SERIES, with_odd_names
from workbench.exports.report import report


def sheets(workbook):
    return pd.read_excel(io.BytesIO(workbook), None, index_col=0, engine="openpyxl")


def test_every_download_holds_the_analysis_on_the_page(visitor):
    visitor.open("forecast")
    visitor.press("mean_alone")
    visitor.type("horizon", 5)
    mean = example("air_passengers").mean()  # the opening model has nothing else
    assert b"The forecast for May 1961 is 280" in visitor.download("download_report")
    forecast = pd.read_csv(io.BytesIO(visitor.download("download_forecast")))
    assert forecast["forecast"].tolist() == pytest.approx([mean] * 5)

    visitor.widget("formats").get_by_role("button").first.click()
    book = sheets(visitor.download("download_workbook"))
    assert book["Forecast"]["forecast"].tolist() == pytest.approx([mean] * 5)
    assert visitor.download("download_coefficients").splitlines()[1].startswith(b"mean,280.29")
    assert len(visitor.download("download_fitted").splitlines()) == 145
    assert b"engine.forecast(fit, 5," in visitor.download("download_python")
    assert b"horizon <- 5" in visitor.download("download_r")


def test_the_report_draws_offline_fits_the_paper_and_keeps_names_as_text(browser, tmp_path):
    path = tmp_path / "report.html"
    path.write_bytes(report(with_odd_names()))
    with browser.new_context(offline=True) as context:
        page, events = context.new_page(), []
        page.on("request", lambda request: events.append(request.url))
        page.on("console", lambda message: events.append(message.text))  # a blocked request shows here
        page.on("pageerror", events.append)
        page.goto(path.as_uri())
        expect(page.locator("figure:has(.main-svg .trace)")).to_have_count(page.locator("figure").count())
        assert events == [path.as_uri()]
        assert page.title() == page.locator("h1").inner_text() == ODD_SERIES
        assert page.locator(".annotation-text").first.text_content() == f"{ODD_SERIES}: forecast"
        assert page.locator(".equation .term").all_inner_texts() == list(ODD_REGRESSORS)
        assert ODD_FILE in page.locator("body").inner_text()
        assert page.locator("#bold, #slanted, #underlined").count() == 0
        page.emulate_media(media="print")
        printable = int((210 - 2 * 12) / 25.4 * 96)  # A4 less its margins
        page.set_viewport_size({"width": printable, "height": 1000})
        assert page.evaluate("document.documentElement.scrollWidth") <= printable


def test_a_batch_from_upload_to_download_and_on_to_the_workflow(visitor):
    series = {"north": example("nile"), "*south*": example("lake_huron"), "new": example("nile").tail(1)}
    visitor.open("batch")
    visitor.upload("shops.csv", pd.concat(series, names=["shop", "year"]).rename("sales").to_csv().encode(), "table")
    visitor.type("batch_horizon", 3)
    visitor.press("recommended")
    visitor.sees("ready for 2 of 3 series.")

    book = sheets(visitor.download("download"))
    assert book["Summary"].index.tolist() == list(series)
    assert book["Summary"]["note"].notna().tolist() == [False, False, True]
    last = book["Forecasts"].loc["*south*", "forecast"].iloc[-1]

    grid = visitor.widget("summary").locator(".dvn-scroller")
    first = visitor.widget("summary").locator("canvas td").first  # the canvas' twin for screen readers
    expect(first).to_have_text("north")
    grid.click(position={"x": 12, "y": 17})  # sorts by name
    expect(first).to_have_text("*south*")
    with visitor.redrawing():
        grid.click(position={"x": 30, "y": 52})
    visitor.sees("*south*: forecast")
    visitor.press("open")
    visitor.sees(f"The forecast for 1975 is {last:.1f}")


def test_a_batch_can_be_stopped_and_keeps_what_it_finished(visitor):
    walks = pd.DataFrame(np.random.default_rng(0).normal(size=(60, 400)).cumsum(axis=0)).add_prefix("walk ")
    visitor.open("batch")
    visitor.upload("walks.csv", walks.set_axis(pd.RangeIndex(1960, 2020, name="year")).to_csv().encode(), "table")
    visitor.widget("recommended").get_by_role("button").click()
    visitor.sees(re.compile(r"[1-9]\d* of 400"))
    visitor.press("stop")
    visitor.sees(re.compile(r"Stopped, with \d+ of 400 series to go"))
    assert 0 < len(sheets(visitor.download("download"))["Summary"]) < 400
