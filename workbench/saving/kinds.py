"""The kinds of value that the saved format is built from. Each writes itself as JSON, and checks what it reads."""

import reprlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NoReturn, Protocol

from engine import InputError

_MAX_TEXT_LENGTH = 10_000


class Kind(Protocol):
    def write(self, value: Any) -> Any: ...

    def read(self, value: Any, place: str) -> Any:
        """`place` is the path to the value, such as model.order, for messages."""


def refuse(place: str, wanted: str, value: Any) -> NoReturn:
    raise InputError(f"{place or 'It'} should be {wanted}, not {reprlib.repr(value)}.")


@dataclass(frozen=True)
class Scalar:
    """A value that JSON holds as it is."""

    wanted: str
    accepts: Callable[[Any], bool]

    def write(self, value: Any) -> Any:
        return value

    def read(self, value: Any, place: str) -> Any:
        if not self.accepts(value):
            refuse(place, self.wanted, value)
        return value


def _is_text(value: Any) -> bool:
    # JSON can spell half of a surrogate pair, which no page could show.
    return isinstance(value, str) and len(value) <= _MAX_TEXT_LENGTH and value.encode(errors="ignore").decode() == value


TEXT = Scalar("text", _is_text)
BOOLEAN = Scalar("true or false", lambda value: type(value) is bool)
INTEGER = Scalar("a whole number", lambda value: type(value) is int and 0 <= value < 2**53)
NUMBER = Scalar("a number", lambda value: type(value) in (int, float) and abs(value) < 1e308)


def one_of(*words: str) -> Scalar:
    return Scalar(" or ".join(map(repr, words)), lambda value: value in words)


def either(first: Scalar, second: Scalar) -> Scalar:
    return Scalar(f"{first.wanted} or {second.wanted}", lambda value: first.accepts(value) or second.accepts(value))


@dataclass(frozen=True)
class Nullable:
    kind: Kind

    def write(self, value: Any) -> Any:
        return None if value is None else self.kind.write(value)

    def read(self, value: Any, place: str) -> Any:
        return None if value is None else self.kind.read(value, place)


@dataclass(frozen=True)
class ListOf:
    """A tuple, as a list."""

    kind: Kind

    def write(self, value: Any) -> Any:
        return [self.kind.write(item) for item in value]

    def read(self, value: Any, place: str) -> Any:
        if not isinstance(value, list):
            refuse(place, "a list", value)
        return tuple(self.kind.read(item, f"{place}[{position}]") for position, item in enumerate(value))


@dataclass(frozen=True)
class Field:
    """`absent` is the JSON that stands in where the field is left out. It never changes; `...` makes it required."""

    kind: Kind
    absent: Any = ...


class Record:
    """An object with exactly these fields. `build` makes the value from them; without it, the value is a tuple."""

    def __init__(self, build: Callable[..., Any] | None = None, /, **fields: Field) -> None:
        self.build, self.fields = build, fields

    def write(self, value: Any) -> dict[str, Any]:
        parts = [getattr(value, name) for name in self.fields] if self.build else value
        return {name: field.kind.write(part) for (name, field), part in zip(self.fields.items(), parts, strict=True)}

    def read(self, value: Any, place: str) -> Any:
        if not isinstance(value, dict):
            refuse(place, "an object", value)
        if unknown := [name for name in value if name not in self.fields]:
            raise InputError(f"{place or 'It'} has an unknown field, {reprlib.repr(unknown[0])}.")
        parts = {}
        for name, field in self.fields.items():
            inner = f"{place}.{name}".lstrip(".")
            if name not in value and field.absent is ...:
                raise InputError(f"{inner} is missing.")
            parts[name] = field.kind.read(value.get(name, field.absent), inner)
        return self.build(**parts) if self.build else tuple(parts.values())

    def shortened(self, written: dict[str, Any]) -> dict[str, Any]:
        """Without the fields that go without saying."""
        short = {}
        for name, field in self.fields.items():
            part = field.kind.shortened(written[name]) if isinstance(field.kind, Record) else written[name]
            if part != field.absent:
                short[name] = part
        return short


class Tagged:
    """One of several records, which its field `term` names."""

    def __init__(self, **records: Record) -> None:
        self.records = records

    def write(self, value: Any) -> dict[str, Any]:
        tag, record = next((tag, record) for tag, record in self.records.items() if record.build is type(value))
        return {"term": tag} | record.write(value)

    def read(self, value: Any, place: str) -> Any:
        if not isinstance(value, dict):
            refuse(place, "an object", value)
        tag = one_of(*self.records).read(value.get("term"), f"{place}.term")
        return self.records[tag].read({name: part for name, part in value.items() if name != "term"}, place)
