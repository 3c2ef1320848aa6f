"""Compile the kernels, or load them from their cache, before anyone waits for them."""

import numpy as np

from engine.automatic.past_forecasts import past_forecasts
from engine.diagnostics.diagnosis import diagnose
from engine.estimation.fitting import fit
from engine.forecasting.baselines import predict_baseline
from engine.forecasting.forecast import forecast
from engine.forecasting.garch import volatility
from engine.forecasting.smoothing import smooth
from engine.identification.decomposition import stl
from engine.model import Model
from engine.terms.denominator import divided


def warm_up() -> None:
    """Reach every kernel, in the order in which the six steps need them."""
    y = np.random.default_rng(0).normal(size=48).cumsum()
    stl(y, 4)
    fitted = fit(y, Model((1, 1, 1), constant=True))
    str(fitted)
    str(diagnose(fitted))
    forecast(fitted, 2)
    past_forecasts(fitted, fitted.window, np.array([40]), 2)
    predict_baseline(y, "holt-winters", 2, 4)
    smooth(np.append(y, np.nan), fitted.process)
    divided(y, np.array([0.5]))
    volatility(fit(np.tile(np.diff(y), 3), Model((0, 0, 0))))
