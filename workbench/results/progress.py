"""How long work tells whoever is waiting how far it is, without a callback among a cached function's arguments."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from engine.progress import Progress

_listener: ContextVar[Progress | None] = ContextVar("listener", default=None)


@contextmanager
def reported_to(listener: Progress) -> Iterator[None]:
    """The listener hears of this thread's work inside. If it raises, the work stops and nothing is cached."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report(done: int, total: int) -> None:
    if listener := _listener.get():
        listener(done, total)
