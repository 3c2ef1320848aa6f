"""SPSS, Stata and SAS files, through pyreadstat."""

import io
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pyreadstat

from engine.reading.column_names import role
from engine.reading.files.decoders.date_formats import PACKAGES, date_converter
from engine.reading.files.decoders.protocol import SheetWriter
from engine.reading.sizes import check_size


def decode(data: bytes, writer: SheetWriter, kind: str, encoding: str | None) -> None:
    """Send the variables under their names. The values that the file declares missing are empty."""
    columns, about = _read(data, kind, encoding)
    height = max(map(len, columns.values()), default=0)
    writer.begin("", height + 1, len(columns))
    writer.write_rows([list(columns)])
    shown = [_shown(name, values, about, PACKAGES[kind]) for name, values in columns.items()]
    writer.write_rows(zip(*shown, strict=True))


def _read(data: bytes, kind: str, encoding: str | None) -> tuple[dict[str, list[Any]], Any]:
    def read(**options: Any) -> Any:
        if encoding and kind != "por":
            options["encoding"] = encoding
        # pyreadstat leaves monthly and quarterly dates as counts, so all dates are converted here.
        reader = getattr(pyreadstat, f"read_{kind}")
        return reader(io.BytesIO(data), output_format="dict", disable_datetime_conversion=True, **options)

    try:
        about = read(metadataonly=True)[1]
        check_size(max(about.number_rows or 0, 0), about.number_columns)
        return read()
    except (UnicodeDecodeError, pyreadstat.ReadstatError) as error:
        if encoding or not (isinstance(error, UnicodeDecodeError) or "encoding" in str(error)):
            raise
        return _read(data, kind, "latin1")  # older files do not name their encoding, or name the wrong one


def _shown(name: str, values: list[Any], about: Any, package: str) -> Iterable[Any]:
    """A variable as its package shows it: as dates, as labels, or as it is stored."""
    values = [None if value != value else value for value in values]
    labels = about.variable_value_labels.get(name, {})
    convert: Callable[[Any], Any] | None
    if about.readstat_variable_types[name] == "string":
        return values
    if labels and _are_categories(name, set(values) - {None}, labels):
        convert = labels.get
    else:
        convert = date_converter(package, about.original_variable_types[name] or "")
    if convert is None and about.readstat_variable_types[name] == "float":
        convert = _single_precision
    return values if convert is None else (None if value is None else convert(value) for value in values)


def _are_categories(name: str, codes: set[float], labels: dict[float, str]) -> bool:
    """Whether labels should stand for the codes. A quarter called "Spring" tells the time better as a 2."""
    if not codes <= labels.keys():
        return False
    is_numbered = all(any(char.isdigit() for char in labels[code]) for code in codes)
    return is_numbered or role(name) not in ("half", "quarter", "week", "day", "hour")


def _single_precision(value: float) -> float:
    """The 4.7 that was typed, for the 4.699999809 that four bytes hold. Whole numbers are held exactly."""
    return value if value.is_integer() else float(str(np.float32(value)))
