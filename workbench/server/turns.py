"""Heavy jobs take turns, so that the cores that they leave keep everyone else's pages quick.

Nobody has to say in advance what is heavy: a job becomes so by the processor time that it has used.
"""

import os
import threading
import time
from collections.abc import Callable

LIGHT_SECONDS = 0.5  # of processor time
TURN_SECONDS = 2.0
_POLL_SECONDS = 0.1


class Turns:
    """A queue whose first few run. While others wait, each goes to the back after its turn.

    So a long batch cannot shut out a short search, nor a job the one whose cached result it is waiting for.
    """

    def __init__(self, at_once: int, turn_seconds: float = TURN_SECONDS) -> None:
        self._at_once, self._turn_seconds = at_once, turn_seconds
        self._queue: list[object] = []
        self._began: dict[object, float] = {}
        self._changed = threading.Condition()

    def ask(self, job: object, patience: float = 0.0) -> bool:
        """Join the queue, if not in it. Whether the job may run, after waiting up to `patience` seconds for that."""
        with self._changed:
            if job not in self._queue:
                self._queue.append(job)
            self._advance()
            return self._changed.wait_for(lambda: job in self._began, patience)

    def leave(self, job: object) -> None:
        with self._changed:
            if job in self._queue:
                self._queue.remove(job)
                self._began.pop(job, None)
                self._advance()

    def _advance(self) -> None:
        now, first = time.monotonic(), next(iter(self._queue), None)
        if len(self._queue) > self._at_once and now - self._began.get(first, now) > self._turn_seconds:
            self._queue.append(self._queue.pop(0))
            del self._began[first]
        for job in self._queue[: self._at_once]:
            if job not in self._began:
                self._began[job] = now
                self._changed.notify_all()


class Job:
    """One run of one visitor's page. `check` is for `engine.cancellation.cancellable`.

    `stop_if_abandoned` raises once nobody wants the result. `on_wait` is called the first time that the job must wait.
    """

    def __init__(self, queue: Turns, stop_if_abandoned: Callable[[], None], on_wait: Callable[[], None]) -> None:
        self._queue, self._stop_if_abandoned, self._on_wait = queue, stop_if_abandoned, on_wait
        self._thread, self._start = threading.get_ident(), time.thread_time()
        self._used: dict[int, float] = {}  # by thread; a pool's threads begin with the job, at zero
        self._first_wait = threading.Lock()
        self._is_closed = False

    def check(self) -> None:
        self._stop_if_abandoned()
        thread = threading.get_ident()
        self._used[thread] = time.thread_time() - (self._start if thread == self._thread else 0.0)
        if sum(self._used.copy().values()) < LIGHT_SECONDS:
            return
        try:
            while not self._is_closed and not self._queue.ask(self, _POLL_SECONDS):
                self._stop_if_abandoned()
                if self._first_wait.acquire(blocking=False):
                    self._on_wait()
        finally:
            if self._is_closed:  # a pool's thread can outlast the run
                self._queue.leave(self)

    def close(self) -> None:
        self._is_closed = True
        self._queue.leave(self)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


# A search or a batch uses several threads, and the pages need a core of their own.
turns = Turns(max(1, _cores() // 2))
