"""Simulated futures of a fitted model."""

import numpy as np

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.estimation.result import Fit
from engine.forecasting.prediction import Prediction
from engine.theory.process import Process
from engine.theory.weights import lag_filter

MIN_RESIDUALS = 10


def simulate_paths(fit: Fit, prediction: Prediction, count: int, seed: int, *, bootstrap: bool) -> FloatArray:
    """One future a row, on the modelling scale. The shocks are normal, or else drawn from the centred residuals."""
    return draw_paths(fit.process, prediction, count, seed, _centred_residuals(fit) if bootstrap else None)


def draw_paths(
    process: Process, prediction: Prediction, count: int, seed: int, pool: FloatArray | None = None
) -> FloatArray:
    """The same from the process alone, with the shocks drawn from `pool` if there is one.

    Each source of chance has its own stream, so that asking for more paths leaves the first ones as they were.
    """
    shock_stream, error_stream, scale_stream, *input_streams = np.random.default_rng(seed).spawn(
        3 + len(prediction.input_psi)
    )
    shape = (count, len(prediction.mean))
    if pool is not None:
        shocks = shock_stream.choice(pool, shape)
    elif prediction.garch is not None:
        shocks = prediction.garch.shocks(shock_stream.standard_normal(shape))
    else:
        shocks = shock_stream.normal(0, np.sqrt(prediction.sigma2), shape)
    ma, ar = process.ma_polynomial, np.convolve(process.ar_polynomial, process.difference_polynomial)
    paths = np.array([lag_filter(ma, ar, row) for row in shocks])

    for stream, psi in zip(input_streams, prediction.input_psi, strict=True):
        size = 2 * len(psi)  # a convolution, by way of the Fourier transform
        paths += np.fft.irfft(np.fft.rfft(stream.standard_normal(shape), size) * np.fft.rfft(psi, size))[:, : len(psi)]

    variances, directions = np.linalg.eigh(prediction.errors)
    factors = prediction.loadings @ (directions * np.sqrt(np.maximum(variances, 0)))
    paths += error_stream.standard_normal((count, len(variances))) @ factors.T
    if prediction.freedom < np.inf:
        paths *= np.sqrt(prediction.freedom / scale_stream.chisquare(prediction.freedom, (count, 1)))
    return prediction.mean + paths


def _centred_residuals(fit: Fit) -> FloatArray:
    residuals = fit.innovations.dropna().to_numpy()
    if len(residuals) < MIN_RESIDUALS:
        raise InputError(
            f"A bootstrap needs at least {MIN_RESIDUALS} residuals, and this fit has {len(residuals)}. "
            "Choose prediction intervals with parameter uncertainty, which suit short series."
        )
    return residuals - residuals.mean()
