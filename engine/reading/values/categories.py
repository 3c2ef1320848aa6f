"""Columns of text that sort the rows into a few kinds, such as the weather or a promotion's type."""

import numpy as np
import pandas as pd
import pyarrow as pa

from engine import limits
from engine.arrays import IntArray
from engine.reading.cells import factorise

BLANK = "(none)"  # a column of holidays or promotions is mostly left empty


def read_categories(cells: pa.Array, steps: IntArray, length: int, is_known: bool) -> pd.Categorical | None:
    """Each step's label, given the step of each cell. None unless they are known to be labels, or are few and repeat.

    A step that has no row, or rows that disagree, has no label.
    """
    codes, texts = factorise(cells)
    if not is_known and not 2 <= len(texts) <= min(limits.MAX_REGRESSORS, len(cells) // 2):
        return None
    labels = pd.Index([text or BLANK for text in texts])
    levels = labels.unique().sort_values()
    codes = levels.get_indexer(labels)[codes]
    by_step = np.full(length, -1)
    by_step[steps] = codes
    by_step[steps[by_step[steps] != codes]] = -1
    return pd.Categorical.from_codes(by_step, levels)
