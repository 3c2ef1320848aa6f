"""The decorator for numba kernels, and where their machine code is kept between runs."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent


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
    return _compile(function, "never")


def inlined_kernel(function: Function) -> Function:
    """For a kernel with one caller and many callees, since each kernel that is not inlined compiles those again."""
    return _compile(function, "always")


def _compile(function: Function, inline: str) -> Function:
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _CACHE_FOLDER  # read once, here, so other users of numba keep their own setting
    try:
        # Sums may be reordered, which lets them vectorise; NaN and infinity keep their meaning.
        options = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract"}, "inline": inline}
        return numba.njit(cache=_CACHE_FOLDER is not None, no_cfunc_wrapper=True, **options)(function)
    finally:
        numba.config.CACHE_DIR = previous
