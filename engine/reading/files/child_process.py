"""Decoding in a child process, so that a file which expands or crashes a library costs only its own upload.

The child is a fresh interpreter. A fork is unsafe beside threads, and multiprocessing would run the caller's script
again. The file and its cells travel through pipes, and never reach the disk.
"""

import json
import os
import re
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from engine import limits
from engine.errors import InputError
from engine.reading.files.decoders.protocol import BAD_INSTALLATION

_SCRIPT = Path(__file__).parent / "decoders" / "__main__.py"
_ENGINE = Path(__file__).parents[2] / "__init__.py"
# Thread pools and Arrow's own allocator reserve address space, which the cap would count.
_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "MALLOC_ARENA_MAX": "1",
    "ARROW_DEFAULT_MEMORY_POOL": "system",
    "RUST_BACKTRACE": "0",
}
_OUT_OF_MEMORY = re.compile(r"MemoryError|memory allocation of|bad_alloc|alloc of size|allocate memory|failed to map")
_HAS_MEMORY_CAP = sys.platform in ("linux", "win32")  # elsewhere the parent watches the child's memory
_WATCH_SECONDS = 0.1
_TURNS = threading.BoundedSemaphore(limits.MAX_DECODING_PROCESSES)


class DamagedFileError(InputError):
    """The decoder failed or crashed, within its caps."""


@dataclass
class DecodedSheet:
    """A sheet as `decoders/protocol.py` sends it."""

    name: str
    width: int
    area: int
    sizes: bytearray = field(default_factory=bytearray)
    kinds: bytearray = field(default_factory=bytearray)
    text: bytearray = field(default_factory=bytearray)


def run_decoder(decoder: str, data: bytes, if_damaged: str, **arguments: str | None) -> list[DecodedSheet]:
    """The sheets that a module of `decoders/` finds in a file."""
    request = {
        "decoder": decoder,
        "arguments": arguments,
        "engine": str(_ENGINE),
        "path": [entry for entry in sys.path if isinstance(entry, str)],
        "limits": {name: value for name, value in vars(limits).items() if name.startswith("MAX_")},
    }
    with _TURNS, _start() as child, ThreadPoolExecutor(3) as threads:
        assert child.stdin and child.stdout and child.stderr
        try:
            threads.submit(_send, child.stdin, json.dumps(request).encode() + b"\n", data)
            last_words = threads.submit(_tail, child.stderr)
            reply = threads.submit(_receive, child.stdout)
            _watch(child, reply)
            sheets = reply.result()
            with suppress(subprocess.TimeoutExpired):
                child.wait(limits.MAX_DECODING_SECONDS)
        finally:
            child.kill()
    if child.returncode == 0:
        return sheets
    if child.returncode == BAD_INSTALLATION:
        raise InputError(f"Reading this file needs a library that failed to load: {last_words.result()} Use CSV.")
    is_killed = sys.platform != "win32" and child.returncode == -signal.SIGKILL  # by a host that ran out of memory
    if is_killed or _OUT_OF_MEMORY.search(last_words.result()):
        raise _over_memory()
    raise DamagedFileError(if_damaged) from ChildProcessError(f"status {child.returncode}: {last_words.result()}")


def _start() -> subprocess.Popen[bytes]:
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-B", _SCRIPT],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=os.environ | _ENVIRONMENT,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise InputError(f"Cannot start the process that opens this file: {error}. Try again, or use CSV.") from error


def _send(stream: IO[bytes], *parts: bytes) -> None:
    with suppress(OSError), stream:  # a child that has ended says why by its status
        stream.writelines(parts)


def _tail(stream: IO[bytes]) -> str:
    tail = b""
    while chunk := stream.read(4096):
        tail = tail[-4096:] + chunk
    return tail.decode(errors="replace").strip()


def _receive(stream: IO[bytes]) -> list[DecodedSheet]:
    sheets = []
    while (line := stream.readline()).endswith(b"\n"):
        message = json.loads(line)
        if "refusal" in message:
            raise InputError(message["refusal"])
        if "sheet" in message:
            sheets.append(DecodedSheet(message["sheet"], message["width"], message["area"]))
        else:
            sheets[-1].sizes += stream.read(4 * message["cells"])
            sheets[-1].kinds += stream.read(message["cells"])
            sheets[-1].text += stream.read(message["bytes"])
    return sheets


def _watch(child: subprocess.Popen[bytes], reply: Future[list[DecodedSheet]]) -> None:
    """Wait for the whole reply, unless the child passes a cap first."""
    deadline = time.monotonic() + limits.MAX_DECODING_SECONDS
    while not wait([reply], _WATCH_SECONDS).done:
        if time.monotonic() > deadline:
            raise InputError(
                f"Opening the file takes longer than the limit of {limits.MAX_DECODING_SECONDS:g} seconds. "
                "Keep only the sheets, rows and columns you need, or save it as CSV."
            )
        if not _HAS_MEMORY_CAP and _resident_bytes(child.pid) > limits.MAX_DECODING_BYTES:
            raise _over_memory()


def _resident_bytes(process: int) -> int:
    try:
        return 1024 * int(subprocess.run(["/bin/ps", "-o", "rss=", "-p", str(process)], capture_output=True).stdout)
    except (OSError, ValueError):
        return 0


def _over_memory() -> InputError:
    return InputError(
        f"Opening the file takes more memory than the limit of {limits.MAX_DECODING_BYTES / 1e6:,g} MB. "
        "Keep only the rows and columns you need, and clear long notes and any stray cell far from the table."
    )
