"""A caller's regressors as numbers or categories, matched to the steps of a timeline."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import IntArray
from engine.errors import InputError
from engine.timeline.dates import read_dates, wall_clock
from engine.timeline.timeline import Timeline
from engine.wording import counted


def past_rows(
    regressors: Any, given_index: pd.Index, sources: IntArray | None, y: pd.Series, timeline: Timeline
) -> tuple[pd.DataFrame | None, str]:
    """A row for each step of `y`, and any note. `sources` is the caller's row for each step, where they differ."""
    if (table := _table(regressors, "observation")) is None:
        return None, ""
    note, rows = "", sources
    if not table.index.equals(given_index):
        by_date = _by_date(table, timeline, 0, len(y))
        # Of equal length, they must have every date of the series: a table that is one step off is a deliberate lag.
        wanted = y.notna().to_numpy() if len(table) != len(given_index) else True if sources is None else sources >= 0
        if by_date is not None and not (wanted & (by_date < 0)).any():
            rows = by_date
        else:
            _check_length(table, len(given_index), "observation", timeline, by_date, wanted)
            note = "" if by_date is None else _by_position_note("regressors' dates are not the series'")
    table = _taken(table, rows, y.index)
    observed = y.notna().to_numpy()
    columns = {name: _past_column(name, column, observed) for name, column in table.items()}
    return pd.DataFrame(columns, y.index), note


def future_rows(
    regressors: Any, past: pd.DataFrame | None, timeline: Timeline, start: int, horizon: int, delays: Mapping[str, int]
) -> tuple[pd.DataFrame | None, str]:
    """The columns of `past` for each step from position `start`, and any note. Only a delay excuses a missing value."""
    table = _table(regressors, "future step")
    if past is None:
        if table is not None:
            raise InputError("The model was fitted without regressors. Leave them out, or fit it again with them.")
        return None, ""
    if past.columns.empty:
        return None, ""
    needed = {name: horizon - delays.get(name, 0) for name in past.columns}
    for name, steps in needed.items():
        if table is None or name not in table.columns:
            raise InputError(
                f"The model uses the regressor {name!r}, so the forecast needs its future values. "
                f"Give one a step, for {counted(steps, 'step')}."
            )
    assert table is not None
    length = int(np.clip(len(table), max(needed.values()), horizon))
    note, rows = "", _by_date(table, timeline, start, start + length)
    if rows is None or (rows < 0).any():
        _check_length(table, length, "future step", timeline, rows, True, start)
        note = "" if rows is None else _by_position_note("future regressors' dates are not the forecast's")
        rows = None
    table = _taken(table, rows, pd.RangeIndex(length))
    columns = {name: _future_column(name, table[name][:steps], past[name].dtype) for name, steps in needed.items()}
    return pd.DataFrame({name: pd.Series(values) for name, values in columns.items()}, pd.RangeIndex(horizon)), note


def in_past_terms(table: pd.DataFrame, past: pd.DataFrame) -> pd.DataFrame:
    """With the past's levels in each categorical column. A label that the past never had becomes a gap."""
    table = table.copy(deep=False)
    for name, kind in past.dtypes.items():
        if isinstance(kind, pd.CategoricalDtype):
            table[name] = _categories(table[name], kind.categories)
    return table


def _table(regressors: Any, of_what: str) -> pd.DataFrame | None:
    """With text names, or None where there are none."""
    if regressors is None:
        return None
    try:
        table = pd.DataFrame(regressors)
    except (TypeError, ValueError) as error:
        raise InputError(f"The regressors must be a table with one row for each {of_what}.") from error
    if table.shape[1] == 0:
        return None
    unnamed = isinstance(table.columns, pd.RangeIndex)
    names = pd.Index([f"x{name + 1}" if unnamed else str(name) for name in table.columns])
    if names.has_duplicates:
        raise InputError(f"Two regressors are named {names[names.duplicated()][0]!r}. Rename or drop one of them.")
    return table.set_axis(names, axis=1)


