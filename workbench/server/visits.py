"""Visitors' work, kept so that a reload finds it again: in memory, and in a store too if the host has named one."""

import logging
import secrets
import threading
import time
import weakref
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from workbench.server.sizes import Sizes, Total
from workbench.server.store import FAULTS, Bounds, Saved, Store

KEPT_HOURS = 2

_REPEAT_FAULT_SECONDS = 600  # a full disk would otherwise fill the log too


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
    sizes: Sizes
    seen: float
    is_written: bool = False  # or tried, since the last sweep


class _Disk(NamedTuple):
    store: Store
    serialise: Callable[[Any], Saved]
    deserialise: Callable[[Saved], Any]


class Visits:
    """Bounded in count, bytes and age. A tab writes only its own visit, so a duplicate cannot disturb the original."""

    def __init__(self, max_visits: int, max_bytes: int, idle_seconds: float) -> None:
        self._max_visits, self._max_bytes, self._idle_seconds = max_visits, max_bytes, idle_seconds
        self._visits: dict[str, _Visit] = {}
        self._total = Total()
        self._lock, self._writing = threading.Lock(), threading.Lock()
        self._disk: _Disk | None = None
        self._logged: dict[str, float] = {}

    def store_in(self, folder: Path, serialise: Callable[[Any], Saved], deserialise: Callable[[Saved], Any]) -> None:
        bounds = Bounds(self._max_visits, self._max_bytes, self._idle_seconds)
        self._disk = _Disk(Store(folder, bounds), serialise, deserialise)
        self.expire()

    def keep(self, tab: Tab, work: Any, sizes: Sizes) -> None:
        kept = _Visit(weakref.ref(tab), tab.browser, work, sizes, time.monotonic())
        with self._lock:
            before = self._drop(tab.visit)
            kept.is_written = before is not None and before.is_written and before.work == work
            self._visits[tab.visit] = kept
            self._total.add(sizes)
            self._make_room(tab.visit)
        if not kept.is_written:
            self._write(tab.visit, kept)

    def find(self, visit: str, browsers: Sequence[str]) -> Any:
        """The work, if one of these secrets is that of the browser that made it. Otherwise None."""
        with self._lock:
            kept = self._visits.get(visit)
        if kept:
            is_own = any(secrets.compare_digest(kept.browser.encode(), secret.encode()) for secret in browsers)
            return kept.work if is_own else None
        if self._disk and browsers:
            with self._carrying_on():
                if saved := self._disk.store.read(visit, browsers):
                    return self._disk.deserialise(saved)
        return None

    def forget(self, tab: Tab) -> None:
        with self._lock:
            was_kept = self._drop(tab.visit)
        if was_kept and self._disk:
            with self._carrying_on():
                self._disk.store.delete(tab.visit)

    def expire(self) -> None:
        """Call this regularly. A visit starts to age when the session that holds its Tab ends."""
        with self._lock:
            now, still_open = time.monotonic(), {}
            for name, kept in list(self._visits.items()):
                if kept.tab():
                    kept.seen, still_open[name] = now, kept
                elif now - kept.seen > self._idle_seconds:
                    self._drop(name)
        if self._disk:
            present: set[str] = set()
            with self._carrying_on():
                present = self._disk.store.expire(still_open)
            for name in still_open.keys() - present:
                still_open[name].is_written = False  # so that its next click tries again

    def _write(self, name: str, kept: _Visit) -> None:
        if self._disk is None:
            return
        with self._carrying_on():
            kept.is_written = True
            saved = self._disk.serialise(kept.work)
            with self._writing:
                if self._visits.get(name, kept).work != kept.work:  # a later click has overtaken this one
                    return
                try:
                    self._disk.store.write(name, kept.browser, saved)
                except FAULTS:
                    with suppress(*FAULTS):  # or earlier work would pass for the latest after a restart
                        self._disk.store.delete(name)
                    raise

    @contextmanager
    def _carrying_on(self) -> Iterator[None]:
        """Whatever goes wrong with the store, or with what it holds, costs no visitor their page."""
        try:
            yield
        except Exception as error:
            kind, now = f"{type(error).__name__} {getattr(error, 'sqlite_errorname', '')}", time.monotonic()
            if kind not in self._logged or now - self._logged[kind] > _REPEAT_FAULT_SECONDS:
                self._logged[kind] = now
                logging.getLogger(__name__).error("The store of visits failed, so work goes on in memory: %r", error)

    def _drop(self, name: str) -> _Visit | None:
        if kept := self._visits.pop(name, None):
            self._total.remove(kept.sizes)
        return kept

    def _make_room(self, newest: str) -> None:
        if len(self._visits) <= self._max_visits and self._total.bytes <= self._max_bytes:
            return
        others = {name: kept for name, kept in self._visits.items() if name != newest}
        if len(self._visits) > self._max_visits:
            self._drop(min(others, key=lambda name: others[name].seen))
        # The largest go first, so that a few huge files cannot push out a whole class's small ones.
        for name in sorted(others, key=lambda name: (-sum(others[name].sizes.values()), others[name].seen)):
            if self._total.bytes <= self._max_bytes:
                return
            self._drop(name)


visits = Visits(max_visits=2_000, max_bytes=500 * 2**20, idle_seconds=KEPT_HOURS * 3600)
