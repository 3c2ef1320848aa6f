"""A Learn page's settings as the parameters of its address, and back."""

import re
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any, TypeVar

from engine import InputError
from engine.estimation.methods import METHODS
from workbench.learning.presets import PRESETS, matching
from workbench.learning.settings import (
    EXTRAS,
    MAX_COEFFICIENT,
    MAX_METHODS,
    MAX_TERMS,
    RANGES,
    Lab,
    Playground,
    Practice,
)

Settings = TypeVar("Settings", Playground, Lab, Practice)

# A link's lists are written with underscores, because a comma would show in the address as %2C.
_SEPARATORS = re.compile(r"[\s,;_]+")
_EMPTY = "none"
_MODEL = {*MAX_TERMS, "d", "D"}


def parameters(kind: type[Settings]) -> list[str]:
    """The names that belong to this page. All others in the address are left alone."""
    names: list[str] = [field.name for field in fields(kind)]
    return ["preset", *names] if kind in PRESETS else names


def to_link(settings: Settings) -> dict[str, str]:
    """The preset, if the model is one, and whatever differs from it or from the defaults. Never empty."""
    kind = type(settings)
    name = matching(settings)
    base = PRESETS[kind][name].settings if name else kind()
    values = {key: value for key, value in vars(settings).items() if value != getattr(base, key)}
    if isinstance(settings, Practice):
        values = vars(settings)
    elif not (name or values.keys() & _MODEL):
        values = {"ar": ()} | values
    return ({"preset": name} if name else {}) | {key: _format_setting(value) for key, value in values.items()}


def from_link(kind: type[Settings], link: Mapping[str, str]) -> tuple[Settings, list[str]]:
    """The settings, and the names of the parameters that made no sense and were passed over."""
    presets, values, refused = PRESETS.get(kind, {}), {}, []
    for name in parameters(kind):
        if name in link:
            try:
                values[name] = presets[link[name]] if name == "preset" else parse_setting(kind, name, link[name])
            except (ValueError, KeyError):
                refused.append(name)
    if "preset" in values:
        return replace(values.pop("preset").settings, **values), refused
    # A link with no model of its own, or none that can be read, opens the first preset.
    base = kind() if values.keys() & _MODEL or not presets else next(iter(presets.values())).settings
    return replace(base, **values), refused


def parse_setting(kind: type[Settings], name: str, text: str) -> Any:
    """One setting from a link or a text box. Anything out of range is a ValueError."""
    words = [word for word in _SEPARATORS.split(text.replace("−", "-")) if word not in ("", _EMPTY)]
    if name in MAX_TERMS:
        return _coefficients(words, MAX_TERMS[name])
    default = getattr(kind(), name)
    if name in RANGES:
        value, (lowest, highest) = type(default)(text), RANGES[name]
        valid = lowest <= value <= highest
    elif name == "methods":
        value = tuple(dict.fromkeys(words))
        valid = set(value) <= set(METHODS) and len(value) <= MAX_METHODS
    elif name == "extra":
        value, valid = text, text in EXTRAS
    else:
        value, valid = text == "1", text in ("0", "1")
    if not valid:
        raise ValueError(name)
    return value


def format_coefficients(coefficients: tuple[float, ...]) -> str:
    """As a text box shows them."""
    return ", ".join(map(_format_setting, coefficients))


def _coefficients(words: list[str], most: int) -> tuple[float, ...]:
    try:
        values = tuple(round(float(word), 10) + 0.0 for word in words)
        if len(values) <= most and all(abs(value) <= MAX_COEFFICIENT for value in values):
            return values
    except ValueError:
        pass
    raise InputError(
        f"Type up to {most} numbers from -{MAX_COEFFICIENT} to {MAX_COEFFICIENT}, with decimal points and "
        "with commas between them, such as 1.2, -0.32."
    )


def _format_setting(value: Any) -> str:
    if isinstance(value, tuple):
        return "_".join(map(_format_setting, value)) or _EMPTY
    return str(int(value) if isinstance(value, bool) else value).removesuffix(".0")
