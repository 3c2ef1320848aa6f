"""Where the search for the highest peak starts, and how long it goes on."""

from functools import lru_cache

import numpy as np

from engine.arrays import FloatArray
from engine.model import Model


@lru_cache(maxsize=256)
def _spread(p: int, q: int, seasonal_p: int, seasonal_q: int) -> FloatArray:
    starts = np.random.default_rng(0).uniform(-1, 1, (30, p + q + seasonal_p + seasonal_q))
    starts[0] = 0
    return starts


def restart_plan(model: Model) -> tuple[FloatArray, int]:
    (p, _, q), (seasonal_p, _, seasonal_q) = model.order, model.seasonal
    starts = _spread(p, q, seasonal_p, seasonal_q)
    return (starts, 8) if (p and q) or (seasonal_p and seasonal_q) else (starts[:1], 1)
