"""Choosing what to draw of a series: the points that a screen can show, and no line across closed times."""

from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import FloatArray, IntArray

MAX_POINTS = 3000
_MAX_BREAKS = 200  # with more, each is a pixel or two wide, and a broken line would be dust
_CLOSED = 2.5  # steps; a shorter jump, such as the clocks' change, draws no long line
_DAY = np.timedelta64(1, "D")

Trace = dict[str, Any]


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


def sampled(table: pd.DataFrame | pd.Series) -> Any:
    """Evenly spaced rows of smooth columns, such as a forecast's. An infinite value becomes a gap."""
    return table.iloc[:: 1 + len(table) // MAX_POINTS].replace([np.inf, -np.inf], np.nan)


def broken_at_closed_times(traces: list[Trace]) -> list[Trace]:
    """One plot's traces, with lines and bands that stop at each night or closed season. Daily ones span weekends."""
    distances = [np.diff(trace["x"]) for trace in traces if _is_line_over_time(trace) and "fill" not in trace]
    forwards = [ahead for part in distances if (ahead := part[part > np.timedelta64(0, "s")]).size]
    # A thinned line is uneven, so the step is the shortest that any line usually takes.
    steps = [np.sort(part)[(len(part) - 1) // 2] for part in forwards]
    if not steps or _DAY <= (step := min(steps)) < 28 * _DAY:
        return traces
    if not any(np.mean(abs(part - step) <= step / 8) >= 0.5 for part in forwards):
        return traces  # the dates lie on no grid
    return [_broken(trace, step) if _is_line_over_time(trace) else trace for trace in traces]


def _is_line_over_time(trace: Trace) -> bool:
    return "lines" in trace.get("mode", "") and isinstance(trace["x"], np.ndarray) and trace["x"].dtype.kind == "M"


def _broken(trace: Trace, step: np.timedelta64) -> Trace:
    is_band = "fill" in trace
    x = trace["x"][: len(trace["x"]) // 2] if is_band else trace["x"]
    starts = np.flatnonzero(np.diff(x) / step > _CLOSED) + 1
    if not 0 < len(starts) <= min(_MAX_BREAKS, (len(x) + 1) // 2):  # a thinned line jumps at every point
        return trace
    if is_band:
        return trace | _outlines(x, trace["y"], starts, step)
    y = np.insert(np.asarray(trace["y"], float), starts, np.nan)
    broken = trace | {"x": np.insert(x, starts, x[starts - 1] + step), "y": y}
    if "customdata" in trace:
        broken["customdata"] = np.insert(trace["customdata"], starts, np.nan, axis=0)
    has_even_marks = "marker" in trace and np.isscalar(trace["marker"]["size"])
    return broken if has_even_marks else with_lone_points(broken)


def _outlines(x: np.ndarray, outline: FloatArray, starts: IntArray, step: np.timedelta64) -> Trace:
    """A band as one shape for each open stretch. A stretch of one point is widened to a step, or it would not show."""
    upper, lower = outline[: len(x)], outline[len(x) :][::-1]
    across: list[np.ndarray] = []
    heights: list[np.ndarray] = []
    for run in np.split(np.arange(len(x)), starts):
        at = x[run]
        if len(run) == 1:
            at, run = at + np.array([-1, 1]) * (step.astype("m8[us]") // 2), np.repeat(run, 2)
        across += [at, at[::-1], at[:1]]
        heights += [upper[run], lower[run][::-1], np.array([np.nan])]
    return {"x": np.concatenate(across), "y": np.concatenate(heights)}


def with_lone_points(line: Trace) -> Trace:
    """A value between two gaps gets a dot, as no line reaches it."""
    gaps = np.pad(np.isnan(line["y"]), 1, constant_values=True)
    if not (alone := gaps[:-2] & ~gaps[1:-1] & gaps[2:]).any():
        return line
    marker = {"color": line["line"]["color"], "size": 4 * alone, "line": {"width": 0}}
    return line | {"mode": "lines+markers", "marker": marker}
