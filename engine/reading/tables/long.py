"""Long tables: which columns tell the series apart, and which rows a choice of labels picks."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

import numpy as np
import pandas as pd
import pyarrow as pa

from engine.arrays import BoolArray, IntArray
from engine.errors import InputError
from engine.reading.cells import factorise, forward_fill, is_empty, matches
from engine.reading.column_names import TIME_ROLES, deduplicate, normalise_text
from engine.reading.duplicates import MAX_DUPLICATE_SHARE
from engine.reading.options import BY_LINE, SECTION, ChoiceError, ReadOptions, Where
from engine.reading.records import Records
from engine.reading.times.timestamps import Times
from engine.wording import listed

_MAX_CANDIDATES = 40


@dataclass(frozen=True)
class Labels:
    """One id column: its distinct labels, and which of them each record has."""

    name: str
    codes: IntArray
    texts: list[str]
    former: Sequence[str] = ()  # plainer labels, such as "from line 26", which programs and saved files may hold

    @classmethod
    def of(cls, name: str, cells: pa.Array) -> "Labels":
        written = ~is_empty(cells)
        is_merged = written[0] and not (written[1:] & written[:-1]).any()
        return cls(name, *factorise(forward_fill(cells) if is_merged else cells))


def find_ids(records: Records, times: Times, options: ReadOptions) -> list[Labels]:
    """The fewest columns under which no time repeats. None for one series, or for records such as transactions."""
    if options.id_columns is not None:
        return [labels_of(records, times, name) for name in options.id_columns]
    rows = times.valid
    if times.regularity.distinct == rows.sum():
        return []
    values, spans = times.values[rows], times.spans[rows]
    ids = _separating(records, times, values)
    # A year's total has the time of its first month, without repeating it.
    return ids if ids or (spans == spans[:1]).all() else _separating(records, times, values + spans)


def _separating(records: Records, times: Times, values: IntArray) -> list[Labels]:
    rows, stamps = times.valid, pd.factorize(values, sort=True)[0]
    if not (repeats := len(stamps) - int(stamps.max(initial=-1)) - 1):
        return []
    few = repeats <= MAX_DUPLICATE_SHARE * len(stamps) and not records.labels_only
    worded, numbered = _candidates(records, times)
    is_stacked = times.regularity.distinct == np.count_nonzero(rows & (times.spans == times.span))
    for candidates in (worded, worded + numbered, [] if is_stacked else [*worded, _sections(records, times)]):
        ids, groups, left = _greedy_id_columns(candidates, rows, stamps)
        is_separated = left <= min(MAX_DUPLICATE_SHARE * len(stamps), repeats / 10)
        # Where time runs across, each row is a series even if the header repeats a time.
        is_separated |= bool(records.labels_only and ids and groups.max() + 1 == len(np.unique(records.lines[rows])))
        if ids and is_separated and (records.labels_only or _are_series(groups, stamps, few)):
            return sorted(ids, key=lambda labels: [own.name for own in candidates].index(labels.name))
    return []


def placed_regularly(times: Times, ids: list[Labels]) -> tuple[float, float]:
    """How many records get a time of their own within their series, less for uneven steps, and the usual step."""
    rows = np.flatnonzero(times.valid & (times.spans == times.span))
    groups = _groups(ids, rows)
    order = np.lexsort((times.values[rows], groups))
    steps = np.diff(times.values[rows][order])[np.diff(groups[order]) == 0]
    if not len(steps := steps[steps > 0]):
        return 0.0, np.inf
    usual = np.quantile(steps, 0.5, method="lower")
    even, full = np.mean(np.abs(steps - usual) <= 0.12 * usual), min(1, usual / steps.mean())
    return len(steps) * float(even + full) / 2, float(usual)


def _candidates(records: Records, times: Times) -> tuple[list[Labels], list[Labels]]:
    """Columns of words, and columns of whole numbers that could be codes."""
    worded, numbered = [], []
    columns = [column for column in range(records.labels_only or len(records.columns)) if column not in times.columns]
    values = [column for column in columns if records.numeric[column]]
    for column in columns[:_MAX_CANDIDATES]:
        cells = records.columns[column]
        could_be_id = records.roles[column] not in (*TIME_ROLES, "value") and (records.labels_only or len(values) > 1)
        if not records.numeric[column]:
            worded.append(Labels.of(records.names[column], cells))
        elif could_be_id and matches(cells.filter(times.valid), r"[0-9]*[A-Za-z]*").all():
            numbered.append(Labels.of(records.names[column], cells))
    return worded, numbered


def _sections(records: Records, times: Times) -> Labels:
    """A table opens under a row without a time, or where the times start again after empty lines or comments."""
    restarts = (times.values == times.values[np.argmax(times.valid)]) & (np.diff(records.lines, prepend=0) > 1)
    opens = times.valid & (restarts | ~np.concatenate([[False], times.valid[:-1]]))
    plain = [f"{BY_LINE}{line}" for line in records.lines[opens]]
    titles = [
        _title_above(records, times, int(row)) or name for row, name in zip(np.flatnonzero(opens), plain, strict=True)
    ]
    return Labels(SECTION, np.maximum(np.cumsum(opens) - 1, 0), list(deduplicate(titles)), plain)


def _title_above(records: Records, times: Times, row: int) -> str:
    """The phrase that stands alone in the nearest of the untimed rows above."""
    if not row:
        return records.title
    for above in takewhile(lambda at: not times.valid[at], range(row - 1, max(-1, row - 4), -1)):
        if len(texts := [text for column in records.columns[:20] if (text := column[above].as_py())]) == 1:
            return str(texts[0])
    return ""


def _greedy_id_columns(
    candidates: list[Labels], rows: BoolArray, stamps: IntArray
) -> tuple[list[Labels], IntArray, int]:
    """Add the column that removes the most repeats until none does: the columns, their groups, the repeats left."""
    ids: list[Labels] = []
    groups, count = np.zeros(len(stamps), np.int64), int(stamps.max()) + 1
    left = len(stamps) - count
    candidates = [labels for labels in candidates if len(labels.texts) > 1]
    while left and candidates:
        trials = [pd.factorize(groups * len(labels.texts) + labels.codes[rows])[0] for labels in candidates]
        lefts = [len(stamps) - len(pd.unique(trial * count + stamps)) for trial in trials]
        # A column that is new in nearly every row, such as a quantity or an order number, separates by accident.
        sound = [at for at, trial in enumerate(trials) if lefts[at] < left and _density(trial, stamps) >= 0.4]
        if not sound:
            break
        best = min(sound, key=lambda at: (lefts[at], trials[at].max()))
        ids.append(candidates.pop(best))
        groups, left = trials[best], lefts[best]
    return ids, groups, left


def _density(groups: IntArray, stamps: IntArray) -> float:
    """How fully the groups cover the times between their own first and last; 0 if most rows stand alone."""
    extent = pd.Series(stamps).groupby(groups).agg(["min", "max", "size"])
    if 2 * len(extent) > len(stamps):
        return 0.0
    coverage = np.minimum(extent["size"] / (extent["max"] - extent["min"] + 1), 1)
    # A series may be of a lower frequency than its neighbours, so even spacing counts as cover too.
    order = np.lexsort((stamps, groups))
    steps, within = np.diff(stamps[order]), np.diff(groups[order]) == 0
    even = np.mean((steps[1:] == steps[:-1])[within[1:] & within[:-1]].tolist() or [0])
    return max(float(np.average(coverage, weights=extent["size"])), float(even))


def _are_series(groups: IntArray, stamps: IntArray, few_repeats: bool) -> bool:
    """A handful of repeats is more likely a clock change or a revision, unless each group is one run of rows."""
    is_runs = np.count_nonzero(np.diff(groups)) == groups.max() and np.bincount(groups).min() >= 3
    return bool(is_runs and groups.max() > 0 and (np.diff(stamps) < -2).any()) if few_repeats else True


def labels_of(records: Records, times: Times, name: str) -> Labels:
    if name == SECTION and name not in records.names:
        return _sections(records, times)
    column = records.header.find(name)
    return Labels.of(records.names[column], records.columns[column])


def matching(labels: Labels, wanted: str) -> BoolArray:
    """The records that have a label, whatever its case, accents and spaces."""
    codes = [code for code, text in enumerate(labels.texts) if text == wanted]
    codes = codes or [code for code, text in enumerate(labels.former) if text == normalise_text(wanted)]
    codes = codes or [code for code, text in enumerate(labels.texts) if normalise_text(text) == normalise_text(wanted)]
    if not codes:
        near = difflib.get_close_matches(wanted[:100], [text[:100] for text in labels.texts[:5000]])
        raise InputError(f"No row has '{wanted}' under '{labels.name}'. Choose from {listed(near or labels.texts)}.")
    return np.isin(labels.codes, codes)


def split_groups(ids: list[Labels], rows: IntArray) -> dict[Where, IntArray]:
    """The rows of each series, under the `where` that picks it."""
    if not ids:
        return {(): rows}
    groups = _groups(ids, rows)
    members = np.split(rows[np.argsort(groups, kind="stable")], np.cumsum(np.bincount(groups))[:-1])
    return {tuple((labels.name, labels.texts[labels.codes[own[0]]]) for labels in ids): own for own in members}


def _groups(ids: list[Labels], rows: IntArray) -> IntArray:
    groups = np.zeros(len(rows), np.int64)
    for labels in ids:
        groups = pd.factorize(groups * len(labels.texts) + labels.codes[rows])[0]
    return groups


def group_name(where: Where) -> str:
    return " / ".join(label for _, label in where if label) or ("(blank)" if where else "")


def narrowed(given: Where, group: Where) -> Where:
    """The `where` that picks one group among those that the given one leaves."""
    names = [normalise_text(name) for name, _ in group]
    return (*(pair for pair in given if normalise_text(pair[0]) not in names), *group)


def series_choice_error(groups: list[Where], given: Where) -> ChoiceError:
    question = f"The table holds {len(groups):,} series, told apart by {listed([name for name, _ in groups[0]])}."
    return ChoiceError(question, "where", {narrowed(given, where): group_name(where) for where in groups})
