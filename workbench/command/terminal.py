"""Notes and progress, on standard error."""

import sys
from contextlib import suppress


def note(*sentences: object) -> None:
    """Each on one line. Control characters in a file's names must not reach the terminal."""
    for sentence in sentences:
        _write("".join(c if c.isprintable() else " " for c in str(sentence)) + "\n")


def progress(done: int, total: int) -> None:
    """One line that a terminal rewrites; in a log, a line for each tenth."""
    if sys.stderr.isatty():
        _write(f"\r{done:,} of {total:,} series" + "\n" * (done == total))
    elif 0 < done < total and 10 * done // total > 10 * (done - 1) // total:
        note(f"{done:,} of {total:,} series")


def _write(text: str) -> None:
    with suppress(OSError):  # that nobody reads the notes is no reason to lose the forecast
        sys.stderr.write(text)
        sys.stderr.flush()
