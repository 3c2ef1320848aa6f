"""Compile the kernels, or load them from their cache, before anyone waits for them."""

import numpy as np

from engine.estimation.fitting import fit
from engine.forecasting.forecast import forecast
from engine.model import Model


def warm_up() -> None:
    y = np.random.default_rng(0).normal(size=48).cumsum()
    fitted = fit(y, Model((1, 1, 1), constant=True))
    forecast(fitted, 2)
    str(fitted)
