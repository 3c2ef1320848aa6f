"""One pass of a known model over a series: predictions, innovations, the likelihood and the final state."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.likelihood.kalman import kalman_filter
from engine.likelihood.metering import metered
from engine.theory.process import Process


@dataclass(frozen=True, eq=False)
class Filtered:
    """Variances are relative to the noise variance. Predictions that rest on no data are NaN.

    `state[i]` is what the past contributes to the model's equation i + 1 steps after the end. `exact` is False where
    the AR part is not causal: the pass is then conditional on the first values, and there is no likelihood.
    """

    predictions: FloatArray
    variances: FloatArray
    residuals: FloatArray
    state: FloatArray
    state_covariance: FloatArray
    exact: bool

    @property
    def loglik(self) -> float:
        """The exact Gaussian log-likelihood, at the noise variance that maximises it."""
        if not self.exact:
            return np.nan
        used = ~np.isnan(self.residuals)
        with np.errstate(divide="ignore"):
            log_variance = np.log(2 * np.pi * np.mean(self.residuals[used] ** 2))
        return float(-(used.sum() * (log_variance + 1) + np.log(self.variances[used]).sum()) / 2)


def run_filter(errors: FloatArray, process: Process) -> Filtered:
    """Filter a series of mean zero, or of any level where the process is differenced."""
    predictions, variances, state, upper, exact = _filter_rows(errors[np.newaxis], process)
    covariance = upper[:-1, :-1] + upper[:-1, :-1].T
    np.fill_diagonal(covariance, upper.diagonal()[:-1])
    return Filtered(
        predictions[0], variances, (errors - predictions[0]) / np.sqrt(variances), state[0], covariance, exact
    )


def whiten(columns: FloatArray, process: Process) -> tuple[FloatArray, FloatArray]:
    """Each row's scaled innovations, 0 where there are none, and its final state. The last row's gaps hold for all."""
    whitened, variances, states, *_ = _filter_rows(columns, process)
    np.subtract(columns, whitened, out=whitened)
    whitened /= np.sqrt(variances)
    whitened[np.isnan(whitened)] = 0
    return whitened, states


def _filter_rows(rows: FloatArray, process: Process) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray, bool]:
    """The predictions, their variances, the final states, the upper triangle of their covariance, and `exact`."""
    start = int(np.isnan(rows[-1]).argmin())
    columns = rows[:, start:].copy()
    predictions, variances = np.full(columns.shape, np.nan), np.full(rows.shape[1], np.nan)
    ar, ma, differences = process.ar_polynomial, process.ma_polynomial[1:], process.difference_polynomial
    unknown, state, upper = metered(kalman_filter, -ar[1:], ma, differences, columns, predictions, variances[start:])
    exact = unknown >= 0
    if not exact:
        everything = np.trim_zeros(np.convolve(ar, differences), "b")
        unknown, state, upper = metered(
            kalman_filter, np.zeros(0), ma, everything, columns, predictions, variances[start:]
        )
    if unknown:
        raise InputError(
            "The gaps leave too few values to start this model from. Choose lower orders or less differencing."
        )
    variances[np.isinf(variances)] = np.nan
    if start:
        predictions = np.hstack([np.empty((len(rows), start)), predictions])
    predictions[:, np.isnan(variances)] = np.nan
    return predictions, variances, state[:, :-1], upper, exact
