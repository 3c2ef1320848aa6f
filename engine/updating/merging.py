"""New rows of a series and its regressors: what they add and revise, and the data with them in place."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import FloatArray
from engine.errors import InputError
from engine.reading.result import Selection
from engine.timeline import align, time_label, timeline_of
from engine.timeline.continuation import align_to
from engine.timeline.regressors import in_past_terms
from engine.updating.times import positions_in
from engine.wording import counted

# A change of units multiplies by 10 or more. Old values that all moved by less can be a revision.
REVISED_SCALE, NEW_SCALE = 2.0, 5.0
_RECENT = 24  # values, or two seasons, that new ones are compared with
_MIN_OVERLAP = 3  # undated values that must repeat, to be the same observations
_SAME = 1e-9


class ScaleError(InputError):
    """The new values seem to be in other units. Only the user can say that they are not."""


class Revision(NamedTuple):
    when: str
    column: str
    old: float | str
    new: float | str


@dataclass(frozen=True, eq=False)
class Arrival:
    """`rows` are those that add or revise anything, on the series' own index. `added` counts its new values."""

    rows: pd.DataFrame
    added: int
    revisions: tuple[Revision, ...]
    notes: tuple[str, ...]


def compare(
    old: Selection, y: pd.Series, others: pd.DataFrame, *, skipped: int = 0, any_scale: bool = False
) -> Arrival:
    """What a series `y` brings. `others` has the columns beside it, which may run on into the future."""
    past, notes = old.series, []
    if isinstance(past.index, pd.DatetimeIndex) != isinstance(y.index, pd.DatetimeIndex):
        has = "have dates, and the series has none" if isinstance(y.index, pd.DatetimeIndex) else "have no dates"
        raise InputError(f"The new rows {has}, so they cannot be placed. Give them the columns of the first file.")
    if isinstance(y.index, pd.DatetimeIndex):
        # Where there are only one or two dates, the reader's frequency is a guess.
        window, offset = align_to(timeline_of(past.index), y if y.count() > 2 else _without_frequency(y))
        values, places = window.y.to_numpy(), positions_in(past.index, others.index)
        notes += [note for note in window.notes if "left out" in note]
    else:
        values = y.to_numpy()
        offset = _undated_offset(past.to_numpy(), values, skipped)
        places = others.index.to_numpy() - y.index[0] + offset
    series = pd.Series(values, offset + np.arange(len(values)), name=past.name).dropna()
    if early := int((series.index < 0).sum()):
        notes.append(f"Not used: {counted(early, 'value')} from before {time_label(past.index, 0)}.")
    beside = others.set_axis(places)[places >= 0].dropna(how="all")
    table = series[series.index >= 0].to_frame().join(beside[~beside.index.duplicated()], how="outer")
    steps = table.index.to_numpy()
    table = table.set_axis(_labels(past.index, int(steps.max(initial=0)) + 1)[steps])
    merged = with_rows(old, table)
    revised, revisions = _revisions(old, merged)
    later = merged.series.to_numpy()[len(past) :]
    if not any_scale:
        _check_scale(past, series.reindex(range(len(past))).to_numpy(), later)
    if gaps := int(np.isnan(later).sum()):
        first = time_label(merged.series.index, len(past) + int(np.isnan(later).argmax()))
        notes.append(f"The new stretch lacks {counted(gaps, 'value')}, first {first}. They count as gaps.")
    return Arrival(table[np.isin(steps, revised) | (steps >= len(past))], len(later) - gaps, revisions, tuple(notes))


def with_rows(old: Selection, rows: pd.DataFrame) -> Selection:
    """Each cell that `rows` has takes the place of the old one. An empty cell changes nothing."""
    y, past = old.series, old.regressors
    places = positions_in(y.index, rows.index)
    rows, places = rows[places >= 0], places[places >= 0]
    if places.max(initial=0) >= limits.MAX_OBSERVATIONS:
        raise InputError(f"The update would pass the limit of {limits.MAX_OBSERVATIONS:,} steps. Check its dates.")
    known = None if past is None else pd.concat([past, old.future_regressors])
    index = _labels(y.index, max(len(y if known is None else known), int(places.max(initial=0)) + 1))

    def overlaid(column: pd.Series) -> pd.Series:
        is_labels = column.dtype == "category"
        values = np.full(len(index), np.nan, object if is_labels else float)
        values[: len(column)] = column.to_numpy()
        if column.name in rows:
            given = rows[column.name].notna().to_numpy()
            if not is_labels and any(isinstance(value, str) for value in rows[column.name]):
                raise InputError(f"The column {column.name!r} held numbers, and now holds text. Correct the new data.")
            values[places[given]] = rows[column.name].to_numpy()[given]
        if not is_labels:
            return pd.Series(values, index, name=column.name)
        levels = dict.fromkeys([*column.cat.categories, *values[pd.notna(values)]])
        return pd.Series(pd.Categorical(values, pd.Index(list(levels), object)), index, name=column.name)

    table = None if known is None else pd.DataFrame({name: overlaid(known[name]) for name in known})
    return _split(overlaid(y), table)


