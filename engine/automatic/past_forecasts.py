"""What a fitted model would have forecast from earlier origins, by one pass of its filter."""

from itertools import pairwise

import numpy as np

from engine.arrays import FloatArray, IntArray
from engine.estimation.result import Fit
from engine.forecasting.prediction import state_loadings
from engine.likelihood.kalman import kalman_filter
from engine.likelihood.metering import metered
from engine.preparation.transforms import transformed
from engine.terms.term import Steps
from engine.timeline import Window

MIN_INNOVATIONS = 3  # before an origin, for a forecast from it to mean anything
_RIDGE = 1e-6


def past_forecasts(fit: Fit, window: Window, origins: IntArray, horizon: int) -> FloatArray:
    """Forecasts on the modelling scale, one row an origin. `window` ends with the fit's data, and may start earlier.

    An origin is the position of the first step to forecast, and they rise. The AR and MA coefficients are the fit's.
    The regression, a drift included, is estimated again from the window's values before each origin: else it would
    know where the series went. Steps beyond the window, and origins with too little before them, are NaN.
    """
    design, steps = fit.problem.design, np.arange(horizon)
    if window.start != fit.window.start:
        design = fit.problem.design_at(Steps(fit.window, window.start, window.stop, window.regressors))
    removed = fit.problem.prepared.removed(np.arange(window.start, window.stop) - fit.window.start)
    regression = np.einsum("i,ij->j", fit.estimate.regression, design) + removed
    errors = transformed(window.y, fit.model.transform) - regression
    first = int(np.isnan(errors).argmin())
    usable, forecasts = origins > window.start + first, np.full((len(origins), horizon), np.nan)
    if not usable.any():
        return forecasts
    rows = origins[usable] - window.start
    whitened, states = _filtered(fit, np.vstack([design, errors])[:, first:], rows - first)
    missing, targets = np.isnan(whitened), rows[:, None] + steps
    within, carried = np.minimum(targets, len(errors) - 1), states[:, -1]
    ahead = regression[within]
    if len(design):
        corrections = _corrections(np.where(missing, 0, whitened), rows - first)
        carried = carried - np.einsum("ok,oki->oi", corrections, states[:, :-1])
        ahead += (corrections @ design[:, rows[0] :])[np.arange(len(rows))[:, None], within - rows[0]]
    loadings = state_loadings(fit.process, horizon, carried.shape[1])
    ahead += carried[:, : loadings.shape[1]] @ loadings.T
    ahead[targets > within] = np.nan
    ahead[np.cumsum(~missing[-1])[rows - first - 1] < MIN_INNOVATIONS] = np.nan
    forecasts[usable] = ahead
    return forecasts


def _filtered(fit: Fit, columns: FloatArray, rows: IntArray) -> tuple[FloatArray, FloatArray]:
    """Each column's scaled innovations, NaN where there is none, and its state before each of these rows."""
    process, columns = fit.process, np.ascontiguousarray(columns)
    ar, ma, differences = -process.ar_polynomial[1:], process.ma_polynomial[1:], process.difference_polynomial
    predictions, variances = np.full(columns.shape, np.nan), np.full(columns.shape[1], np.nan)
    states = np.full((len(rows), len(columns), max(len(ar) + len(differences) - 1, len(ma) + 1)), np.nan)
    metered(lambda meter: kalman_filter(ar, ma, differences, columns, predictions, variances, meter, rows, states))
    variances[np.isinf(variances) | np.isnan(columns[-1])] = np.nan
    return (columns - predictions) / np.sqrt(variances), states


def _corrections(whitened: FloatArray, rows: IntArray) -> FloatArray:
    """How the coefficients from the values before each row differ from the fit's. One not yet seen does not."""
    sizes = np.linalg.norm(whitened[:-1], axis=1)
    sizes[sizes == 0] = 1
    scaled = whitened / np.append(sizes, 1)[:, None]
    parts = (scaled[:, start:stop] for start, stop in pairwise([0, *rows.tolist()]))
    products = np.array([part[:-1].dot(part.T) for part in parts]).cumsum(axis=0)
    return np.linalg.solve(products[..., :-1] + _RIDGE * np.eye(len(sizes)), products[..., -1:])[..., 0] / sizes
