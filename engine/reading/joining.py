"""Blocks or sheets that continue one series, as one set of records."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from engine.arrays import IntArray
from engine.reading.assembly import Parsed
from engine.reading.cells import strings
from engine.reading.column_names import ColumnNames, deduplicate, normalise_text
from engine.reading.records import Records
from engine.reading.times.periods import is_bare_part

_TIME_WORDS = {"q", "h", "fy", "continued", "cont", "page", "年", "月"}


def without_times(name: str) -> str:
    """What a title or a name says besides its numbers and months: "sales" for "Sales, March 2021"."""
    words = re.findall(r"[^\W\d_]+", normalise_text(name))
    return " ".join(word for word in words if word not in _TIME_WORDS and not is_bare_part(word))


def stacked(parts: list[Records]) -> Records:
    """Records with the same columns, one under another."""
    columns = [pa.concat_arrays(list(own)) for own in zip(*(part.columns for part in parts), strict=True)]
    periods = [part.periods for part in parts if part.periods is not None]
    return replace(
        parts[0],
        columns=columns,
        lines=np.concatenate([part.lines for part in parts]),
        periods=pa.concat_arrays(periods) if len(periods) == len(parts) else None,
    )


def dated_by_titles(records: Records, owners: IntArray, titles: list[str]) -> Records | None:
    """The records with a column for the year in each part's title, if every title has a year of its own."""
    years = [re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", title) for title in titles]
    if not all(years) or len({own[0] for own in years}) < len(years):
        return None
    columns, names, named = list(records.columns), list(records.names), list(records.named)
    at = records.labels_only or len(columns)
    if records.periods is not None:
        columns[at - 1], names[at - 1] = records.periods, "period"
    columns.insert(at, strings([own[0] for own in years]).take(owners))
    names.insert(at, "year")
    named.insert(at, True)
    return Records(columns, ColumnNames(deduplicate(names)), named, records.lines, records.labels_only and at + 1)


def are_disjoint(parsed: Parsed, owners: IntArray, may_interleave: bool) -> bool:
    """Whether each part has times of one kind that no other has. Only the parts of a grid take turns."""
    times = parsed.times
    if not times.dated or len(times.valid) != len(owners):
        return False
    rows = times.valid & np.any([~np.isnan(own.values) for own in parsed.numbers.values()], axis=0)
    rows &= times.spans == times.span
    parts = pd.Series(times.values[rows]).groupby(owners[rows])
    if parts.ngroups < len(np.unique(owners[times.valid])) or parts.ngroups < 2:
        return False
    if may_interleave:
        return bool(parts.nunique().sum() == len(np.unique(times.values[rows])))
    extents = parts.agg(["min", "max"]).sort_values("min").to_numpy()
    return bool((extents[1:, 0] > extents[:-1, 1]).all())
