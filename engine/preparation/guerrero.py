"""The Box-Cox lambda that steadies the variance (Guerrero, 1993)."""

from typing import Any

import numpy as np

from engine import limits
from engine.arrays import FloatArray, as_series
from engine.errors import InputError, whole_number

LAMBDA_BOUNDS = (-1.0, 2.0)
MIN_BLOCKS = 3


def guerrero_lambda(y: Any, period: int = 1) -> float:
    """The lambda from -1 to 2 under which the spread of each cycle, or of each pair of values, varies least."""
    values = as_series(y).to_numpy()
    if np.nanmin(values) < 0:
        raise InputError("A Box-Cox transform needs values of 0 or more, and some are negative. Choose no transform.")
    means, spreads = block_moments(values, whole_number(period, "The seasonal period", 1, limits.MAX_PERIOD))
    if np.count_nonzero(spreads) < MIN_BLOCKS:
        raise InputError(
            f"Choosing lambda needs at least {MIN_BLOCKS} stretches of {max(period, 2)} values that vary, and there "
            f"are {np.count_nonzero(spreads)}. Choose the transform from the plot."
        )
    best = steadiest_lambda(means, spreads)
    return best if np.nanmin(values) > 0 else max(best, 0.1)  # zeros need a positive power


def block_moments(values: FloatArray, period: int) -> tuple[FloatArray, FloatArray]:
    """The mean and standard deviation of each whole cycle back from the end, relative to the largest value.

    The values must not be negative. Cycles that are all zero or mostly gaps are left out.
    """
    size = max(period, 2)
    blocks = values[len(values) % size :].reshape(-1, size) / max(np.nanmax(values), 1e-300)
    counts = size - np.isnan(blocks).sum(axis=1)
    keep = (counts > size / 2) & (blocks > 0).any(axis=1)
    blocks, counts = blocks[keep], counts[keep]
    means = np.nansum(blocks, axis=1) / counts
    spreads = np.sqrt(np.nansum((blocks - means[:, None]) ** 2, axis=1) / (counts - 1))
    return means, np.where(spreads > 1e-15 * means, spreads, 0)


def steadiest_lambda(means: FloatArray, spreads: FloatArray) -> float:
    """Minimise the coefficient of variation of spread / mean^(1 - λ)."""
    from scipy.optimize import minimize_scalar  # slow to load, and `import engine` reaches this module

    logs = np.log(means[spreads > 0])
    log_spreads = np.log(spreads[spreads > 0])

    def variation(power: float) -> float:
        exponents = log_spreads + (power - 1) * logs
        ratios = np.exp(exponents - exponents.max())
        return float(ratios @ ratios / ratios.sum() ** 2)  # rises with the coefficient of variation

    return float(minimize_scalar(variation, bounds=LAMBDA_BOUNDS, method="bounded", options={"xatol": 1e-4}).x)
