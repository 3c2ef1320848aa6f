"""JSON that holds a table, at any depth, or one record a line."""

import json
import re
from collections.abc import Iterator
from typing import Any, TypeGuard

from engine.errors import InputError
from engine.reading.files.decoders.protocol import SheetWriter

_SPACE = re.compile(r"\s*")
_TIME_KEY = re.compile(r"-?[0-9]{4}|[0-9]{1,2}[-/.][0-9]{1,2}[-/.][0-9]{2}")
_MIN_TIMES = 3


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
    if records := _as_records(node):
        yield path, records
    elif isinstance(node, dict):
        for key, value in node.items():
            yield from _record_lists(value, (*path, key))
    elif isinstance(node, list):
        inner = [
            found
            for place, item in enumerate(node, 1)
            for found in _record_lists(item, path if len(node) == 1 else (*path, str(place)))
        ]
        items = [item for item in node if item is not None]
        is_table = items and all(isinstance(item, dict) for item in items)
        # A list of series holds longer lists of observations. A list of observations holds only short ones, of notes.
        if is_table and all(len(own) <= len(items) for _, own in inner):
            yield path, items
        else:
            yield from inner


def _as_records(node: Any) -> list[dict[str, Any]]:
    """A table that is written another way: as rows, as columns, or under the keys of its times."""
    if isinstance(node, list):
        return _from_rows(node, []) if _are_rows(node) else []
    if not isinstance(node, dict):
        return []
    if _is_keyed_by_time(node):
        return [{"date": key, **(own if isinstance(own, dict) else {"value": own})} for key, own in node.items()]
    names = next((node[key] for key in ("columns", "column_names", "fields") if _is_flat(node.get(key))), None)
    if names and "index" not in node and _are_rows(node.get("data")):
        return _from_rows(node["data"], names)
    columns: dict[str, Any] = {name: own for name, own in node.items() if isinstance(own, list | dict)}
    if columns and all(_is_keyed_by_time(own) and _is_flat([*own.values()]) for own in columns.values()):
        times = dict.fromkeys(time for own in columns.values() for time in own)
        return [{"date": time, **{name: own.get(time) for name, own in columns.items()}} for time in times]
    lengths = {len(own) for own in columns.values()}
    if all(map(_is_flat, columns.values())) and len(lengths) == 1 and min(lengths) >= _MIN_TIMES:
        return _from_rows([*zip(*columns.values(), strict=True)], [*columns])
    return []


def _is_flat(node: Any) -> bool:
    return isinstance(node, list) and not any(isinstance(item, list | dict) for item in node)


def _are_rows(node: Any) -> bool:
    return isinstance(node, list) and bool(node) and all(map(_is_flat, node))


def _is_keyed_by_time(node: Any) -> TypeGuard[dict[str, Any]]:
    return isinstance(node, dict) and len(node) >= _MIN_TIMES and all(map(_TIME_KEY.match, node))


def _from_rows(rows: list[Any], names: list[Any]) -> list[dict[str, Any]]:
    """Without names, a first row that holds only words gives them."""
    if not names and all(isinstance(cell, str) and not cell[:1].isdigit() for cell in rows[0]):
        names, *rows = rows
    return [{str(names[at]) if at < len(names) else f"column {at + 1}": v for at, v in enumerate(row)} for row in rows]


def _fields(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _fields(value, f"{prefix}{key}.")
        elif not isinstance(value, list):
            yield prefix + key, value
