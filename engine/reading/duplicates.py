"""Rows that fall in one step of the grid: which give way, and how the rest are combined."""

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.reading.options import AGGREGATES, ChoiceError
from engine.reading.records import Log, Records
from engine.reading.times.grid import Grid
from engine.timeline.grid import ClockGrid
from engine.wording import counted

MAX_DUPLICATE_SHARE = 0.02  # of the rows; more repeats than this are a property of the data, not a slip
_AGGREGATE_VERBS = {"sum": "added up", "mean": "averaged", "first": "kept the first of", "last": "kept the last of"}


def without_off_grid_rows(grid: Grid, times: IntArray, slots: IntArray) -> BoolArray:
    """Which rows to keep: one that is off the grid gives way to one that is on it in the same step."""
    shared = np.diff(slots) == 0
    has_days_off = isinstance(grid, ClockGrid) and grid.weekdays
    if isinstance(grid, ClockGrid) and has_days_off and (working := grid.on_grid(times + grid.slack)).mean() > 0.9:
        return working
    most = len(times) / 3 if has_days_off else max(2, MAX_DUPLICATE_SHARE * len(times))
    if not 0 < (shared & (np.diff(times) > 0)).sum() <= most:
        return np.ones(len(times), bool)
    exact = grid.on_grid(times)
    return exact | ~np.isin(slots, slots[exact])


def aggregate_duplicates(
    records: Records, rows: IntArray, slots: IntArray, values: FloatArray, how: str | None, is_natural: bool, log: Log
) -> tuple[IntArray, FloatArray]:
    """One row for each step. Copies are dropped and stray repeats averaged; anything more is the user's choice."""
    repeat = np.concatenate([[False], np.diff(slots) == 0])
    if how is None:
        same = (values[1:] == values[:-1]) | np.isnan(values[1:]) | np.isnan(values[:-1])
        differing = int((repeat[1:] & ~same.all(axis=1)).sum())
        if not is_natural or differing > max(MAX_DUPLICATE_SHARE * len(slots), min(2, len(slots) // 8)):
            line = records.lines[rows[np.argmax(repeat)]]
            question = f"Several rows fall in the same step, as at line {line:,}, so they need to be combined."
            raise ChoiceError(question, "aggregate", AGGREGATES)
        done = "averaged with the other rows of its time" if differing else "a copy of another row"
        records.report_rows(log, rows[repeat], f"repeated time: {done}")
        if differing:
            line = records.lines[rows[1 + np.argmax(repeat[1:] & ~same.all(axis=1))]]
            log.warnings.append(
                f"Different values share a time, as at line {line:,}, and were averaged. "
                "If they should be added up, or one of them kept, choose how such rows are combined."
            )
        log.notes.append(f"{'averaged' if differing else 'merged'} {counted(int(repeat.sum()), 'repeated time')}")
    else:
        log.notes.append(f"{_AGGREGATE_VERBS[how]} the rows in each step, {len(slots):,} in all")
        log.settled["aggregate"] = how
    groups = pd.DataFrame(values).groupby(slots)
    combined = groups.sum(min_count=1) if how == "sum" else groups.agg(how or "mean")
    return slots[~repeat], combined.to_numpy()


def are_transactions(times: IntArray, natural: Grid | None) -> bool:
    """Whether the rows are happenings, such as sales, so that a step without any has a total of zero."""
    return natural is None or int(np.count_nonzero(np.diff(times) == 0)) > MAX_DUPLICATE_SHARE * len(times)
