"""How long work reports its progress."""

from collections.abc import Callable
from typing import Any

from engine.errors import InputError

# Called with the number of steps done and the number in all, always on the caller's thread.
Progress = Callable[[int, int], object]


def checked_progress(progress: Any) -> Progress:
    if progress is None:
        return lambda done, total: None
    if not callable(progress):
        raise InputError("progress must be a function of two numbers: the steps done, and the steps in all.")
    return progress
