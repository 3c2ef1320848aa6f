"""Writing results so that no file is ever left half-written."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from engine import InputError


def check_destinations(source: str, *paths: Path | None) -> None:
    """Before the work, so that a slip in a path does not waste it."""
    taken = {os.path.realpath(source): "the file being read"}
    for path in filter(None, paths):
        with _as_input_error(path):
            target = Path(os.path.realpath(path))
            if _is_stream(path):
                continue
            if target.is_dir():
                raise InputError(f"{path} is a folder. Give the name of a file.")
            if not target.parent.is_dir():
                raise InputError(f"There is no folder {path.parent}. Create it, or choose another.")
        if str(target) in taken:
            raise InputError(f"{path} is {taken[str(target)]}. Choose another name.")
        taken[str(target)] = "given for two of the files to write"


def write(contents: Mapping[Path | None, bytes]) -> None:
    """None stands for standard output. Each file is written beside its place, and moves there once all are whole."""
    staged: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            if path is not None and not _is_stream(path):
                target = Path(os.path.realpath(path))  # so that a link goes on pointing at the file
                draft = target.with_name(f".boxjenkins-{secrets.token_hex(6)}.part")
                staged[draft] = target
                with _as_input_error(path):
                    _stage(draft, target, content)
        for draft, target in staged.items():
            with _as_input_error(target):
                draft.replace(target)
    finally:
        for draft in staged:
            if draft.exists():
                draft.unlink()
    for path, content in contents.items():
        with _as_input_error(path or "to standard output"):
            if path is None:
                sys.stdout.buffer.write(content)
                sys.stdout.buffer.flush()
            elif _is_stream(path):
                path.write_bytes(content)


def _stage(draft: Path, target: Path, content: bytes) -> None:
    with draft.open("xb") as file:
        if target.exists():
            shutil.copymode(target, draft)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _is_stream(path: Path) -> bool:
    """A pipe or a device, such as /dev/null, must be written to and never replaced."""
    return path.exists() and not (path.is_file() or path.is_dir())


@contextmanager
def _as_input_error(place: object) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"Cannot write {place}: {error.strerror}. Choose another place.") from error
