"""One cache for every derived result, bounded in entries, bytes and age, and shared by all threads.

The caches of cachetools give each entry a size of its own, so they would count an upload once for each of its results.
"""

import functools
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, ParamSpec, TypeVar

from engine.cancellation import checkpoint
from workbench.server.sizes import Sizes, Total, large_blocks

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_UNSET = object()
_POLL_SECONDS = 0.2
_on_miss: ContextVar[list[Callable[[], object]] | None] = ContextVar("on_miss", default=None)


@contextmanager
def on_first_miss(callback: Callable[[], object]) -> Iterator[None]:
    """Calls back once, before the code inside first has to wait for a result."""
    token = _on_miss.set([callback])
    try:
        yield
    finally:
        _on_miss.reset(token)


class _Key:
    """Hashing an Analysis visits every choice in it, so a call does that once, and outside the lock."""

    __slots__ = ("_hash", "parts")

    def __init__(self, *parts: Hashable) -> None:
        self.parts, self._hash = parts, hash(parts)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: Any) -> bool:
        return self.parts == other.parts


@dataclass
class _Entry:
    key: _Key
    lock: threading.Lock = field(default_factory=threading.Lock)
    value: Any = _UNSET
    sizes: Sizes = field(default_factory=dict)
    used: float = 0.0


class Cache:
    """A decorator for pure functions of hashable arguments. Results are shared, so callers must not change them."""

    def __init__(self, max_entries: int, max_bytes: int, idle_seconds: float) -> None:
        self._max_entries, self._max_bytes, self._idle_seconds = max_entries, max_bytes, idle_seconds
        self._entries: OrderedDict[_Key, _Entry] = OrderedDict()
        self._total = Total()
        self._lock = threading.Lock()

    def __call__(self, function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        @functools.wraps(function)
        def remembered(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
            entry = self._entry(_Key(function, args, tuple(kwargs.items())))
            if entry.value is _UNSET:
                self._fill(entry, lambda: function(*args, **kwargs))
            return entry.value

        return remembered

    def expire(self) -> None:
        with self._lock:
            self._expire(time.monotonic())

    def _entry(self, key: _Key) -> _Entry:
        with self._lock:
            self._expire(now := time.monotonic())
            if (entry := self._entries.get(key)) is None:
                entry = self._entries[key] = _Entry(key)
            entry.used = now
            self._entries.move_to_end(entry.key)
            return entry

    def _fill(self, entry: _Entry, compute: Callable[[], Any]) -> None:
        """A second caller waits for the first instead of repeating its work, and takes over if that is cancelled."""
        if callbacks := _on_miss.get():
            callbacks.pop()()
        while not entry.lock.acquire(timeout=_POLL_SECONDS):
            checkpoint()
        try:
            if entry.value is _UNSET:
                try:
                    checkpoint()
                    entry.value = compute()
                finally:
                    self._account(entry, large_blocks((entry.key.parts, entry.value)))
        finally:
            entry.lock.release()

    def _account(self, entry: _Entry, sizes: Sizes) -> None:
        with self._lock:
            if self._entries.get(entry.key) is entry:  # it may have been dropped while it was computed
                self._total.add(sizes)
                self._total.remove(entry.sizes)
                entry.sizes = sizes
            while len(self._entries) > (1 if self._total.bytes > self._max_bytes else self._max_entries):
                self._drop_oldest()

    def _expire(self, now: float) -> None:
        while self._entries and now - next(iter(self._entries.values())).used > self._idle_seconds:
            self._drop_oldest()

    def _drop_oldest(self) -> None:
        self._total.remove(self._entries.popitem(last=False)[1].sizes)


# A visit leaves about thirty results, so this holds a hundred at once.
cached = Cache(max_entries=3_000, max_bytes=300 * 2**20, idle_seconds=3600)
