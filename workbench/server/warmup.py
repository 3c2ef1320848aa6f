"""Compiling the engine's kernels while the first visitor reads the first page."""

import gc
import threading

from numba.core import event

# Imported here and not in the thread, since two threads that import one package at once can see it half made.
from engine.warmup import warm_up
from workbench.results import evidence
from workbench.state.changes import opening_analysis

_once = threading.Lock()
_compiling = threading.Event()


class _Compilations(event.Listener):
    """Numba tells it of each kernel that is not in the cache."""

    def on_start(self, _: event.Event) -> None:
        _compiling.set()

    def on_end(self, _: event.Event) -> None:
        pass


def start() -> None:
    """Begin in a background thread. Later calls do nothing."""
    if _once.acquire(blocking=False):
        threading.Thread(target=_warm_up, name="warm-up", daemon=True).start()


def settle_memory() -> None:
    """For a process that only serves, before its first visitor: spare the collector all that has been imported."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)  # a run, like the compiler, makes many objects and few cycles


def is_compiling() -> bool:
    return _compiling.is_set()


def _warm_up() -> None:
    """In the order of the pages, since kernels compile one at a time."""
    try:
        with event.install_listener("numba:compile", _Compilations()):
            analysis = opening_analysis()
            advice = evidence.recommendation(analysis.data, analysis.model)
            evidence.suggestions(analysis.data, advice.model)
            warm_up()
    finally:
        _compiling.clear()
