"""Ordinary and seasonal differences."""

from engine.arrays import FloatArray


def difference(values: FloatArray, d: int, seasonal_d: int = 0, period: int = 1) -> FloatArray:
    """Differences along the last axis, shorter by d + D·period. A gap spreads to each difference that touches it."""
    for lag in [1] * d + [period] * seasonal_d:
        values = values[..., lag:] - values[..., :-lag]
    return values
