"""A file as rows of text cells, before anything is known of their meaning."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import BoolArray, IntArray
from engine.reading.sizes import check_size
from engine.wording import shortened

_PADDING = " \t\v\f\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\ufeff\n"


@dataclass(frozen=True)
class Cells:
    """Ragged rows, held as one flat array so that a million of them cost no Python objects."""

    flat: pa.Array  # ends with an empty cell, which stands for every absent one
    starts: IntArray
    lengths: IntArray
    lines: IntArray  # where each row begins in the file, from 1
    comments: BoolArray

    @classmethod
    def build(cls, flat: pa.Array, lengths: IntArray, lines: IntArray | None = None) -> "Cells":
        check_size(len(lengths), int(lengths.max(initial=0)))
        flat = pa.concat_arrays([pc.utf8_trim(flat, _PADDING), strings([""])])
        lines = np.arange(1, len(lengths) + 1) if lines is None else lines
        return cls(flat, np.cumsum(lengths) - lengths, lengths, lines, np.zeros(len(lengths), bool))

    def __len__(self) -> int:
        return len(self.lengths)

    @property
    def width(self) -> int:
        return int(self.lengths.max(initial=0))

    def take(self, rows: IntArray | BoolArray | slice) -> "Cells":
        fields = {name: getattr(self, name)[rows] for name in ("starts", "lengths", "lines", "comments")}
        return replace(self, **fields)

    def block(self, columns: Sequence[int]) -> pa.Array:
        """The cells of these columns, row after row."""
        wanted = np.asarray(columns, np.int64)
        places = np.where(wanted < self.lengths[:, None], self.starts[:, None] + wanted, len(self.flat) - 1)
        return self.flat.take(places.ravel())

    def between(self, left: int, right: int) -> "Cells":
        """These columns alone."""
        lengths = np.clip(self.lengths - left, 0, right - left)
        return replace(self, starts=self.starts + np.minimum(left, self.lengths), lengths=lengths)

    @property
    def number_count(self) -> int:
        """About how many cells outside the comments hold plain figures."""
        ends = np.cumsum(lengths := np.where(self.comments, 0, self.lengths))
        if not len(places := sample_positions(int(lengths.sum()), 3_000)):
            return 0
        rows = np.searchsorted(ends, places, "right")
        sample = self.flat.take(self.starts[rows] + lengths[rows] + places - ends[rows])
        return round(matches(sample, r"[-+(]?[$€£]?[0-9]+(?:[ ,.][0-9]{3})*(?:[.,][0-9]+)?[%)]?").mean() * ends[-1])

    def row(self, row: int, width: int = 0) -> list[str]:
        cells = self.flat.slice(self.starts[row], self.lengths[row]).to_pylist()
        return cells + [""] * (width - len(cells))

    def row_text(self, row: int) -> str:
        return shortened(", ".join(filter(None, self.row(row)[:40])))

    def blank_rows(self) -> BoolArray:
        offsets = np.frombuffer(self.flat.buffers()[1], np.int32)[self.flat.offset :]
        return offsets[self.starts + self.lengths] == offsets[self.starts]


def strings(texts: Sequence[str]) -> pa.Array:
    return pa.array(texts, pa.string())


def matches(cells: pa.Array, pattern: str) -> BoolArray:
    """Whether each whole cell fits a regular expression."""
    return pc.match_substring_regex(cells, f"^(?:{pattern})$").to_numpy(zero_copy_only=False)


def cast_whole(cells: pa.Array, pattern: str, kind: pa.DataType) -> pa.Array | None:
    """The cells as this type, if a sample fits the pattern and Arrow takes them all. It saves matching each one."""
    if matches(cells.take(sample_positions(len(cells), 200)), pattern).all():
        with suppress(pa.ArrowInvalid):
            return cells.cast(kind)
    return None


def is_empty(cells: pa.Array) -> BoolArray:
    return pc.binary_length(cells).to_numpy() == 0


def factorise(cells: pa.Array) -> tuple[IntArray, list[str]]:
    """The distinct texts in order of appearance, and which of them each cell holds."""
    coded = cells.dictionary_encode()
    return coded.indices.to_numpy().astype(np.int64), coded.dictionary.to_pylist()


def last_filled(cells: pa.Array) -> IntArray:
    """For each cell, the position of the nearest at or above it that is not empty."""
    return np.maximum.accumulate(np.where(is_empty(cells), 0, np.arange(len(cells))))


def forward_fill(cells: pa.Array) -> pa.Array:
    """Each empty cell takes the text above it, as under a merged cell."""
    return cells.take(last_filled(cells))


def sample_positions(count: int, most: int) -> IntArray:
    """Positions of a sample from the whole length. The golden ratio keeps it out of step with any cycle."""
    if count <= most:
        return np.arange(count)
    return np.unique((np.arange(most) * 0.6180339887498949 % 1 * count).astype(np.int64))
