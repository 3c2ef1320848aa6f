"""The decorator for numba kernels, and where their machine code is kept between runs.

The classes here extend numba's own, to compile in half the time and to survive a damaged cache.
"""

import hashlib
import logging
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numba
from llvmlite.binding import Linkage  # type: ignore[import-untyped]
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent
# Sums may be reordered, which lets them vectorise; NaN and infinity keep their meaning.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract"}, "no_cfunc_wrapper": True}


def _cache_folder() -> str | None:
    """The first writable cache folder, named for the kernels' source.

    Numba notices a change only in a kernel's own file. The kernels in `likelihood` call each other across files, so
    their joint hash names the folder. Kernels elsewhere may call only kernels of their own file.
    """
    sources = [Path(__file__), *sorted((_PACKAGE / "likelihood").glob("*.py"))]
    version = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    for root in (os.environ.get("NUMBA_CACHE_DIR"), _PACKAGE / "__pycache__", Path(user_cache) / "boxjenkins"):
        if root:
            folder = Path(root) / f"kernels-{version}"
            try:
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
            except OSError:
                continue
            return str(folder)
    return None


_CACHE_FOLDER = _cache_folder()


def kernel(function: Function) -> Function:
    """Compile on first use, without the GIL. Where no folder can be written, each process compiles for itself."""
    compiled = _Kernel(function, targetoptions={"nopython": True, **_OPTIONS})
    compiled.as_callee = numba.njit(no_cpython_wrapper=True, pipeline_class=_CalleeCompiler, **_OPTIONS)(function)
    if _CACHE_FOLDER is not None:
        previous = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = _CACHE_FOLDER  # read once, here, so other users of numba keep their own setting
        try:
            compiled._cache = _Cache(function)
        finally:
            numba.config.CACHE_DIR = previous
    return compiled


class _Kernel(CPUDispatcher):
    """What Python calls. Another kernel that names it gets `as_callee`, which is quicker to compile."""

    as_callee: CPUDispatcher

    @property
    def _numba_type_(self) -> Any:
        return self.as_callee._numba_type_


class _CalleeCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _CalleeLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class _CalleeLibrary(JITCodeLibrary):
    """Code that is optimised and made into machine code only as part of the kernel that Python calls.

    Numba would do both at every level of the calls, each time for all the levels below.
    """

    def _optimize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()
        for module, linkage in ((self._shared_module, "linkonce_odr"), (self._final_module, "available_externally")):
            for function in module.functions:
                if not function.is_declaration and function.linkage in (Linkage.external, Linkage.linkonce_odr):
                    function.linkage = linkage


class _Cache(FunctionCache):
    """A full disk or a killed start can leave a file empty or cut short. That costs only a compilation."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception as error:  # unpickling a damaged file can raise anything
            logging.getLogger(__name__).warning("Compiling again: a cached kernel is damaged (%r)", error)
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception as error:
            logging.getLogger(__name__).warning("A compiled kernel could not be kept for the next start (%r)", error)
