"""What sort of thing each cell holds."""

from enum import IntEnum
from functools import lru_cache

import numpy as np

from engine.arrays import IntArray
from engine.reading.cells import Cells, factorise
from engine.reading.times.dates import is_date
from engine.reading.times.periods import is_bare_part
from engine.reading.values.numbers import is_missing, is_number


class Kind(IntEnum):
    BLANK = 0
    GAP = 1
    TEXT = 2
    NUMBER = 3
    DATE = 4


@lru_cache(maxsize=4096)
def kind_of(text: str) -> Kind:
    if is_missing(text):
        return Kind.GAP if text else Kind.BLANK
    return Kind.NUMBER if is_number(text) else Kind.DATE if is_date(text) or is_bare_part(text) else Kind.TEXT


def cell_kinds(cells: Cells, rows: IntArray, columns: list[int]) -> IntArray:
    codes, texts = factorise(cells.take(rows).block(columns))
    return np.array([kind_of(text[:100]) for text in texts], np.int64)[codes].reshape(len(rows), len(columns))