def _by_date(table: pd.DataFrame, timeline: Timeline, start: int, stop: int) -> IntArray | None:
    """The table's row for each step, or -1 where it has none. None unless both have dates."""
    if timeline.times is None or (found := read_dates(table.index)) is None:
        return None
    own, steps = found[0], timeline.moments(start, stop)
    if own.tz is None or steps.tz is None:
        own, steps = wall_clock(own), wall_clock(steps)
    rows = _lookup(table, own, steps, timeline, start)
    months = int(timeline.frequency.months)
    if (rows < 0).all() and (months or timeline.is_daily):
        # One side may label a month by its first day and the other by its last, or a day by another hour.
        own, spans = wall_clock(own).normalize(), timeline.spans(start, stop)
        if months:
            first, month = (dates.to_numpy().astype("M8[M]").astype(np.int64) for dates in (spans, own))
            own, spans = pd.Index((month - first[0]) // months), pd.Index((first - first[0]) // months)
        return _lookup(table, own, spans, timeline, start) if own.is_unique else rows
    return rows


def _lookup(table: pd.DataFrame, own: pd.Index, steps: pd.Index, timeline: Timeline, start: int) -> IntArray:
    if own.is_unique:
        return own.get_indexer(steps)
    distinct = np.flatnonzero(~(own.duplicated() & table.set_axis(own).reset_index(names=0).duplicated().to_numpy()))
    own = own[distinct]
    if (clash := steps.isin(own[own.duplicated()])).any():
        raise InputError(
            f"The regressors have two different rows for {timeline.label(start + int(clash.argmax()))}. "
            "Keep one of them."
        )
    first = ~own.duplicated()
    found = own[first].get_indexer(steps)
    return np.where(found >= 0, distinct[first][found], -1)


def _taken(table: pd.DataFrame, rows: IntArray | None, index: pd.Index) -> pd.DataFrame:
    if rows is not None:
        # As objects, a column of flags with gaps would pass for text.
        table = table.astype({name: np.float64 for name, kind in table.dtypes.items() if kind == np.bool_})
        table = table.reset_index(drop=True).reindex(rows)
    return table.set_axis(index)


def _check_length(
    table: pd.DataFrame, rows: int, of_what: str, timeline: Timeline, by_date: Any, wanted: Any, start: int = 0
) -> None:
    if len(table) == rows:
        return
    if by_date is not None and (by_date >= 0).any():
        absent = timeline.label(start + int((wanted & (by_date < 0)).argmax()))
        raise InputError(f"The regressors have no row for {absent}. Give one row for each {of_what}.")
    raise InputError(
        f"The regressors have {counted(len(table), 'row')}, and need {rows:,}. Give one row for each {of_what}."
    )


def _by_position_note(cause: str) -> str:
    return f"The {cause}, so their rows were matched by position. Check that this is what you meant."


def _past_column(name: str, column: pd.Series, observed: np.ndarray) -> Any:
    """Numbers, or else categories whose levels are those that occur where the series has a value."""
    if not isinstance(column.dtype, pd.CategoricalDtype) and (numbers := _numbers(name, column)) is not None:
        return numbers
    if isinstance(column.dtype, pd.CategoricalDtype):
        levels = [_level(level) for level in column[observed].cat.remove_unused_categories().cat.categories]
    else:
        levels = sorted({_level(level) for level in column[observed].dropna().unique()})
    if len(levels) > limits.MAX_REGRESSORS:
        raise InputError(
            f"The regressor {name!r} has {len(levels):,} different labels, and each would need an effect of its own. "
            f"Group them into {limits.MAX_REGRESSORS} or fewer, or code it as numbers."
        )
    return _categories(column, pd.Index(levels).unique())


def _future_column(name: str, column: pd.Series, kind: Any) -> Any:
    if column.hasnans:
        raise InputError(
            f"The regressor {name!r} has no value at future step {column.isna().argmax() + 1}. Fill it in."
        )
    if isinstance(kind, pd.CategoricalDtype):
        values = _categories(column, kind.categories)
        if (unknown := values.isna()).any():
            raise InputError(
                f"The regressor {name!r} is {_level(column.iloc[unknown.argmax()])!r} at future step "
                f"{unknown.argmax() + 1}, which it never was before, so the effect is unknown. "
                f"Choose one of: {', '.join(kind.categories[:12])}."
            )
        return values
    if (values := _numbers(name, column.astype(object) if column.dtype == "category" else column)) is None:
        raise InputError(f"The regressor {name!r} holds numbers in the past and text in the future. Give numbers.")
    if not (finite := np.isfinite(values)).all():
        raise InputError(f"The regressor {name!r} has no value at future step {finite.argmin() + 1}. Fill it in.")
    return values


def _numbers(name: str, column: pd.Series) -> Any:
    """None where the column is text."""
    try:
        if column.dtype.kind in "mMc" or isinstance(column.dtype, pd.PeriodDtype):
            raise TypeError
        numbers = pd.to_numeric(column, errors="coerce").to_numpy(np.float64, na_value=np.nan)
        unread = column[np.isnan(numbers) & column.notna().to_numpy()]
        if not all(isinstance(value, str) for value in unread.unique()):
            raise TypeError
    except (TypeError, ValueError) as error:
        raise InputError(f"The regressor {name!r} holds neither numbers nor labels. Recode it, or drop it.") from error
    if unread.empty:
        return numbers
    if len(np.unique(numbers[~np.isnan(numbers)])) > unread.nunique():  # a slip among numbers, not a set of labels
        raise InputError(
            f"The regressor {name!r} is mostly numbers, but holds {unread.iloc[0]!r}. Correct that, or make the column "
            "a pandas Categorical if its values are labels."
        )
    return None


def _level(value: Any) -> str:
    """2 and 2.0 are the same level, since a column with gaps turns one into the other."""
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def _categories(column: pd.Series, levels: pd.Index) -> pd.Categorical:
    codes, distinct = pd.factorize(column)
    found = np.append(levels.get_indexer([_level(value) for value in distinct]), -1)
    return pd.Categorical.from_codes(found[codes], levels)
