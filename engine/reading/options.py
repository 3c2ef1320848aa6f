"""The choices that override the reader's guesses, and the error that asks for one."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from engine import limits
from engine.errors import InputError, whole_number

Where = tuple[tuple[str, str], ...]  # (column, label) pairs
SECTION = "section"  # in a `where`, the column that stands for a table's title
BY_LINE = "from line "  # and its first line: the label of a section by its place

# Each maps the values that an option takes to words for a person.
DELIMITERS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "pipe", " ": "spaces", "": "one column"}
DECIMALS = {".": "decimal point (1,234.5)", ",": "decimal comma (1.234,5)"}
DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
SHAPES = {
    "columns": "one series a column",
    "across": "time runs across the columns",
    "wrapped": "one series wrapped over the lines",
}
BLOCKS = {True: "find each table, and join those that continue", False: "one sheet as one table"}
AGGREGATES = {"sum": "add them up", "mean": "average them", "first": "keep the first", "last": "keep the last"}
FREQUENCIES = (
    "yearly", "half-yearly", "quarterly", "monthly", "weekly", "business days", "daily",
    "hourly", "half-hourly", "every 15 minutes", "every 10 minutes", "every 5 minutes", "every minute",
)  # fmt: skip


class ChoiceError(InputError):
    """The file can be read in several ways. Setting `option` to one of `choices` settles it.

    `question` is the message without its advice to programmers, and `labels` puts each choice in words.
    For the option `where`, each choice is a whole value of it: a tuple of (column, label) pairs.
    """

    def __init__(self, question: str, option: str, choices: Mapping[Any, str]) -> None:
        self.question, self.option = question, option
        self.choices, self.labels = tuple(choices), dict(choices)
        shown = [f"{option}={dict(choice) if option == 'where' else choice!r}" for choice in self.choices[:4]]
        more = f", or one of {len(choices) - 4:,} more" if len(choices) > 4 else ""
        super().__init__(f"{question} Pass {' or '.join(shown)}{more}.")

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return type(self), (self.question, self.option, self.labels)


class ReadingWarning(UserWarning):
    """A file was read, but perhaps not as its user meant."""


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a file. None leaves a choice to the reader. `ReadOptions(**asdict(options))` survives JSON."""

    sheet: str | None = None
    blocks: bool | None = None  # False reads one sheet as one table, with nothing cut apart or joined
    encoding: str | None = None
    delimiter: str | None = None  # one of DELIMITERS, or any other single character
    header_row: int | None = None  # the line that holds the names, from 1; 0 for none
    shape: str | None = None  # one of SHAPES
    decimal: str | None = None  # one of DECIMALS
    missing_codes: tuple[str, ...] | None = None  # such as ("-99.99",); () takes every number at face value
    date_columns: tuple[str, ...] | None = None  # one, or parts such as year and month; () ignores dates
    date_order: str | None = None  # one of DATE_ORDERS
    century: int | None = None  # of the earliest two-digit year, such as 1900
    id_columns: tuple[str, ...] | None = None  # what tells a long table's series apart; () pools all rows
    where: Where = ()  # a mapping is accepted too
    frequency: str | None = None  # one of FREQUENCIES, or the like of "every 2 hours"
    aggregate: str | None = None  # one of AGGREGATES, for repeated times and for rows that share a step
    start: str | None = None  # a date such as "1990" or "1990-03-15"; an observation's number where undated
    end: str | None = None  # inclusive: "1990" runs to the end of that year

    def __post_init__(self) -> None:
        tables: dict[str, Any] = {
            "shape": SHAPES,
            "decimal": DECIMALS,
            "date_order": DATE_ORDERS,
            "aggregate": AGGREGATES,
            "blocks": BLOCKS,
        }
        for name, allowed in tables.items():
            if (value := getattr(self, name)) not in (None, *allowed):
                raise InputError(f"{name} is {value!r}. Choose one of {', '.join(map(repr, allowed))}.")
        if self.delimiter is not None and not _is_delimiter(self.delimiter):
            raise InputError(f"delimiter is {self.delimiter!r}. Choose one character, such as ',' or ';'.")
        tidy: dict[str, Any] = {"where": _pairs(self.where)}
        for name, highest in (("header_row", limits.MAX_ROWS), ("century", 2900)):
            if (value := getattr(self, name)) is not None:
                tidy[name] = whole_number(value, name, 0, highest)
        for name in ("sheet", "encoding", "frequency", "start", "end"):
            if (value := getattr(self, name)) is not None:
                tidy[name] = str(value)
        for name in ("missing_codes", "date_columns", "id_columns"):
            if (value := getattr(self, name)) is not None:
                several = isinstance(value, Iterable) and not isinstance(value, str)
                tidy[name] = tuple(map(str, value if several else [value]))
        for name, value in tidy.items():
            object.__setattr__(self, name, value)

    @property
    def has_section_by_line(self) -> bool:
        """Whether `where` names a section as "from line 26", which is a part of the sheet read as one table."""
        return dict(self.where).get(SECTION, "").startswith(BY_LINE)


def _is_delimiter(value: Any) -> bool:
    return isinstance(value, str) and len(value) <= 1 and value not in ('"', "\n", "\r") and value.isascii()


def _pairs(where: Any) -> Where:
    try:
        return tuple((str(column), str(label)) for column, label in dict(() if where is None else where).items())
    except (TypeError, ValueError) as error:
        raise InputError("where must pair columns with labels, such as where={'symbol': 'MSFT'}.") from error
