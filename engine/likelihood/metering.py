"""Checkpoints inside the kernels, which count their operations on a meter and call back when it runs out.

An exception cannot pass through machine code. So the callback holds it, the kernel gives up as it does on coefficients
that are not admissible, and `metered` raises it in place of the kernel's result.
"""

import ctypes
import threading
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from llvmlite import binding  # type: ignore[import-untyped]
from numba import types

from engine.arrays import FloatArray
from engine.cancellation import checkpoint, is_cancellable
from engine.compiled import kernel

Result = TypeVar("Result")

OPERATIONS_BETWEEN_CHECKPOINTS = 2e8  # about a twentieth of a second

_held = threading.local()


def metered(function: Callable[..., Result], *arguments: Any) -> Result:
    """Call a kernel whose last argument is a meter: one number, the operations left until the next checkpoint."""
    checkpoint()
    # Where nobody can cancel there is no callback, since ctypes would swallow a Ctrl-C that arrived in it.
    result = function(*arguments, np.array([OPERATIONS_BETWEEN_CHECKPOINTS if is_cancellable() else np.inf]))
    if "error" in vars(_held):
        raise vars(_held).pop("error")
    return result


@ctypes.CFUNCTYPE(ctypes.c_int)
def _callback() -> int:
    if "error" not in vars(_held):
        try:
            checkpoint()
        except BaseException as error:
            _held.error = error
    return "error" in vars(_held)


# By name and not by address, so that the kernels can be cached.
binding.add_symbol("boxjenkins_is_cancelled", ctypes.cast(_callback, ctypes.c_void_p).value)
_is_cancelled = types.ExternalFunction("boxjenkins_is_cancelled", types.intc())


@kernel
def spend(meter: FloatArray, operations: float) -> bool:
    """Count these operations. False where the work has been cancelled."""
    meter[0] -= operations
    if meter[0] < 0:
        if _is_cancelled():
            return False
        meter[0] = OPERATIONS_BETWEEN_CHECKPOINTS
    return True
