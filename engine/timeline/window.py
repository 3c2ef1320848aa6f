"""`Window`: a series and its regressors on a stretch of their timeline. `align` makes one from a caller's input."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import FloatArray, as_series
from engine.errors import InputError
from engine.lazy import lazy
from engine.timeline.regressors import future_rows, past_rows
from engine.timeline.schedule import Placing
from engine.timeline.timeline import Timeline


@dataclass(frozen=True, eq=False)
class Window:
    """`y` and `regressors` have a row for each step from position `start` on.

    Terms are placed on the whole timeline, so a model means the same in every window of it. `drops_terms` is set where
    the engine chose the stretch or the differences: a term that cannot be estimated is then left out, and not refused.
    """

    timeline: Timeline
    start: int
    y: pd.Series
    regressors: pd.DataFrame | None
    given_index: pd.Index
    notes: tuple[str, ...] = ()
    drops_terms: bool = False

    def __len__(self) -> int:
        return self.stop - self.start

    @lazy
    def stop(self) -> int:
        return self.start + len(self.y)

    @property
    def is_whole(self) -> bool:
        return len(self) == len(self.timeline)

    def between(self, start: int, stop: int | None = None) -> "Window":
        """A stretch of this window, by positions on the timeline."""
        rows = slice(start - self.start, None if stop is None else stop - self.start)
        regressors = None if self.regressors is None else self.regressors.iloc[rows]
        return replace(self, start=start, y=self.y.iloc[rows], regressors=regressors, drops_terms=True)

    def with_values(self, values: FloatArray) -> "Window":
        """Another series on the same steps, such as a regression's errors, with no regressors."""
        return replace(self, y=pd.Series(values, self.y.index, name=self.y.name), regressors=None)

    def label(self, row: int) -> str:
        """One of its own rows in words."""
        return self.timeline.label(self.start + row)

    def future_index(self, horizon: int) -> pd.Index:
        return self.timeline.labels(self.stop, self.stop + horizon)

    def future_regressors(
        self, given: Any, horizon: int, delays: Mapping[str, int] | None = None
    ) -> tuple[pd.DataFrame | None, str]:
        """The regressors for each step ahead, and a note where their dates were not the steps'.

        `delays` names those in use, each with the number of last steps for which it needs no value.
        """
        past = self.regressors
        if past is not None and delays is not None:
            past = past[[name for name, delay in delays.items() if delay < horizon]]
        return future_rows(given, past, self.timeline, self.stop, horizon, delays or {})

    def on_given_rows(self, table: pd.Series | pd.DataFrame) -> Any:
        """Results by step, on the caller's own rows and in their order. A row at a closed time is NaN."""
        rows, is_step = self.timeline.rows, self.timeline.is_step
        if rows is None:
            return table
        inside = slice(None) if self.is_whole else (self.start <= rows) & (rows < self.stop)
        steps = rows - self.start if is_step is None else np.where(is_step, rows - self.start, -1)
        return table.reset_index(drop=True).reindex(steps[inside]).set_axis(self.given_index[inside])


def align(y: Any, regressors: Any = None, *, placing: Placing | None = None) -> Window:
    """The whole series in order of time, with absent dates as gaps, and the regressors on the same steps."""
    if isinstance(y, Window):
        if regressors is not None:
            raise InputError("These data already have their regressors. Leave the others out.")
        return y
    given = as_series(y).copy(deep=False)  # results are worked out lazily, so later edits must not reach them
    y, sources, index, values = given, None, given.index, given.to_numpy()
    timeline = Timeline(index, values, placing)
    if timeline.rows is not None:
        sources = _source_rows(timeline, values)
        y = pd.Series(np.where(sources >= 0, values[sources], np.nan), timeline.index, name=given.name)
    table, note = past_rows(regressors, index, sources, y, timeline)
    return Window(timeline, 0, y, table, index, (*timeline.notes, note) if note else timeline.notes)


def _source_rows(timeline: Timeline, values: FloatArray) -> np.ndarray:
    """The caller's row for each step, or -1. Among repeated rows it is one that has a value."""
    assert timeline.rows is not None
    rows = np.arange(len(values)) if timeline.is_step is None else np.flatnonzero(timeline.is_step)
    rows = rows[np.argsort(~np.isnan(values[rows]), kind="stable")]
    sources = np.full(len(timeline), -1)
    sources[timeline.rows[rows]] = rows
    return sources
