"""Compiling the engine's kernels while the first visitor reads the first page."""

import threading

# Imported here and not in the thread, since two threads that import one package at once can see it half made.
from engine.warmup import warm_up
from workbench.results import evidence
from workbench.state.changes import opening_analysis

_once = threading.Lock()
_finished = threading.Event()


def start() -> None:
    """Begin in a background thread. Later calls do nothing."""
    if _once.acquire(blocking=False):
        threading.Thread(target=_warm_up, name="warm-up", daemon=True).start()


def running() -> bool:
    return _once.locked() and not _finished.is_set()


def _warm_up() -> None:
    """In the order of the pages, since kernels compile one at a time."""
    try:
        analysis = opening_analysis()
        advice = evidence.recommendation(analysis.data, analysis.model)
        evidence.suggestions(analysis.data, advice.model)
        warm_up()
    finally:
        _finished.set()
