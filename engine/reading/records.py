"""A table reduced to named columns with one row a record, and the log of what was done on the way."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from engine import limits
from engine.arrays import BoolArray, IntArray
from engine.lazy import lazy
from engine.reading.cells import matches, sample_positions
from engine.reading.column_names import ColumnNames, role
from engine.reading.values.numbers import MISSING, is_number
from engine.wording import counted, shortened

_SAMPLE = 300


def _is_numeric(sample: list[str]) -> bool:
    """Whether most cells are numbers, allowing for one phrase that stands for "no data"."""
    words = Counter(text for text in sample if not is_number(text))
    numbers = len(sample) - words.total()
    return numbers > 0 and (numbers >= words.total() or (len(words) == 1 and numbers >= 10))


class Problem(NamedTuple):
    """A cell that could not be read, or (with no column) a row that was dropped or merged."""

    line: int
    column: str
    text: str
    reason: str


@dataclass
class Log:
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    settled: dict[str, Any] = field(default_factory=dict)  # the guess for each option
    warnings: list[str] = field(default_factory=list)  # whole sentences, on what may make the reading wrong

    def copy(self) -> "Log":
        return Log(list(self.notes), list(self.problems), dict(self.settled), list(self.warnings))

    def report(self, lines: IntArray, column: str, text: Callable[[int], str], reason: str) -> None:
        """List a problem for each line. `text` gives the words for a position among the lines."""
        places = np.unique(lines, return_index=True)[1] if not column else np.arange(len(lines))
        room = max(0, limits.MAX_LISTED_PROBLEMS - len(self.problems))
        self.problems += [Problem(int(lines[at]), column, shortened(text(at)), reason) for at in places[:room]]


@dataclass(frozen=True)
class Records:
    columns: list[pa.Array]
    header: ColumnNames
    named: list[bool]  # whether the file itself names each column
    lines: IntArray
    labels_only: int = 0  # so many leading columns describe a row, and hold no values
    periods: pa.Array | None = None  # the months or quarters that a column of steps counts, for want of their year
    title: str = ""

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def names(self) -> tuple[str, ...]:
        return self.header.names

    @lazy
    def roles(self) -> list[str | None]:
        return [role(name) if named else None for name, named in zip(self.names, self.named, strict=True)]

    @lazy
    def samples(self) -> list[list[str]]:
        """Some of each column's cells, leaving out gaps."""
        samples = []
        for column in self.columns:
            cells = column.take(sample_positions(len(column), _SAMPLE))
            if (gaps := matches(cells, MISSING)).mean() > 0.9:
                cells, gaps = column, matches(column, MISSING)
            samples.append(cells.filter(~gaps)[:_SAMPLE].to_pylist())
        return samples

    @lazy
    def numeric(self) -> list[bool]:
        return [_is_numeric(sample) for sample in self.samples]

    def without(self, rows: BoolArray, log: Log, reason: str, kind: str) -> "Records":
        """The other records. Each of these is listed with the reason, and they are counted as rows of this kind."""
        self.report_rows(log, np.flatnonzero(rows), reason)
        log.notes.append(f"dropped {counted(int(rows.sum()), 'row')} {kind}")
        return replace(self, columns=[cells.filter(~rows) for cells in self.columns], lines=self.lines[~rows])

    def report_rows(self, log: Log, rows: IntArray, reason: str) -> None:
        def text(at: int) -> str:
            return ", ".join(filter(None, (column[rows[at]].as_py() for column in self.columns[:8])))

        log.report(self.lines[rows], "", text, reason)
