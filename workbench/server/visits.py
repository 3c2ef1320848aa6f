"""Visitors' work on their own data, kept in memory so that a reload finds it again."""

import secrets
import threading
import time
import weakref
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from workbench.state.analysis import Source

KEPT_HOURS = 2


@dataclass(frozen=True, eq=False)
class Tab:
    """One session's right to write one visit. `visit` goes in the address, and `browser` is a secret in a cookie."""

    browser: str
    visit: str = field(default_factory=lambda: secrets.token_urlsafe(12))


@dataclass
class _Visit:
    tab: weakref.ref[Tab]
    browser: str
    work: Any
    sizes: dict[int, int]  # by identity, so that an upload that several visits share counts once
    seen: float


class Visits:
    """Bounded in count, bytes and age. A tab writes only its own visit, so a duplicate cannot disturb the original."""

    def __init__(self, max_visits: int, max_bytes: int, idle_seconds: float) -> None:
        self._max_visits, self._max_bytes, self._idle_seconds = max_visits, max_bytes, idle_seconds
        self._visits: dict[str, _Visit] = {}
        self._lock = threading.Lock()

    def keep(self, tab: Tab, work: Any, sources: Iterable[Source]) -> None:
        """`sources` are the files that the work holds."""
        sizes = {id(source.upload): len(source.upload) for source in sources if source.upload}
        with self._lock:
            self._visits[tab.visit] = _Visit(weakref.ref(tab), tab.browser, work, sizes, time.monotonic())
            self._make_room(tab.visit)

    def find(self, visit: str, browsers: Iterable[str]) -> Any:
        """The work, if one of these secrets is that of the browser that made it. Otherwise None."""
        with self._lock:
            kept = self._visits.get(visit)
        if kept and any(secrets.compare_digest(kept.browser.encode(), secret.encode()) for secret in browsers):
            return kept.work
        return None

    def forget(self, tab: Tab) -> None:
        with self._lock:
            self._visits.pop(tab.visit, None)

    def expire(self) -> None:
        """Call this regularly. A visit starts to age when the session that holds its Tab ends."""
        with self._lock:
            now = time.monotonic()
            for name, kept in list(self._visits.items()):
                if kept.tab():
                    kept.seen = now
                elif now - kept.seen > self._idle_seconds:
                    del self._visits[name]

    def _make_room(self, newest: str) -> None:
        others = {name: kept for name, kept in self._visits.items() if name != newest}
        if len(self._visits) > self._max_visits:
            oldest = min(others, key=lambda name: others[name].seen)
            del self._visits[oldest], others[oldest]
        sizes = {part: size for kept in self._visits.values() for part, size in kept.sizes.items()}
        if (excess := sum(sizes.values()) - self._max_bytes) <= 0:
            return
        holders = Counter(part for kept in self._visits.values() for part in kept.sizes)
        # The largest go first, so that a few huge files cannot push out a whole class's small ones.
        for name in sorted(others, key=lambda name: (-sum(others[name].sizes.values()), others[name].seen)):
            for part in self._visits.pop(name).sizes:
                holders[part] -= 1
                excess -= 0 if holders[part] else sizes[part]
            if excess <= 0:
                return


visits = Visits(max_visits=2_000, max_bytes=500 * 2**20, idle_seconds=KEPT_HOURS * 3600)
