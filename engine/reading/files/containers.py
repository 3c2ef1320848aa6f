"""From a path, bytes or an open file to sheets of cells, whatever holds them."""

import gzip
import io
import os
import zipfile
import zlib
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import IO, Any, NamedTuple

from engine import limits
from engine.errors import InputError
from engine.reading.cells import Cells
from engine.reading.files.decoding import decode, guess_encoding
from engine.reading.files.signatures import binary_format, check_is_table, is_json
from engine.reading.files.splitting import split
from engine.reading.files.typed import Decodings, typed_sheets
from engine.reading.options import ReadOptions
from engine.reading.sizes import check_bytes

Source = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".json", ".sav", ".por", ".dta", ".sas7bdat", ".xpt")
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError, OverflowError)


class Sheet(NamedTuple):
    cells: Cells
    settled: dict[str, Any]  # the options that opening it decided
    siblings: tuple[str, ...] = ()


class _Loaded(bytes):
    """A file that keeps what was decoded from it, so that trying each of its sheets starts only one process."""

    @cached_property
    def decodings(self) -> Decodings:
        return {}


def open_sheets(source: Source, options: ReadOptions) -> Iterator[Sheet]:
    """The sheets that could hold the data, likeliest first. Only a workbook or JSON can have several."""
    loaded = load(source)
    data = _unpacked(loaded)
    kind = binary_format(data)
    if kind is None:
        text, encoding = decode(data, options.encoding)
        check_is_table(text)
        if not is_json(text):
            cells, delimiter = split(text, options)
            yield Sheet(cells, {"encoding": encoding, "delimiter": delimiter})
            return
        kind, data = "json_records", text.encode()
    for name, names, cells, decimal in typed_sheets(data, kind, options, loaded.decodings):
        yield Sheet(cells, {"decimal": decimal} | ({"sheet": name} if name else {"header_row": 1}), names)


def former_encoding(source: Source) -> str | None:
    """The encoding in which release 0.1 read a text file, if today's guess is another."""
    data = _unpacked(load(source))
    if binary_format(data):
        return None
    former = guess_encoding(data, by_headers=False)
    return None if former == guess_encoding(data) else former


def load(source: Source) -> _Loaded:
    """The bytes of a source, within the limit."""
    if isinstance(source, _Loaded):
        return source
    most = limits.MAX_FILE_BYTES
    data: Any = source
    try:
        if isinstance(source, str | os.PathLike):
            path = Path(source).expanduser()
            check_bytes(path.stat().st_size, most, "The file is")
            with path.open("rb") as file:
                data = file.read(most + 1)
        elif hasattr(source, "read"):
            if getattr(source, "seekable", bool)():
                data.seek(0)
            data = data.read(most + 1)
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        advice = "Check the path; to read text itself, pass it as bytes."
        raise InputError(f"Cannot open '{str(source)[:200]}': {reason}. {advice}") from error
    if isinstance(data, str):
        data = data.encode(errors="replace")
    if not isinstance(data, bytes | bytearray | memoryview):
        raise InputError(f"Cannot read a {type(data).__name__}. Pass a path, bytes or an open file.")
    check_bytes(len(data), most, "The file is")
    return _Loaded(data)


def _unpacked(data: bytes) -> bytes:
    """The table inside a gzip or zip archive. A workbook is only measured, and stays packed."""
    most = limits.MAX_FILE_BYTES
    try:
        if data.startswith(b"\x1f\x8b"):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(most + 1)
        if data.startswith(b"PK\x03\x04"):
            archive = zipfile.ZipFile(io.BytesIO(data))
            members = archive.infolist()
            check_bytes(sum(part.file_size for part in members), limits.MAX_UNPACKED_BYTES, "Unpacked, the file is")
            if not {"[Content_Types].xml", "content.xml", "xl/workbook.xml"} & set(archive.namelist()):
                data = archive.open(_only_table(members)).read(most + 1)
    except InputError:
        raise
    except _ZIP_ERRORS as error:
        raise InputError("The file is damaged or protected by a password. Save or download it again.") from error
    check_bytes(len(data), most, "Unpacked, the file is")
    return data


def _only_table(members: list[zipfile.ZipInfo]) -> zipfile.ZipInfo:
    files = [part for part in members if not part.is_dir() and not part.filename.startswith("__MACOSX")]
    if len(files) != 1 or not files[0].filename.lower().endswith(_TABLE_SUFFIXES):
        raise InputError("This archive does not hold exactly one table. Unpack it, and choose the data file.")
    return files[0]
