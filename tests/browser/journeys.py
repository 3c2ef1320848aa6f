"""The three tutorials, step by step. The tests walk them, and docs/screenshots.py takes its pictures on the way.

Each calls `look(name, part)` at a screen that its tutorial shows. Without a part, that is the top of the page.
"""

import io

import pandas as pd
import pytest

from tests.series import EXAMPLES as FOLDER
from workbench.examples import EXAMPLES


def student(visitor, look):
    visitor.open()
    visitor.select("example", EXAMPLES["lake_huron"].title)
    visitor.sees("98 observations, yearly, 1875 to 1972")
    visitor.press("recommended")
    visitor.sees("stationary about a straight line")
    look("transform")
    visitor.press("detrend")
    visitor.sees("The correlograms suggest ARIMA(2,0,0)")
    look("identify")
    visitor.press("recommended")
    # R's arima, ar.yw and ar.burg on the residuals of lm(LakeHuron ~ time(LakeHuron)).
    assert (visitor.row("ar1")[0], visitor.row("ar2")[0]) == ("1.005", "-0.292")
    visitor.unfold("Compare methods")
    assert (visitor.row("Yule-Walker")[0][:5], visitor.row("Burg")[0][:5]) == ("0.971", "0.997")
    look("methods", visitor.widget("panel_comparison"))
    visitor.tab("Which suits which model")
    visitor.sees("Hannan-Rissanen")
    visitor.press("recommended")
    visitor.sees("ready to forecast")
    look("diagnose")
    visitor.press("recommended")
    visitor.sees("The forecast for 1984")
    look("forecast")

    visitor.learn("Playground")
    visitor.sees("is stationary, causal and invertible")
    look("playground")
    visitor.learn("Identification practice")
    visitor.sees("Name the orders of series")
    visitor.open("lab?preset=yule-walker-bias&reps=200")
    visitor.sees("Furthest: Yule-Walker")
    look("lab")


def daily_sales(visitor, look):
    whole = pd.read_csv(FOLDER / "shop_sales.csv", index_col="date", dtype={"sales": "Int64"})
    october = whole[:"2024-11-17"].assign(sales=whole["sales"][:"2024-10-17"])
    visitor.open()
    visitor.upload("sales-october.csv", october.to_csv().encode())
    visitor.select("regressors", "promotion")
    visitor.page.keyboard.press("Escape")
    visitor.select("country", "United States", typed=True)
    look("data")
    visitor.press("forecast_automatically")
    visitor.sees("17 November 2024")
    visitor.sees("promotion is taken to be 1 at 3 of the 31 steps")
    look("forecast")
    combined = _forecast(visitor)
    # The simulation gives a promotion 0.25 on the log scale. There is one on 5 November, and none a week before.
    assert combined["2024-11-05"] / combined["2024-10-29"] == pytest.approx(1.28, abs=0.06)
    visitor.pick("automatic", "Single model")  # a combination's report makes the whole choice again at each origin
    issued = _forecast(visitor)
    report = visitor.download("download_report").decode()
    assert "promotion" in report
    assert "Thanksgiving" in report
    visitor.press("keeping")
    saved = visitor.download("save")

    visitor.page.context.clear_cookies()  # a month later, the server has forgotten the visit
    visitor.open()
    visitor.upload("sales.json", saved)
    visitor.press("updating")
    visitor.upload("sales-november.csv", whole.to_csv().encode(), key="update_file_0")
    visitor.sees("31 new values from sales-november.csv")
    look("update")
    visitor.tab("Track record")
    visitor.sees("Over 31 outcomes of 1 forecast")
    errors = whole["sales"][issued.index] - issued
    assert float(visitor.row("All")[2]) == pytest.approx(errors.abs().mean(), abs=0.06)
    visitor.press("keep")
    visitor.main.locator(".legendtext", has_text="Holidays").wait_for()
    renewed = _forecast(visitor)
    assert renewed.idxmin() == "2024-11-28"  # Thanksgiving
    assert renewed.min() < 0.6 * renewed["2024-11-21"]


def leading_indicator(visitor, look):
    visitor.open("?example=sales_lead")
    visitor.sees("Sales and a leading indicator")
    for _ in range(3):
        visitor.press("recommended")
    visitor.sees("lead moves first, by 3 steps, and its effect dies away")
    look("delay")
    visitor.press("recommended")
    visitor.press("recommended")
    weight, decay = (float(visitor.row(name)[0]) for name in ("lead lag 3", "lead delta1"))
    look("estimate")
    visitor.press("recommended")
    visitor.sees("No clear effect of lead is left in the residuals")
    visitor.press("recommended")
    visitor.sees("lead is forecast by its own")
    visitor.sees("Up to step 3, its effect rests on values already observed")

    expected = _forecast(visitor)
    _keep_scenario(visitor, "As expected")
    with visitor.redrawing():
        visitor.widget("forecast_inputs").get_by_role("combobox").press("Backspace")
    visitor.page.keyboard.press("Escape")
    visitor.type_in_grid("future", 14.5)
    _keep_scenario(visitor, "Upturn")
    visitor.main.locator(".legendtext", has_text="Upturn").wait_for()
    look("scenarios", visitor.widget("panel_future_regressors"))
    gain = (_forecast(visitor) - expected).tolist()
    rise = 14.5 - 13.514  # over the indicator's own forecast
    assert gain[:5] == pytest.approx([0, 0, 0, rise * weight, rise * weight * (1 + decay)], abs=0.01)


def _forecast(visitor):
    return pd.read_csv(io.BytesIO(visitor.download("download_forecast")), index_col=0)["forecast"]


def _keep_scenario(visitor, name):
    visitor.type("scenario_name", name)
    visitor.press("keep_scenario")


JOURNEYS = {"student": student, "daily-sales": daily_sales, "leading-indicator": leading_indicator}
