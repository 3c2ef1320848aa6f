"""What a file was read as, and how."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from engine.errors import InputError
from engine.reading.checks import series_warnings
from engine.reading.column_names import ColumnNames
from engine.reading.options import ReadOptions, Where
from engine.reading.other_series import OtherSeries
from engine.reading.records import Problem
from engine.reading.times.grid import on_own_grid
from engine.timeline import align, frequency_name, time_label
from engine.timeline.regressors import in_past_terms
from engine.wording import counted

_MAX_CODES = 31


class Selection(NamedTuple):
    """A series, its regressors on the same index, and their rows past its end. None where there are none."""

    series: pd.Series
    regressors: pd.DataFrame | None
    future_regressors: pd.DataFrame | None


class Place(NamedTuple):
    """What picks one series out of its file."""

    where: Where
    column: str


class Collection(NamedTuple):
    """Every series of a file by name, and the reason for each that could not be put on a grid."""

    series: dict[str, pd.Series]
    refused: dict[str, str]
    places: dict[str, Place]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Reading:
    """A file's numeric columns on one regular grid, with an account of how they were read."""

    table: pd.DataFrame
    categories: pd.DataFrame  # columns of text that can be regressors, on the same grid, which they may outlast
    column: str  # the likeliest value column
    former_ranking: tuple[str, ...]  # the columns as release 0.1 ranked them, for what it saved
    columns: ColumnNames  # all of the file's columns, numeric or not; `columns.names` lists them
    sheets: tuple[str, ...]  # those that hold anything; empty unless the file is a workbook
    ids: dict[str, tuple[str, ...]]  # for a long table, the columns that tell its series apart and their labels
    guesses: ReadOptions  # what was used, whether given or guessed; None where an option did not apply
    notes: tuple[str, ...]  # what was done, in short phrases
    problems: tuple[Problem, ...]  # in the order of the lines
    doubts: tuple[str, ...]  # the warnings that hold for every column
    others: OtherSeries  # of a long table, which can be regressors
    utc_offset: int | None = None  # of the index's clock, in seconds, where the file gives one

    def series(self, column: str | int | None = None) -> pd.Series:
        """One column, by name or by position in the file, from its first value to its last."""
        name = self._numeric(column)
        if not self.table[name].count():
            raise InputError(f"Column '{name}' has no values in these rows. Choose another column or range.")
        return on_own_grid(self.table[name].to_frame())[name]

    def warnings(self, column: str | int | None = None) -> tuple[str, ...]:
        """Sentences on whatever may make the reading of this column wrong."""
        return (*self.doubts, *series_warnings(self.series(column), self._numeric(column) == self.column))

    @property
    def regressor_names(self) -> tuple[str, ...]:
        """Every column that can be a regressor, and then the table's other series."""
        return (*self.table.columns, *self.categories.columns, *self.others.places)

    def may_be_codes(self, name: str) -> bool:
        """Whether a column holds a few whole numbers, which may name kinds rather than measure amounts."""
        values = self.table[name].dropna().unique() if name in self.table else ()
        return 3 <= len(values) <= _MAX_CODES and all(value.is_integer() for value in values)

    def select(
        self, column: str | int | None = None, regressors: Sequence[str | int] = (), categorical: Sequence[str] = ()
    ) -> Selection:
        """A series with regressors, at its open times. Their complete rows after its last value are the future.

        Columns of text are categories, and so are the numbers in those named `categorical`.
        """
        series = self.series(column)
        names = list(dict.fromkeys(self.regressor_name(regressor) for regressor in regressors))
        if series.name in names:
            raise InputError(f"'{series.name}' cannot explain itself. Take it out of the regressors.")
        if not names:
            return Selection(align(series).y, None, None)
        table = self.table
        if self.categories.columns.isin(names).any():
            table = pd.concat([table.reindex(self.categories.index), self.categories], axis=1)
        if others := [name for name in names if name in self.others.places]:
            table = self.others.beside(table, others, series)
        table = table[[series.name, *names]].astype({name: "category" for name in categorical if name in names})
        window = align(series, past := on_own_grid(table)[names])
        assert window.regressors is not None
        later = table[names].iloc[table.index.searchsorted(series.index[-1], "right") :]
        if later.empty or getattr(past.index, "freq", None) != getattr(table.index, "freq", None):
            return Selection(window.y, window.regressors, None)
        later = in_past_terms(later.reindex(window.future_index(len(later))), window.regressors)
        complete = int(later.notna().all(axis=1).cumprod().sum())
        return Selection(window.y, window.regressors, later.iloc[:complete] if complete else None)

    def account(self, column: str | int | None = None) -> str:
        """One line, such as "Skipped 7 title rows; decimal comma; monthly, January 1991 to June 2021; 3 gaps"."""
        series = self.series(column)
        index, gaps = series.index, int(series.isna().sum())
        if isinstance(index, pd.DatetimeIndex):
            span = f"{frequency_name(index)}, {time_label(index, 0)} to {time_label(index, -1)}"
        else:
            span = f"no dates, {counted(len(index), 'observation')}"
        line = "; ".join([*self.notes, span, counted(gaps, "gap") if gaps else "no gaps"])
        return line[0].upper() + line[1:]

    def regressor_name(self, column: str | int) -> str:
        """The name that a regressor has in `select`'s tables, given any that it goes by."""
        if column in self.others.places:
            return str(column)
        name = self.columns.names[self.columns.find(column)]
        return name if name in self.categories else self._numeric(column)

    def _numeric(self, column: str | int | None) -> str:
        if column is None:
            return self.column
        name = self.columns.names[self.columns.find(column)]
        if name not in self.table.columns:
            raise InputError(
                f"Column '{name}' holds dates or text, not values. Choose another, such as '{self.column}'."
            )
        return name
