"""JSON that holds a list of records, at any depth, or one record a line."""

import json
import re
from collections.abc import Iterator
from typing import Any

from engine.errors import InputError
from engine.reading.files.decoders.protocol import SheetWriter

_SPACE = re.compile(r"\s*")


def decode(data: bytes, writer: SheetWriter) -> None:
    """Send each list of records as a sheet, named by the keys that lead to it."""
    lists = list(_record_lists(_document(data.decode()), ()))
    if not lists:
        raise InputError(
            'This JSON holds no list of records, such as [{"date": "2024-01", "value": 5}, …]. '
            "Export it as records, or download the data as CSV."
        )
    for path, records in lists:
        rows = [dict(_fields(record)) for record in records]
        names = list(dict.fromkeys(name for row in rows for name in row))
        if names:
            writer.begin(".".join(path) or "records", len(rows) + 1, len(names))
            writer.write_rows([names])
            writer.write_rows([row.get(name) for name in names] for row in rows)


def _document(text: str) -> Any:
    """The one value in the text, or a list of several."""
    decoder = json.JSONDecoder(parse_constant=lambda _: None, strict=False)
    values, position, text = [], 0, text.strip()
    try:
        while position < len(text):
            value, end = decoder.raw_decode(text, position)
            values.append(value)
            space = _SPACE.match(text, end)
            position = space.end() if space else end
    except json.JSONDecodeError as error:
        raise InputError(
            f"The JSON is cut short or damaged at line {error.lineno:,}, column {error.colno:,}. Download it again."
        ) from error
    return values[0] if len(values) == 1 else values


def _record_lists(node: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], list[dict[str, Any]]]]:
    if isinstance(node, dict):
        for key, value in node.items():
            yield from _record_lists(value, (*path, key))
    elif isinstance(node, list):
        inner = [
            found
            for place, item in enumerate(node, 1)
            for found in _record_lists(item, path if len(node) == 1 else (*path, str(place)))
        ]
        records = [item for item in node if item is not None]
        is_table = records and all(isinstance(item, dict) for item in records)
        # A list of series holds longer lists of observations. A list of observations holds only short ones, of notes.
        if is_table and all(len(own) <= len(records) for _, own in inner):
            yield path, records
        else:
            yield from inner


def _fields(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _fields(value, f"{prefix}{key}.")
        elif not isinstance(value, list):
            yield prefix + key, value
