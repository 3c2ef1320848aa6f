import pytest

from tests.browser.harness import Visitor
from tests.series import example
from tests.workbench.analyses import AIRLINE, of_series
from workbench.saving import files

AIR = example("air_passengers").rename("y")


def test_a_saved_analysis_is_updated_with_a_year_and_its_forecast_is_scored(visitor, context):
    visitor.open()
    visitor.upload("choices.json", files.serialise(of_series(AIR[:"1959"], **AIRLINE)))
    visitor.press("keeping")
    saved = visitor.download("save")
    assert b"ARIMA(0,1,1)(0,1,1)[12] on the log scale" in saved  # in the record, which saving starts

    with context.new_page() as page:
        later = Visitor(page, visitor.address)
        later.open()
        later.upload("analysis.json", saved)
        later.press("updating")
        later.upload("1960.csv", AIR["1960":].to_csv().encode(), key="update_file_0")
        later.sees("12 new values from 1960.csv: January 1960 to December 1960. No old value was revised.")
        with later.redrawing():
            page.get_by_role("tab", name="Track record").click()
        later.sees("Over 12 outcomes of 1 forecast")
        # From R's predict(arima(log(window(AirPassengers, end = c(1959, 12))), c(0, 1, 1), c(0, 1, 1)), 12).
        numbers = [float(cell.rstrip("%")) for cell in later.row("All")]
        assert numbers == pytest.approx([12, -12.16, 13.26, 47.83, 92, 92], abs=0.02)
