import pytest

from engine import Easter, Holidays, TradingDays
from tests.pages.driving import analysis, charts, choose, go, opened, press, ran, unfold, words
from tests.series import example
from tests.workbench.analyses import AIRLINE, of_series
from workbench import results

SALES = example("shop_sales")["2022-10":"2024-11-17"]


def marked(app):
    return [trace["text"] for trace in charts(app)[0]["data"] if trace["name"] == "Holidays"]


def test_diagnose_offers_the_holidays_and_the_forecast_then_dips_on_one():
    app = opened("data")
    app.session_state["analysis"] = of_series(SALES, p=1, D=1, Q=1, transform="log", country="US")
    assert "are holidays in United States, such as Christmas Day" in words(go(app, "diagnose"))
    assert "are holidays in" not in words(press(app, "use_holidays"))
    assert analysis(app).model.calendar == (Holidays("US"),)
    assert str(results.forecast(analysis(app))["forecast"].idxmin().date()) == "2024-11-28"
    assert marked(go(app, "forecast")) == [["Thanksgiving Day"]]


def test_trading_days_and_easter_are_set_by_hand():
    app = opened("transform", **AIRLINE)
    for key, label in (("easter", "8 days before it"), ("trading_days", "Each weekday")):
        box = unfold(app, "panel_calendar_terms").selectbox(key=key)
        app.session_state["panel_calendar_terms"] = True
        ran(box.set_value(label))
    assert analysis(app).model.calendar == (TradingDays("each"), Easter(8))


def test_a_batchs_country_goes_with_a_series_into_the_workflow_and_that_can_be_undone():
    app = opened("batch", **AIRLINE)
    earlier = analysis(app)
    ran(app.file_uploader(key="table").upload("shop.csv", SALES["2023-10":].to_csv().encode()))
    press(choose(app, "batch_country", "United States"))
    assert marked(app) == [["Thanksgiving Day"]]
    (given,) = app.session_state["batch"].outcomes.values()
    opened_forecast = results.forecast(analysis(press(app, "open")))
    assert opened_forecast["forecast"].tolist() == pytest.approx(given.forecast["forecast"].tolist())
    assert analysis(press(go(app, "forecast"), "undo")) == earlier
