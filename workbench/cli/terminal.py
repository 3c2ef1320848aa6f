"""Notes and progress on standard error, and Ctrl-C."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

STOPPED = "boxjenkins: Stopped."
INTERRUPTED = 130


def note(*sentences: object) -> None:
    """Each on one line. Control characters in a file's names must not reach the terminal."""
    for sentence in sentences:
        _write("".join(c if c.isprintable() else " " for c in str(sentence)) + "\n")


def progress(done: int, total: int) -> None:
    """One line that a terminal rewrites; in a log, a line for each tenth."""
    if sys.stderr.isatty():
        end = "\n" if done == total else ""
        _write(f"\r{done:,} of {total:,} series{end}")
    elif 0 < done < total and 10 * done // total > 10 * (done - 1) // total:
        note(f"{done:,} of {total:,} series")


@contextmanager
def exit_on_interrupt() -> Iterator[None]:
    """For work with nothing to clean up. An exception would wait for its threads, or be swallowed by the compiler."""

    def stop(*_: object) -> None:
        with suppress(OSError):
            os.write(2, f"\n{STOPPED}\n".encode())
        os._exit(INTERRUPTED)

    before = signal.getsignal(signal.SIGINT)
    signal.signal(signal.SIGINT, before if before is signal.SIG_IGN else stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _write(text: str) -> None:
    with suppress(OSError):  # that nobody reads the notes is no reason to lose the forecast
        sys.stderr.write(text)
        sys.stderr.flush()
