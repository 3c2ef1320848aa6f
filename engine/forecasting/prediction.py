"""The exact distribution of a fitted model's future, on the modelling scale."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import toeplitz
from scipy.signal import lfilter

from engine import limits
from engine.arrays import FloatArray
from engine.errors import InputError, whole_number
from engine.estimation.design import as_regressors, design_matrix
from engine.estimation.result import Fit


@dataclass(frozen=True, eq=False)
class Prediction:
    """The future is `mean`, plus future shocks weighted by `psi`, plus `loadings` times an error in the final state.

    That error, of covariance `state_error`, is what makes the forecast exact in finite samples: it is not zero after
    a short series, a recent gap or an MA root near the unit circle.
    """

    mean: FloatArray
    psi: FloatArray
    loadings: FloatArray
    state_error: FloatArray
    sigma2: float

    @property
    def std_error(self) -> FloatArray:
        from_state = np.sum((self.loadings @ self.state_error) * self.loadings, axis=1)
        return np.sqrt(self.sigma2 * np.cumsum(self.psi**2) + np.maximum(from_state, 0))


def predict(fit: Fit, horizon: int, regressors: Any = None) -> Prediction:
    """The estimates are treated as the true values."""
    if not isinstance(fit, Fit):
        raise InputError("A forecast needs the result of engine.fit. Fit a model first.")
    horizon = whole_number(horizon, "The horizon", 1, limits.MAX_HORIZON)
    positions = np.arange(len(fit.y), len(fit.y) + horizon)
    _, design = design_matrix(fit.model, fit.y.index, positions, _future_regressors(fit, horizon, regressors))
    process, filtered = fit.process, fit.filtered

    size = min(horizon, len(filtered.state))
    ma = process.ma_polynomial[:size]
    noise = np.concatenate([ma, np.zeros(size - len(ma))])
    response = lfilter([1.0], np.convolve(process.ar_polynomial, process.difference_polynomial), np.eye(1, horizon)[0])
    loadings = toeplitz(response, np.zeros(size))
    state_error = fit.sigma2 * (filtered.state_covariance[:size, :size] - np.outer(noise, noise))
    if not np.abs(response).max() < 1e50:
        raise InputError(f"This unstable model explodes within {horizon} steps. Shorten the horizon, or difference.")
    mean = loadings @ filtered.state[:size] + fit.estimate.regression @ design + fit.problem.prepared.removed(positions)
    return Prediction(mean, loadings @ noise, loadings, state_error, fit.sigma2)


def _future_regressors(fit: Fit, horizon: int, regressors: Any) -> pd.DataFrame | None:
    future = as_regressors(regressors, horizon, "future step")
    if fit.regressors is None:
        if future is not None:
            raise InputError("The model was fitted without regressors. Leave them out, or fit it again with them.")
        return None
    for name in fit.regressors.columns:
        if future is None or name not in future.columns:
            raise InputError(
                f"The model uses the regressor {name!r}, so the forecast needs its future values. "
                f"Give one for each of the {horizon} steps."
            )
        if (absent := ~np.isfinite(future[name].to_numpy())).any():
            raise InputError(f"The regressor {name!r} has no value at future step {absent.argmax() + 1}. Fill it in.")
    return future[fit.regressors.columns]
