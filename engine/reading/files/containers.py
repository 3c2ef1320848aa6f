"""From a path, bytes or an open file to sheets of cells, whatever holds them."""

import gzip
import io
import os
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine import limits
from engine.errors import InputError
from engine.reading.cells import Cells, check_size, strings
from engine.reading.files.decoding import decode
from engine.reading.files.splitting import split
from engine.reading.files.workbooks import workbook_sheets
from engine.reading.options import ReadOptions

Source = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError, OverflowError)


class Sheet(NamedTuple):
    cells: Cells
    settled: dict[str, Any]  # the options that opening it decided
    siblings: tuple[str, ...] = ()


def open_sheets(source: Source, options: ReadOptions) -> Iterator[Sheet]:
    """The sheets that could hold the data, likeliest first. Anything but a workbook has one."""
    data = _unpacked(load(source))
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        for name, names, cells, decimal in workbook_sheets(data, options):
            yield Sheet(cells, {"sheet": name, "decimal": decimal}, names)
    elif data.startswith(b"PAR1"):
        yield Sheet(_parquet_cells(data), {"decimal": ".", "header_row": 1})
    else:
        text, encoding = decode(data, options.encoding)
        _check_is_table(text)
        cells, delimiter = split(text, options.delimiter)
        yield Sheet(cells, {"encoding": encoding, "delimiter": delimiter})


def load(source: Source) -> bytes:
    """The bytes of a source, within the limit."""
    most = limits.MAX_FILE_BYTES
    data: Any = source
    try:
        if isinstance(source, str | os.PathLike):
            path = Path(source).expanduser()
            _check_bytes(path.stat().st_size, most, "The file is")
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
    _check_bytes(len(data), most, "The file is")
    return bytes(data)


def _check_bytes(size: int, most: int, subject: str) -> None:
    if size > most:
        raise InputError(f"{subject} over the limit of {most / 1e6:g} MB. Keep only the rows and columns you need.")


def _unpacked(data: bytes) -> bytes:
    """The table inside a gzip or zip archive. A workbook is only measured, and stays packed."""
    most = limits.MAX_FILE_BYTES
    try:
        if data.startswith(b"\x1f\x8b"):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(most + 1)
        if data.startswith(b"PK\x03\x04"):
            archive = zipfile.ZipFile(io.BytesIO(data))
            members = archive.infolist()
            _check_bytes(sum(part.file_size for part in members), limits.MAX_UNPACKED_BYTES, "Unpacked, the file is")
            if not {"[Content_Types].xml", "content.xml", "xl/workbook.xml"} & set(archive.namelist()):
                data = archive.open(_only_table(members)).read(most + 1)
    except InputError:
        raise
    except _ZIP_ERRORS as error:
        raise InputError("The file is damaged or protected by a password. Save or download it again.") from error
    _check_bytes(len(data), most, "Unpacked, the file is")
    return data


def _only_table(members: list[zipfile.ZipInfo]) -> zipfile.ZipInfo:
    files = [part for part in members if not part.is_dir() and not part.filename.startswith("__MACOSX")]
    if len(files) != 1 or not files[0].filename.lower().endswith((".csv", ".tsv", ".txt", ".dat")):
        raise InputError("This archive does not hold exactly one text table. Unpack it, and choose the data file.")
    return files[0]


def _check_is_table(text: str) -> None:
    head = text[:1000].lstrip().lower()
    if not text or text.isspace():
        raise InputError("The file is empty. Choose one that holds a column of numbers.")
    for starts, kind in (
        (("%pdf",), "a PDF"),
        (("<!doctype", "<html", "<?xml", "<table"), "a web page or XML"),
        (('{"', "{\n", "[{", "[\n"), "JSON"),
    ):
        if head.startswith(starts):
            raise InputError(f"This file is {kind}, not a table. Save or download the data as CSV or .xlsx.")


def _parquet_cells(data: bytes) -> Cells:
    import pyarrow.parquet as parquet  # slow to import, and seldom needed

    try:
        file = parquet.ParquetFile(io.BytesIO(data))
        about = file.metadata
        check_size(about.num_rows, about.num_columns)
        size = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
        _check_bytes(size, limits.MAX_UNPACKED_BYTES, "Unpacked, the file is")
        table = file.read()
        columns = [
            pa.concat_arrays([strings([field.name]), _as_text(column.combine_chunks())])
            for field, column in zip(table.schema, table.columns, strict=True)
        ]
        flat = pa.concat_arrays(columns)
        flat.validate(full=True)
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, TypeError) as error:
        raise InputError("The Parquet file is damaged. Save or download it again.") from error
    height, width = len(table) + 1, len(columns)
    by_row = np.arange(height * width).reshape(width, height).T.ravel()
    return Cells.build(flat.take(by_row), np.full(height, width))


def _as_text(column: pa.Array) -> pa.Array:
    if isinstance(column, pa.ExtensionArray) and column.type.extension_name == "pandas.period":
        periods = column.type.to_pandas_dtype().__from_arrow__(column)
        column = pa.array(periods.to_timestamp())
    if pa.types.is_nested(column.type) or pa.types.is_binary(column.type):
        return strings([""] * len(column))
    return pc.fill_null(column.cast(pa.string()), "")
