"""Any caller's index as an ordered, regular grid. Every entry point takes its series through `align`.

The functions here answer small questions about a bare index, such as that of a result.
"""

import weakref

import pandas as pd

from engine.timeline.timeline import Timeline
from engine.timeline.window import Window, align

__all__ = [
    "Timeline",
    "Window",
    "align",
    "default_period",
    "frequency_name",
    "future_index",
    "natural_periods",
    "time_label",
    "timeline_of",
]

_latest: tuple[weakref.ref, Timeline] | None = None


def timeline_of(index: pd.Index) -> Timeline:
    """The latest one is kept while its index lives, because a table asks for the label of each row in turn."""
    global _latest
    latest = _latest
    if latest is None or latest[0]() is not index:
        latest = _latest = weakref.ref(index, _forget), Timeline(index.view())
    return latest[1]


def _forget(reference: weakref.ref) -> None:
    global _latest
    if (latest := _latest) is not None and latest[0] is reference:
        _latest = None


def time_label(index: pd.Index, row: int) -> str:
    """One row in words. A range counts observations from 0, so a forecast's rows count on from its series'."""
    if isinstance(index, pd.RangeIndex) and index.step == 1 and timeline_of(index).times is None:
        return f"observation {index[row] + 1:,}"
    timeline = timeline_of(index)
    return timeline.label(timeline.position(int(row) % len(index)))


def future_index(index: pd.Index, steps: int) -> pd.Index:
    timeline = timeline_of(index)
    return timeline.labels(len(timeline), len(timeline) + steps)


def natural_periods(index: pd.Index) -> tuple[float, ...]:
    return timeline_of(index).periods


def default_period(index: pd.Index) -> int:
    return timeline_of(index).period


def frequency_name(index: pd.Index) -> str:
    return timeline_of(index).frequency.name
