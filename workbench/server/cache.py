"""One cache for every derived result, bounded in entries, bytes and age, and shared by all threads."""

import functools
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any, ParamSpec, TypeVar

import numpy as np
import pandas as pd

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_UNSET = object()
_MIN_COUNTED_BYTES = 16_384  # bytes; the limit on entries bounds what is smaller


@dataclass
class _Entry:
    lock: threading.Lock = field(default_factory=threading.Lock)
    value: Any = _UNSET
    sizes: dict[int, int] = field(default_factory=dict)  # by identity, so that data held by many entries counts once
    used: float = 0.0


class Cache:
    """A decorator for pure functions of hashable arguments. Results are shared, so callers must not change them."""

    def __init__(self, max_entries: int, max_bytes: int, idle_seconds: float) -> None:
        self._max_entries, self._max_bytes, self._idle_seconds = max_entries, max_bytes, idle_seconds
        self._entries: OrderedDict[Hashable, _Entry] = OrderedDict()
        self._lock = threading.Lock()

    def __call__(self, function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        @functools.wraps(function)
        def remembered(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
            key = (function, args, tuple(kwargs.items()))
            entry = self._entry(key)
            with entry.lock:  # a second caller waits for the first instead of repeating its work
                if entry.value is _UNSET:
                    try:
                        entry.value = function(*args, **kwargs)
                    finally:
                        entry.sizes = dict(_large_parts((key, entry.value), set()))
                        self._make_room()
                return entry.value

        return remembered

    def expire(self) -> None:
        with self._lock:
            now = time.monotonic()
            while self._entries and now - next(iter(self._entries.values())).used > self._idle_seconds:
                self._entries.popitem(last=False)

    def _entry(self, key: Hashable) -> _Entry:
        self.expire()
        with self._lock:
            entry = self._entries.setdefault(key, _Entry())
            entry.used = time.monotonic()
            self._entries.move_to_end(key)
            return entry

    def _make_room(self) -> None:
        with self._lock:
            while len(self._entries) > self._max_entries or (
                len(self._entries) > 1 and self._bytes() > self._max_bytes
            ):
                self._entries.popitem(last=False)

    def _bytes(self) -> int:
        return sum({part: size for entry in self._entries.values() for part, size in entry.sizes.items()}.values())


def _large_parts(value: Any, seen: set[int]) -> Iterator[tuple[int, int]]:
    """The identity and size of each large block of data inside a value."""
    if id(value) in seen:
        return
    seen.add(id(value))
    size = 0
    if isinstance(value, bytes | str):
        size = len(value)
    elif isinstance(value, np.ndarray | pd.Series | pd.Index):
        size = value.nbytes
    elif isinstance(value, pd.DataFrame):
        size = 8 * len(value) * (value.shape[1] + 1)
    elif isinstance(value, tuple | list | dict) or type(value).__module__.startswith(("engine.", "workbench.")):
        parts = getattr(value, "__dict__", value)
        if isinstance(parts, tuple | list | dict):
            for part in list(parts.values() if isinstance(parts, dict) else parts):
                yield from _large_parts(part, seen)
    if size > _MIN_COUNTED_BYTES:
        yield id(value), size


cached = Cache(max_entries=600, max_bytes=300 * 2**20, idle_seconds=3600)
