"""The likelihood and forecasts from their definitions, with n by n matrices and none of the engine's code."""

import numpy as np
from scipy.linalg import toeplitz
from scipy.signal import lfilter


def lags(coefficients, step=1):
    return np.r_[1, np.kron(coefficients, np.eye(1, step, step - 1)[0])]


def contrasts(y, process):
    """Each value less what the unknown starting values add to it, and a square root of the covariance of those.

    The starting values are read off the first observations that bear on them, and those observations drop out.
    """
    n, period = len(y), process.period
    ar = np.convolve(lags(np.negative(process.ar)), lags(np.negative(process.sar), period))
    ma = np.convolve(lags(process.ma), lags(process.sma, period))
    differences = [1.0]
    for step in [1] * process.d + [period] * process.seasonal_d:
        differences = np.convolve(differences, lags([-1], step))
    psi = lfilter(ma, ar, np.eye(1, 6000)[0])
    integrate = lfilter([1], differences, np.eye(n), axis=0)
    root = integrate @ np.linalg.cholesky(toeplitz([psi[: len(psi) - lag] @ psi[lag:] for lag in range(n)]))

    starts, pins = integrate[:, : len(differences) - 1], []
    for t in np.flatnonzero(~np.isnan(y)):
        if len(pins) < starts.shape[1] and np.linalg.matrix_rank(starts[[*pins, t]]) > len(pins):
            pins.append(t)
    contrast = np.eye(n)
    contrast[:, pins] -= starts @ np.linalg.inv(starts[pins])
    offset = (np.eye(n) - contrast) @ np.nan_to_num(y)
    used = np.setdiff1d(np.flatnonzero(~np.isnan(y)), pins)
    return offset, contrast @ root, used


def loglik(y, process):
    offset, root, used = contrasts(y, process)
    factor = np.linalg.qr(root[used].T, mode="r").T  # forming the covariance would square its condition number
    z = np.linalg.solve(factor, (y - offset)[used])
    return -len(z) / 2 * (np.log(2 * np.pi * np.mean(z**2)) + 1) - np.log(np.abs(factor.diagonal())).sum()


def future(y, process, horizon):
    """The conditional mean and covariance of the next values."""
    extended = np.r_[y, np.full(horizon, np.nan)]
    offset, root, used = contrasts(extended, process)
    covariance = root @ root.T
    weights = np.linalg.solve(covariance[np.ix_(used, used)], covariance[used, -horizon:]).T
    spread = covariance[-horizon:, -horizon:] - weights @ covariance[used, -horizon:]
    return offset[-horizon:] + weights @ (extended - offset)[used], process.sigma2 * spread
