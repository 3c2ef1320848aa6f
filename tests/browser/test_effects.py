import io

import pandas as pd
from numpy.testing import assert_allclose

import engine
from tests.series import example
from tests.workbench.analyses import AIRLINE, of_series
from workbench.saving import files


def test_a_spell_at_the_end_is_left_out_another_is_marked_and_the_adjusted_series_is_downloaded(visitor):
    y = example("air_passengers").copy()
    y["1960-09":] *= [0.7, 0.2, 0.3, 0.5]
    visitor.open()
    visitor.upload("saved.json", files.serialise(of_series(y, **AIRLINE)))
    visitor.go("Diagnose")
    visitor.sees("It has not ended")
    visitor.press("leave_out_found")
    visitor.select("spell_from", "May 1953", typed=True)
    visitor.select("spell_to", "June 1953", typed=True)
    visitor.press("leave_out")
    visitor.go("Forecast")
    visitor.sees("Left out as gaps: May 1953 to June 1953 and September 1960 to December 1960")
    y["1953-05":"1953-06"] = y["1960-09":] = float("nan")
    fit = engine.fit(y, engine.Model(period=12, **AIRLINE))
    ahead = pd.read_csv(io.BytesIO(visitor.download("download_forecast")))
    assert_allclose(ahead["upper_95"], engine.forecast(fit, 24)["upper_95"], rtol=1e-6)

    visitor.go("Estimate")
    visitor.unfold("What the model implies")
    parts = pd.read_csv(io.BytesIO(visitor.download("download_components")))
    assert_allclose(parts["adjusted"], engine.components(fit)["adjusted"], rtol=1e-6)
