"""How much memory results and visits hold, counting what they share once."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

Sizes = dict[int, int]  # the bytes of each block of data, by its identity

_MIN_COUNTED_BYTES = 16_384  # a limit on the number of holders bounds what is smaller
_ATOMS = frozenset({int, float, bool, type(None)})


class Total:
    """The bytes of all the blocks that have a holder."""

    def __init__(self) -> None:
        self.bytes = 0
        self._holders: Counter[int] = Counter()
        self._sizes: Sizes = {}

    def add(self, sizes: Sizes) -> None:
        for block, size in sizes.items():
            if block not in self._sizes:
                self._sizes[block] = size
                self.bytes += size
            self._holders[block] += 1

    def remove(self, sizes: Sizes) -> None:
        for block in sizes:
            self._holders[block] -= 1
            if not self._holders[block]:
                del self._holders[block]
                self.bytes -= self._sizes.pop(block)


def large_blocks(value: Any) -> Sizes:
    """Those inside a value, looking through containers and the project's own classes."""
    sizes, seen, waiting = {}, set(), [value]
    while waiting:
        part = waiting.pop()
        if type(part) in _ATOMS or id(part) in seen:
            continue
        seen.add(id(part))
        size = 0
        if isinstance(part, (str, bytes)):
            size = len(part)
        elif isinstance(part, (tuple, list)):
            waiting.extend(part)
        elif isinstance(part, dict):
            waiting.extend(part.values())
        elif isinstance(part, (np.ndarray, pd.Series, pd.Index)):
            size = part.nbytes
        elif isinstance(part, pd.DataFrame):
            size = 8 * len(part) * (part.shape[1] + 1)
        elif type(part).__module__.startswith(("engine.", "workbench.")):
            waiting.extend(getattr(part, "__dict__", {}).values())
        if size > _MIN_COUNTED_BYTES:
            sizes[id(part)] = size
    return sizes
