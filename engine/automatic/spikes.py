"""Values so wild that they would wreck an automatic forecast, such as a slipped decimal point."""

from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.special import ndtri

from engine.arrays import BoolArray, FloatArray
from engine.automatic.tuning import MAX_SPIKES, MIN_FOR_SPIKES, SPIKE_THRESHOLD
from engine.errors import InputError
from engine.model import Model
from engine.selection.outliers import detect_outliers
from engine.terms.event import Event
from engine.timeline import Window


def gross_spikes(window: Window, base: Model, cycles: tuple[float, ...]) -> tuple[Event, ...]:
    """A pulse for each. The last value is never one, since nothing yet tells it from a lasting shift."""
    y = window.y
    seen = np.flatnonzero(y.notna().to_numpy())
    if not _jumps(y.to_numpy()[seen]).any():
        return ()
    # The tests behind `base` are themselves upset by a spike, so a model that suits most series takes their place.
    smoothing = replace(base, order=(0, 1, 1), seasonal=(0, base.seasonal[1], base.seasonal[1]), constant=None)
    try:
        found = detect_outliers(window, smoothing).found
    except InputError:
        return ()
    gross = [
        outlier.event for outlier in found if abs(outlier.statistic) > SPIKE_THRESHOLD and outlier.event.kind == "pulse"
    ]
    # Spikes about a cycle apart, as at each Christmas, are the season.
    rows = [event.at(window.timeline) - window.start for event in gross]
    apart = [later - earlier for earlier, later in combinations(rows, 2)]
    if len(gross) > MAX_SPIKES or any(abs(steps - cycle) <= 1 + cycle / 52 for steps in apart for cycle in cycles):
        return ()
    return tuple(event for event, row in zip(gross, rows, strict=True) if row < seen[-1])


def ends_in_a_jump(seen: FloatArray) -> bool:
    """Whether the last change is gross, and unlike any before it."""
    changes = np.abs(np.diff(seen))
    return bool(len(seen) >= MIN_FOR_SPIKES and changes[-1] > 2 * changes[:-1].max() and _jumps(seen)[-1])


def _jumps(seen: FloatArray) -> BoolArray:
    """Which changes are gross beside the typical one. None is where the series mostly stands still."""
    if len(seen) < MIN_FOR_SPIKES:
        return np.zeros(0, bool)
    changes = np.abs(np.diff(seen))
    typical = np.median(changes) / ndtri(0.75)
    return (changes > SPIKE_THRESHOLD / np.sqrt(2) * typical) & (typical > 0)
