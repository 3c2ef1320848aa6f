"""The depth: how many lags the long predictor of the innovations, Durbin and Hannan-Rissanen methods has."""

import numpy as np

from engine import limits
from engine.errors import InputError
from engine.estimation.estimators.preliminary import Shape, require
from engine.theory.process import Process


def checked_depth(depth: int | None, n: int, shape: Shape) -> int:
    """By default (ln n)² (Gómez and Maravall, 2001), but at most n / 4 and at least twice each order."""
    p, q, _ = shape
    spare = p + 2 * q + 2  # the values that the second stage needs
    if depth is None:
        require(n, 2 * max(p, q) + spare)
        return max(min(int(np.log(n) ** 2), n // 4), 2 * max(p, q))
    require(n, p + q + spare)
    most = min(n - spare, limits.MAX_DEPTH)
    if not p + q <= depth <= most:
        raise InputError(
            f"A depth of {depth:,} does not suit an ARMA({p},{q}) of {n:,} values. "
            f"Choose one from {p + q} to {most:,}, or leave it automatic."
        )
    return depth


def depth_notes(depth: int | None, n: int, process: Process) -> tuple[str, ...]:
    """A caution where the caller's depth cuts off AR(∞) weights that are still larger than their sampling error."""
    decay = np.abs(np.roots(process.ma_polynomial)).max(initial=0)
    if depth is None or not n ** (-0.5 / depth) < decay < 1:
        return ()
    return (
        f"A depth of {depth:,} is short for MA terms of this size, so the estimates may be biased, and their standard "
        "errors do not allow for that. Try a greater depth.",
    )
