import io

import openpyxl
import pytest

from engine import Event, Transfer
from tests.pages.driving import analysis, charts, choose, go, opened, press, ran, unfold, words
from tests.transfers import SALES
from workbench.exports.files import EXPORTS
from workbench.saving import files
from workbench.state.changes import changed


def test_identify_reads_the_delay_and_each_later_step_shows_the_transfer_function():
    app = opened("identify", "sales_lead", d=1)
    assert "lead moves first, by 3 steps, and its effect dies away" in words(app)
    assert analysis(press(app)).model.transfers == SALES.transfers
    assert "A lasting rise of 1 in lead changes sales by +17." in words(press(app))
    assert "cross-correlation over lags 0 to" in words(press(app))
    assert "lead is forecast by its own ARIMA" in words(go(app, "forecast"))
    choose(unfold(app, "panel_backtest"), "backtest_inputs", "hold")
    assert "were not known" in words(unfold(app, "panel_backtest"))


def test_the_orders_can_be_set_by_hand_and_go_with_their_regressor():
    app = unfold(opened("identify", "sales_lead", model=SALES), "panel_transfer_functions")
    found = analysis(choose(app, "transfer_numerator", 2))
    assert found.model.transfers == (Transfer("lead", 3, 2, 1),)
    assert changed(found, regressors=()).model.transfers == ()


def test_scenarios_share_a_chart_and_reach_the_report_the_workbook_and_the_saved_file():
    app = opened("forecast", "sales_lead", model=SALES, future=((0, "lead", 20.0),))
    assert "far outside its history" in words(app)
    ran(app.text_input(key="scenario_name").set_value("Boom"))
    press(press(app, "keep_scenario"), "undo_future")
    assert {"Boom", "Current values"} <= {trace["name"] for trace in charts(app)[-1]["data"]}
    kept = analysis(app)
    report = EXPORTS["report"].build(changed(kept, origins=1)).decode()
    assert "Boom: lead is taken to be 20" in report
    assert "lead is held at its last value, 13.4" in report.split("<h2")[1]
    sheets = openpyxl.load_workbook(io.BytesIO(EXPORTS["workbook"].build(kept))).sheetnames
    assert {"Responses", "Scenarios"} <= set(sheets)
    assert files.deserialise(files.serialise(kept), "saved.json") == kept


def test_a_gradual_event_shows_what_would_have_happened_without_it():
    app = unfold(opened("diagnose", "nile"), "panel_outliers")
    choose(app, "course_step", 1)
    when = next(box for box in unfold(app, "panel_outliers").selectbox if box.key.startswith("event_at"))
    ran(when.set_value(28))
    press(unfold(app, "panel_outliers"), "add_event")
    assert analysis(app).model.events == (Event("step", 28, 1),)
    assert "The total effect of the gradual step 1899 is -17," in words(app)


@pytest.mark.parametrize("page", ["identify", "estimate", "diagnose"])
def test_none_of_it_shows_without_inputs_or_events(page):
    keys = {fold.key for fold in opened(page, "lake_huron", p=2).expander}
    assert not keys & {"panel_transfer_functions", "panel_input_check", "panel_interventions"}
