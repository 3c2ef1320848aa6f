"""Choosing the points of a long series that a screen can show."""

import numpy as np

from engine.arrays import FloatArray, IntArray

MAX_POINTS = 3000


def thinned(values: FloatArray, most: int = MAX_POINTS) -> IntArray:
    """The positions to draw: both ends, and the lowest and highest point of each stretch, so that no peak is lost.

    A stretch with no values keeps one of its gaps, which breaks the line there.
    """
    if len(values) <= most:
        return np.arange(len(values))
    width = -(-len(values) // (most // 2 - 1))
    stretches = np.pad(values, (0, -len(values) % width), constant_values=np.nan).reshape(-1, width)
    gaps = np.isnan(stretches)
    starts = np.arange(0, len(values), width)
    lowest = starts + np.where(gaps, np.inf, stretches).argmin(axis=1)
    highest = starts + np.where(gaps, -np.inf, stretches).argmax(axis=1)
    return np.unique(np.concatenate([[0], lowest, highest, [len(values) - 1]]))