def until(whole: Selection, end: str | None, skipped: int = 0) -> Selection:
    """Up to and including a date such as "1990", or an observation's number."""
    if end is None:
        return whole
    y = whole.series
    try:
        y = y.loc[:end] if isinstance(y.index, pd.DatetimeIndex) else y.iloc[: max(int(end) - skipped, 0)]
    except (TypeError, ValueError, KeyError):
        y = y.iloc[:0]
    if not y.count():
        raise InputError(f"The series has no values up to {end!r}. Give a later end, with the year first.")
    return _split(y, None if whole.regressors is None else whole.regressors.iloc[: len(y)])


def _without_frequency(y: pd.Series) -> pd.Series:
    return y.set_axis(pd.DatetimeIndex(y.index, freq=None)).dropna()


def _labels(index: pd.Index, count: int) -> pd.Index:
    if not isinstance(index, pd.DatetimeIndex):
        return pd.RangeIndex(max(count, len(index)))
    return timeline_of(index).labels(0, max(count, len(index)))


def _split(y: pd.Series, table: pd.DataFrame | None) -> Selection:
    """The series ends at its last value, and the regressors' complete rows after that are the future."""
    stop = int(np.flatnonzero(y.notna())[-1]) + 1
    if table is None:
        return Selection(y.iloc[:stop], None, None)
    window = align(y.iloc[:stop], table.iloc[:stop])
    assert window.regressors is not None
    later = in_past_terms(table.iloc[stop:], window.regressors)
    complete = int(later.notna().all(axis=1).cumprod().sum())
    return Selection(window.y, window.regressors, later.iloc[:complete] if complete else None)


def _revisions(old: Selection, merged: Selection) -> tuple[list[int], tuple[Revision, ...]]:
    """The steps at which anything changed, and each change. A gap that is filled is one."""
    before, after = (pd.concat([one.series, one.regressors], axis=1) for one in (old, merged))
    timeline, steps, found = timeline_of(old.series.index), [], []
    for name in before:
        was, now = before[name].to_numpy(), after[name].reindex(before.index).to_numpy()
        same = was == now if before[name].dtype == "category" else np.isclose(was, now, rtol=_SAME, atol=0)
        for step in np.flatnonzero(~same & pd.notna(now)).tolist():
            steps.append(step)
            found.append(Revision(timeline.label(step), str(name), was[step], now[step]))
    return steps, tuple(found)


def _undated_offset(old: FloatArray, new: FloatArray, skipped: int) -> int:
    """Where undated values start: with the history if they repeat it, else where they repeat its end, else after it."""
    for offset in dict.fromkeys((-skipped, 0)):
        shared = new[-offset:][: len(old)]
        if len(shared) >= _MIN_OVERLAP:
            pair = pd.DataFrame({"old": old[: len(shared)], "new": shared}).dropna()
            is_whole, equal = len(shared) == len(old), (pair["old"] == pair["new"]).mean()
            is_rescaled = is_whole and pair.diff().corr().iloc[0, 1] > 0.9
            if (is_whole and equal > 0.75) or is_rescaled or (equal == 1 and pair["old"].nunique() >= _MIN_OVERLAP):
                return offset
    for start in np.flatnonzero(old[: 1 - _MIN_OVERLAP] == new[0]).tolist():
        if np.array_equal(old[start:], new[: len(old) - start], equal_nan=True):
            return start
    return len(old)


def _check_scale(past: pd.Series, repeated: FloatArray, later: FloatArray) -> None:
    """`repeated` has the new data's values at the old steps, and `later` those after them."""
    old = past.to_numpy()
    both = (np.abs(old) > 0) & (np.abs(repeated) > 0)
    ratio = float(np.median(np.abs(repeated[both] / old[both]))) if both.any() else 1.0
    if not 1 / REVISED_SCALE < ratio < REVISED_SCALE:
        raise _other_units(f"At the dates that they share, the new values are about {ratio:.3g} times the old")
    recent = np.abs(past.dropna().to_numpy()[-max(_RECENT, 2 * timeline_of(past.index).period) :])
    first = np.abs(later[np.abs(later) > 0][:3])
    if not (len(first) and recent.any()) or both.sum() >= _MIN_OVERLAP:
        return
    size, usual = float(np.median(first)), float(np.median(recent[recent > 0]))
    is_one_sided = past.min() > 0 or past.max() < 0
    floor = recent.min() / NEW_SCALE if is_one_sided else usual / 100 if len(first) == 3 else 0
    if size > NEW_SCALE * recent.max() or first.max() < floor:
        raise _other_units(f"The new values are about {size / usual:.3g} times the recent ones")


def _other_units(cause: str) -> ScaleError:
    return ScaleError(f"The scale jumps. {cause}. Check the file's units and its decimal mark.")
