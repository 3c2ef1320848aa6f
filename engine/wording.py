"""Small phrases shared by the reader's notes and messages."""

from collections.abc import Sequence

NO_NUMBERS = "The file has no column of numbers. Check the delimiter and the header row, or choose another file."
_SHOWN = 8
_LONGEST = 80


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shortened(text: str) -> str:
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"


def listed(names: Sequence[str]) -> str:
    """The first few names in quotes, and how many more there are."""
    shown = ", ".join(f"'{shortened(name)}'" for name in names[:_SHOWN])
    return shown + (f" and {len(names) - _SHOWN:,} more" if len(names) > _SHOWN else "")
