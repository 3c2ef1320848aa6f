"""Keeping automatic work bounded: the recent stretch of a long series, and reports of progress."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.model import Model

# Called with the number of steps done and the number in all, always on the caller's thread.
Progress = Callable[[int, int], object]

RECENT = 5_000
CYCLES = 4
LONGEST = 40_000


def recent_start(y: pd.Series, cycles: Iterable[float] = ()) -> int:
    """Where the stretch starts that is enough to choose a model: 5,000 values, or four of the longest cycle."""
    size = int(min(max(RECENT, CYCLES * max(cycles, default=0)), LONGEST))
    if len(y) <= size:
        return 0
    seen = np.flatnonzero(~np.isnan(y.to_numpy()))
    return int(max(seen[-size:][0], seen[-1] + 1 - LONGEST)) if len(seen) else 0


def on_stretch(model: Model, start: int, stop: int) -> Model:
    """The model for `y[start:stop]`: its events count from `start`, and those outside the stretch are left out."""
    first = start + 1 if start else 0  # a step at the very start is the mean
    inside = (event for event in model.events if first <= event.position < stop)
    return replace(model, events=tuple(replace(event, position=event.position - start) for event in inside))


def rows(regressors: pd.DataFrame | None, start: int, stop: int | None = None) -> pd.DataFrame | None:
    return None if regressors is None else regressors.iloc[start:stop]


def varying(regressors: pd.DataFrame | None) -> pd.DataFrame | None:
    """Without the regressors that never change over this stretch, which says nothing of their effect."""
    if regressors is None:
        return None
    changes = (regressors.max() > regressors.min()).to_numpy()
    return regressors.loc[:, changes] if changes.any() else None


def checked_progress(progress: Any) -> Progress:
    if progress is None:
        return lambda done, total: None
    if not callable(progress):
        raise InputError("progress must be a function of two numbers: the steps done, and the steps in all.")
    return progress
