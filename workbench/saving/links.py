"""An analysis of an example series as two parameters of an address."""

import base64
import json
import re
import zlib
from collections.abc import Mapping

from engine import InputError
from workbench.examples import EXAMPLES
from workbench.saving import schema
from workbench.saving.kinds import refuse
from workbench.state.analysis import Analysis, Source, example_dataset
from workbench.state.changes import analysis_of

_MAX_LENGTH = 1_800  # characters; proxies and mail programs cut addresses of about 2,000


def to_link(analysis: Analysis) -> dict[str, str] | None:
    """None for the visitor's own data, and for more choices than an address can hold."""
    source = analysis.data.source
    if not source.example or analysis.data.updates:
        return None
    choices = json.dumps(schema.ANALYSIS.shortened(schema.ANALYSIS.write(analysis)), separators=(",", ":"))
    packed = base64.urlsafe_b64encode(zlib.compress(choices.encode(), 9)).decode().rstrip("=")
    return {"example": source.name, "analysis": f"{schema.version()}.{packed}"} if len(packed) <= _MAX_LENGTH else None


def from_link(link: Mapping[str, str]) -> Analysis:
    """`example` alone starts that example afresh."""
    try:
        if (name := link.get("example", "")) not in EXAMPLES:
            refuse("Its example", f"one of {', '.join(EXAMPLES)}", name)
        if "analysis" not in link:
            return analysis_of(example_dataset(name))
        return _unpacked(Source(name), link["analysis"])
    except InputError as error:
        raise InputError(f"This link cannot be opened. {error}") from None


def _unpacked(source: Source, text: str) -> Analysis:
    damaged = InputError("It is damaged or cut short. Copy the whole link again.")
    if not (parts := re.fullmatch(rf"([0-9]{{1,6}})\.(.{{1,{_MAX_LENGTH}}})", text)):
        raise damaged
    schema.check_version(version := int(parts[1]))
    try:  # the checksum that zlib adds catches a changed letter, and so short a text cannot unpack to more than 2 MB
        choices = json.loads(zlib.decompress(base64.urlsafe_b64decode(parts[2] + "==")))
    except (ValueError, RecursionError, zlib.error):
        raise damaged from None
    return schema.analysis_from(source, choices, version)
