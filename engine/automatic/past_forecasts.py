"""What a fitted model would have forecast from earlier origins, by one pass of its filter."""

import numpy as np

from engine.arrays import FloatArray, IntArray
from engine.estimation.result import Fit
from engine.likelihood.kalman import kalman_filter
from engine.likelihood.metering import metered
from engine.preparation.transforms import transformed
from engine.terms.term import Steps
from engine.theory.weights import lag_filter
from engine.timeline import Window

MIN_INNOVATIONS = 3  # before an origin, for a forecast from it to mean anything
_RIDGE = 1e-6


def past_forecasts(fit: Fit, window: Window, origins: IntArray, horizon: int) -> FloatArray:
    """Forecasts on the modelling scale, one row an origin. `window` ends with the fit's data, and may start earlier.

    An origin is the position of the first step to forecast, and they rise. The AR and MA coefficients are the fit's.
    The regression, a drift included, is estimated again from the window's values before each origin: else it would
    know where the series went. Steps beyond the window, and origins with too little before them, are NaN.
    """
    design = fit.problem.design_at(Steps(fit.window, window.start, window.stop, window.regressors))
    removed = fit.problem.prepared.removed(np.arange(window.start, window.stop) - fit.window.start)
    regression = np.einsum("i,ij->j", fit.estimate.regression, design) + removed
    errors = transformed(window.y, fit.model.transform) - regression
    first = int(np.argmax(~np.isnan(errors)))
    usable, forecasts = origins > window.start + first, np.full((len(origins), horizon), np.nan)
    if not usable.any():
        return forecasts
    rows = origins[usable] - window.start
    whitened, states = _filtered(fit, np.vstack([design, errors])[:, first:], rows - first)
    corrections = _corrections(np.nan_to_num(whitened), rows - first)

    polynomial = np.convolve(fit.process.ar_polynomial, fit.process.difference_polynomial)
    carried, ahead = np.zeros((len(rows), horizon)), np.full((len(rows), horizon), np.nan)
    carried[:, : states.shape[2]] = (states[:, -1] - np.einsum("ok,oki->oi", corrections, states[:, :-1]))[:, :horizon]
    for i, row in enumerate(rows):
        known = regression[row : row + horizon] + corrections[i] @ design[:, row : row + horizon]
        ahead[i, : len(known)] = known + lag_filter(np.ones(1), polynomial, carried[i, : len(known)])
    ahead[np.cumsum(~np.isnan(whitened[-1]))[rows - first - 1] < MIN_INNOVATIONS] = np.nan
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
    parts = np.split(scaled, rows, axis=1)[:-1]
    products = np.cumsum([part[:-1] @ part.T for part in parts], axis=0).reshape(len(rows), len(sizes), len(sizes) + 1)
    return np.linalg.solve(products[..., :-1] + _RIDGE * np.eye(len(sizes)), products[..., -1:])[..., 0] / sizes
