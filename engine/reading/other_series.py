"""The other series of a long table, which can be regressors of the one that was chosen."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.arrays import IntArray
from engine.errors import InputError
from engine.reading.assembly import Parsed, assemble
from engine.reading.options import ReadOptions, Where
from engine.reading.parsing import Table
from engine.reading.records import Log
from engine.reading.tables.long import group_name, split_groups
from engine.reading.times.grid import on_own_grid
from engine.timeline import frequency_name

_MAX_OFFERED = 2_000


@dataclass(frozen=True, eq=False)
class OtherSeries:
    """Each is put on its grid only when it is asked for."""

    places: dict[str, tuple[int, IntArray]]  # by name, the column and the rows
    parsed: Parsed | None
    options: ReadOptions

    @classmethod
    def of(cls, table: Table, chosen: Where, options: ReadOptions, taken: tuple[str, ...]) -> "OtherSeries":
        """Named by their labels, and by their column where there are several. Those most like the chosen come first."""
        parsed = table.parsed
        if not table.ids:
            return cls({}, None, options)
        groups = split_groups(table.ids, np.flatnonzero(parsed.times.valid))
        places: dict[str, tuple[int, IntArray]] = {}
        for where in sorted(groups, key=lambda own: len(set(own) - set(chosen)))[1:_MAX_OFFERED]:
            for column in parsed.numbers if len(places) < _MAX_OFFERED else ():
                name = group_name(where)
                if len(parsed.numbers) > 1 or name in taken:
                    name = f"{name} / {parsed.records.names[column]}"
                places[name] = column, groups[where]
        # The text of the cells is let go, so an unread one is a gap that is not listed.
        numbers = {at: own._replace(unread=np.zeros_like(own.unread)) for at, own in parsed.numbers.items()}
        return cls(places, Parsed(replace(parsed.records, columns=[]), parsed.times, numbers), options)

    def beside(self, table: pd.DataFrame, names: list[str], series: pd.Series) -> pd.DataFrame:
        """The table with these series as further columns, and with any rows by which they outlast it."""
        assert self.parsed is not None
        if not isinstance(table.index, pd.DatetimeIndex):
            raise InputError(f"The table has no dates to match '{names[0]}' by. Give it a column of its own.")
        others = []
        for name in names:
            column, rows = self.places[name]
            parsed = replace(self.parsed, numbers={column: self.parsed.numbers[column]})
            other = on_own_grid(assemble(parsed, rows, self.options, Log())[0]).iloc[:, 0].rename(name)
            if (own := frequency_name(other.index)) != (wanted := frequency_name(series.index)):
                raise InputError(f"'{name}' is {own}, but the series is {wanted}. Set one frequency for both.")
            others.append(other)
        last = max(own.index[-1] for own in (table, *others))
        index = pd.date_range(table.index[0], last, freq=table.index.freq, name=table.index.name, unit="us")
        return pd.concat([own.reindex(index) for own in (table, *others)], axis=1).set_axis(index)
