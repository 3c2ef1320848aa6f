"""One result of each public kind, from a series and a regressor whose names are markup."""

from functools import cache

import numpy as np
import pandas as pd

import engine
from tests.series import example

MARKUP = "<img src=x> $1 & $2"
AR_1 = engine.Model((1, 0, 0))
Y = example("nile").rename(MARKUP)
X = pd.DataFrame({MARKUP: np.cos(np.arange(len(Y)))}, Y.index)

MAKERS = {
    "correlogram": lambda: engine.correlogram(Y),
    "recommend": lambda: engine.recommend(Y, regressors=X),
    "unit_root_tests": lambda: engine.unit_root_tests(Y),
    "periodogram": lambda: engine.periodogram(Y),
    "fit": lambda: engine.fit(Y, AR_1, regressors=X),
    "compare_methods": lambda: engine.compare_methods(Y, AR_1, X),
    "diagnose": lambda: engine.diagnose(result("fit")),
    "find_outliers": lambda: engine.find_outliers(result("fit")),
    "volatility": lambda: engine.volatility(result("fit")),
    "cross_correlation": lambda: engine.cross_correlation(Y, X[MARKUP]),
    "input_response": lambda: engine.input_response(result("fit"), MARKUP),
    "event_effect": lambda: engine.event_effect(engine.find_outliers(engine.fit(Y, AR_1)).fit),
    "future_inputs": lambda: engine.future_inputs(result("fit"), 5, "hold"),
    "search": lambda: engine.search(Y, max_p=1, max_q=1),
    "auto_forecast": lambda: engine.auto_forecast(Y, 5),
    "backtest": lambda: engine.backtest(Y, AR_1, 5, origins=2),
    "forecast_many": lambda: engine.forecast_many({MARKUP: Y, "short": [1.0]}, 5, model=AR_1),
}


@cache
def result(name):
    return MAKERS[name]()
