import io
import sys

import pandas as pd
from numpy.testing import assert_allclose
from playwright.sync_api import expect

import engine
from tests.browser.harness import Visitor, serving
from tests.series import example_table
from workbench.examples import EXAMPLES


def test_one_press_gives_a_combined_forecast_that_a_change_of_model_drops(visitor):
    visitor.open()
    visitor.press("forecast_automatically")
    visitor.sees("This forecast combines")
    table = pd.read_csv(io.BytesIO(visitor.download("download_forecast")))
    direct = engine.auto_forecast(example_table("air_passengers").iloc[:, 0], 24)
    assert_allclose(table["upper_95"], direct.forecast["upper_95"], rtol=1e-6)
    visitor.unfold("Why this forecast")
    leader = direct.candidates.iloc[0]
    assert visitor.row(leader["trend"].capitalize())[-1] == f"{leader['weight']:.0%}"

    visitor.go("Identify")
    visitor.unfold("Search all the orders")
    visitor.sees("ARIMA(0,1,1)(0,1,1)[12] has the lowest AICc")
    visitor.press("adopt_1")
    visitor.sees("fitted by maximum likelihood")
    visitor.go("Forecast")
    visitor.sees("The latest value was 432")
    expect(visitor.main).not_to_contain_text("combines")


def test_the_nile_shift_is_found_accepted_and_backtested(visitor):
    visitor.open()
    visitor.select("example", EXAMPLES["nile"].title)
    visitor.go("Diagnose")
    visitor.unfold("Outliers, level shifts")
    visitor.sees("Found a level shift at 1899.")
    visitor.press("accept_step_28")
    visitor.sees("Size -248, with a 95% confidence interval")
    visitor.go("Forecast")
    visitor.sees("The forecast for 1982 is 850")  # the mean since 1899
    visitor.unfold("Backtest")
    flow = example_table("nile").iloc[:, 0]
    visitor.pick("rolling", "Hold-out")
    visitor.sees("One hold-out is thin evidence")
    assert visitor.row("Naive")[0] == f"{(flow.iloc[-12:] - flow.iloc[-13]).abs().mean():.1f}"


# The server's first report of progress repeats until Stop ends it, so no machine can finish before the press.
HELD_AT_THE_FIRST_REPORT = """
import time
from workbench.cli.main import main
from workbench.results import progress

def held(done, total, report=progress.report):
    progress.report = report
    while True:
        report(done, total)
        time.sleep(0.05)

progress.report = held
main()
"""


def test_a_search_can_be_stopped_and_started_again(context):
    with serving((sys.executable, "-c", HELD_AT_THE_FIRST_REPORT)) as address, context.new_page() as page:
        visitor = Visitor(page, address)
        visitor.open()
        visitor.select("example", EXAMPLES["lake_huron"].title)
        visitor.go("Identify")
        visitor.main.locator("summary").filter(has_text="Search all the orders").click()
        visitor.press("stop_search")
        visitor.sees("Stopped.")
        expect(visitor.main).not_to_contain_text("has the lowest")
        visitor.press("resume_search")
        visitor.sees("has the lowest AICc")
