"""Ordinary and seasonal differences."""

import numpy as np

from engine.arrays import FloatArray


def difference(values: FloatArray, d: int, seasonal_d: int = 0, period: int = 1) -> FloatArray:
    """Differences along the last axis, shorter by d + D·period. A gap spreads to each difference that touches it."""
    for lag in [1] * d + [period] * seasonal_d:
        values = values[..., lag:] - values[..., :-lag]
    return values


def without_rounding(differences: FloatArray, source: FloatArray) -> FloatArray:
    """Differences that vary only by the rounding of their source, as those of an exact line do, made constant."""
    seen = differences[~np.isnan(differences)]
    if len(seen) and 0 < np.ptp(seen) <= 16 * np.finfo(np.float64).eps * np.nanmax(np.abs(source)):
        return np.where(np.isnan(differences), np.nan, np.median(seen))
    return differences
