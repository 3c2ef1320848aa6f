"""The latest stretch of a long series, which is enough to choose a model and keeps automatic work bounded."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from engine.estimation.problem import build_problem
from engine.model import Model
from engine.timeline import Window

MIN_VALUES = 5_000
MIN_CYCLES = 4
MAX_STEPS = 40_000


def check_own_terms(whole: Window, given: Model | None = None) -> None:
    """Refuse regressors and terms that no choice of ours could make estimable, such as two that are the same."""
    plain = replace(given or Model((0, 0, 0)), order=(0, 0, 0), seasonal=(0, 0, 0), transform=None, constant=None)
    if (whole.regressors is not None or plain.terms) and len(whole) <= MIN_VALUES:
        build_problem(whole, plain)


def recent_window(window: Window, cycles: Iterable[float] = ()) -> Window:
    """The latest 5,000 values, or four of the longest cycle. Terms that it cannot estimate are left out of its fits."""
    size = int(min(max(MIN_VALUES, MIN_CYCLES * max(cycles, default=0)), MAX_STEPS))
    if len(window) <= size:
        return window.between(window.start)
    seen = np.flatnonzero(window.y.notna().to_numpy())
    skipped = int(max(seen[-size:][0], seen[-1] + 1 - MAX_STEPS)) if len(seen) else 0
    return window.between(window.start + skipped)
