"""Stopping or pausing long work from outside it. Every fit has checkpoints, so a loop of fits needs none."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import Any

_check: ContextVar[Callable[[], object] | None] = ContextVar("check", default=None)


@contextmanager
def cancellable(check: Callable[[], object]) -> Iterator[None]:
    """The work inside calls `check` between short pieces, from any of its threads.

    It may block, which pauses the work, or raise, which ends it. A BaseException gets past the loops that carry on
    after one failed fit.
    """
    token = _check.set(check)
    try:
        yield
    finally:
        _check.reset(token)


def is_cancellable() -> bool:
    return _check.get() is not None


def checkpoint() -> None:
    if check := _check.get():
        check()


class ThreadPool(ThreadPoolExecutor):
    """Its tasks pause and stop with the work that submitted them."""

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return super().submit(copy_context().run, function, *args, **kwargs)
