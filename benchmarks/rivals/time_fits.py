"""Time one Python rival, with its defaults, on the cases in a JSON file. Prints [seconds, log-likelihood] for each.

It runs in the rivals' own environment, so it imports nothing from the project.
"""

import json
import sys
import time
import warnings
from pathlib import Path

import numpy as np


def statsforecast_loglik(y: np.ndarray, case: dict) -> float:
    from statsforecast.models import ARIMA

    model = ARIMA(tuple(case["order"]), season_length=case["period"], seasonal_order=tuple(case["seasonal"]))
    return model.fit(y).model_["loglik"]


def statsmodels_loglik(y: np.ndarray, case: dict) -> float:
    from statsmodels.tsa.arima.model import ARIMA

    seasonal = (*case["seasonal"], case["period"]) if any(case["seasonal"]) else (0, 0, 0, 0)
    return ARIMA(y, order=tuple(case["order"]), seasonal_order=seasonal).fit().llf


def timed(rival: str, case: dict) -> list[float]:
    fit = {"statsforecast": statsforecast_loglik, "statsmodels": statsmodels_loglik}[rival]
    y, times, loglik = np.array(case["y"], float), [], np.nan
    while sum(times) < 0.5:
        start = time.perf_counter()
        try:
            with warnings.catch_warnings(action="ignore"):
                loglik = fit(y, case)
        except (ValueError, RuntimeError):
            return [np.nan, np.nan]
        times.append(time.perf_counter() - start)
    return [float(np.median(times)), float(loglik)]


if __name__ == "__main__":
    cases = json.loads(Path(sys.argv[2]).read_text())
    timed(sys.argv[1], cases[0])  # the imports are not part of a fit
    print(json.dumps([timed(sys.argv[1], case) for case in cases]))
