from numpy.testing import assert_allclose

import engine
from tests.series import example
from tests.workbench.analyses import AIRLINE, of_example
from workbench.results.backtesting import backtest

OPTIONS = {"method": "hannan-rissanen", "depth": 5, "refine": False}


def test_a_backtest_and_a_batch_use_the_depth_and_refinement_that_were_chosen():
    analysis = of_example("nile", order=(1, 0, 1), horizon=3, origins=1, **OPTIONS)
    past = example("nile").iloc[:-3]
    wanted = engine.forecast(engine.fit(past, analysis.model, **OPTIONS), 3)["forecast"]
    assert_allclose(backtest(analysis).forecasts["forecast"].iloc[:3], wanted)
    batch = engine.forecast_many({"nile": past}, 3, model=analysis.model, **OPTIONS)
    assert_allclose(batch.forecasts["forecast"], wanted)


def test_a_backtest_says_that_it_keeps_the_calendar_terms():
    analysis = of_example("air_passengers", **AIRLINE, calendar=(engine.Easter(8),), origins=1)
    assert "The orders and calendar terms are the same at every origin." in " ".join(backtest(analysis).notes)
