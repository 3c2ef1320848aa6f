"""The innovations estimator: the ARMA model whose first psi weights are those of the sample's best predictor."""

from functools import partial

import numpy as np
from scipy.linalg import toeplitz

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.estimation.estimators.delta_method import delta_covariance
from engine.estimation.estimators.depth import checked_depth, depth_notes
from engine.estimation.estimators.moments import extended_yule_walker
from engine.estimation.estimators.preliminary import Shape, Solution
from engine.estimation.estimators.yule_walker import sample_autocovariance


def innovations(values: FloatArray, shape: Shape, depth: int | None = None) -> Solution:
    """The recursion runs well past lag q, since stopping there is not consistent (Brockwell and Davis, section 8.3)."""
    p, q, _ = shape
    n, lags = len(values), checked_depth(depth, len(values), shape)
    gamma = sample_autocovariance(values, lags)
    try:
        factor = np.linalg.cholesky(toeplitz(gamma))  # the innovations recursion is this factorisation, row by row
    except np.linalg.LinAlgError:
        raise InputError(
            "Its own past predicts this series exactly, so it has no innovations. Drop the MA terms."
        ) from None
    psi = (factor[-1] / factor.diagonal())[::-1]
    ar = extended_yule_walker(psi, p, q, symmetric=False)
    ma = np.convolve(np.append(1, -ar), psi)[1 : q + 1]
    # The predictor behind these weights has one coefficient a lag, and each uses up an observation.
    process = shape.process(np.append(ar, ma), float(factor[-1, -1] ** 2 * n / (n - lags)))
    covariance = partial(delta_covariance, np.eye(p + q), process, shape, n - lags)
    return Solution(process, covariance, depth_notes(depth, n, process))
