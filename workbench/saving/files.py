"""An analysis as one JSON file: the data and every choice."""

import base64
import gzip
import hashlib
import io
import json
import zlib
from contextlib import suppress
from typing import Any

from engine import InputError, limits
from workbench.examples import EXAMPLES, example_bytes
from workbench.saving import readings, schema
from workbench.saving.kinds import BOOLEAN, TEXT, Field, Nullable, Record, Scalar, one_of
from workbench.state.analysis import Analysis, Source

FORMAT = "boxjenkins-analysis"

_MAX_UNCOMPRESSED_BYTES = 1_000_000  # bytes of data kept as text; more are compressed
_MAX_BYTES = 2 * limits.MAX_FILE_BYTES
_MAX_VALUES = 5_000_000  # parsing takes far more memory for each value than the file does

_CHECKED_ELSEWHERE = Field(Scalar("anything", lambda _: True))
_SOURCE = Record(
    name=Field(TEXT),
    example=Field(BOOLEAN),
    sha256=Field(TEXT),
    packing=Field(one_of("text", "gzip+base64")),
    content=Field(Scalar("text", lambda value: isinstance(value, str))),
)
_FILE = Record(
    format=_CHECKED_ELSEWHERE,
    version=_CHECKED_ELSEWHERE,
    choices=_CHECKED_ELSEWHERE,
    reading=Field(Nullable(schema.READING), None),
    source=Field(_SOURCE),
)


def serialise(analysis: Analysis) -> bytes:
    source = analysis.data.source
    about = source.name, source.example is not None, hashlib.sha256(source.content).hexdigest()
    parts = (
        FORMAT,
        schema.version(),
        schema.ANALYSIS.write(analysis),
        readings.settled(analysis.data),
        (*about, *_packed(source.content)),
    )
    return json.dumps(_FILE.write(parts), ensure_ascii=False, allow_nan=False, indent=1).encode() + b"\n"


def looks_saved(content: bytes) -> bool:
    """Whether a file starts as a saved analysis does, whatever has happened to the rest."""
    return f'"{FORMAT}"'.encode() in content[:100]


def deserialise(content: bytes, name: str) -> Analysis:
    """The analysis in a saved file, or an InputError that says what is wrong with the file."""
    try:
        document = _parsed(content)
        schema.check_version(document.get("version"))
        _, version, choices, reading, source = _FILE.read(document, "")
        return schema.analysis_from(_source(*source), choices, version, reading)
    except InputError as error:
        damaged = looks_saved(content) and not isinstance(error, schema.NewerVersionError)
        remedy = " Try another copy of the file." if damaged else ""
        raise InputError(f"{name} cannot be opened. {error}{remedy} Your work is as it was.") from None


def _parsed(content: bytes) -> dict[str, Any]:
    if len(content) > _MAX_BYTES or sum(map(content.count, (b",", b"[", b"{"))) > _MAX_VALUES:
        raise InputError("It is larger than any saved analysis.")
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        if looks_saved(content):
            raise InputError("It is damaged or cut short.") from None
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("It is not a saved analysis. If it holds data, upload it on the Data page.")
    return document


def _packed(content: bytes) -> tuple[str, str]:
    if len(content) <= _MAX_UNCOMPRESSED_BYTES and b"\0" not in content:
        with suppress(UnicodeDecodeError):
            return "text", content.decode()
    return "gzip+base64", base64.b64encode(gzip.compress(content, compresslevel=4, mtime=0)).decode()


def _unpacked(packing: str, text: str) -> bytes:
    if packing == "text":
        return text.encode()
    with gzip.open(io.BytesIO(base64.b64decode(text, validate=True))) as file:
        return file.read(limits.MAX_FILE_BYTES + 1)


def _source(name: str, is_example: bool, sha256: str, packing: str, text: str) -> Source:
    try:
        content = _unpacked(packing, text)
    except (ValueError, OSError, EOFError, zlib.error):
        raise InputError("The data inside it is damaged.") from None
    if len(content) > limits.MAX_FILE_BYTES:
        raise InputError(f"The data inside it is larger than the limit of {limits.MAX_FILE_BYTES // 10**6} MB.")
    if hashlib.sha256(content).hexdigest() != sha256:
        raise InputError("The data inside it has changed since it was saved.")
    # An example that a later release has revised or dropped opens as the visitor's own data.
    if is_example and name in EXAMPLES and example_bytes(name) == content:
        return Source(name)
    return Source(name, content)
