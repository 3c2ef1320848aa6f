"""What an analysis keeps of each update: the rows that came, as numbers and labels, and what was made of them."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from engine import InputError
from engine.terms.event import EventKind
from engine.updating.monitoring import Status
from engine.updating.times import Time, as_index
from engine.updating.track_record import Numbers


@dataclass(frozen=True)
class Update:
    """The new and revised rows of one file, by column. `end` is where the range of dates had been cut until then."""

    name: str
    sha256: str
    times: tuple[Time, ...]
    columns: tuple[tuple[str, tuple[float | str | None, ...]], ...]
    end: str | None = None

    def __post_init__(self) -> None:
        if any(len(values) != len(self.times) for _, values in self.columns):
            raise InputError("An update needs one value in each column for each of its times.")

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Kept, since every cached result is looked up by its data."""
        return hash((self.times, self.columns, self.end))

    def table(self, like: pd.Index, skipped: int) -> pd.DataFrame:
        return pd.DataFrame(dict(self.columns), as_index(self.times, like, skipped), dtype=object)


@dataclass(frozen=True)
class Review:
    """The latest update: what it `found`, and the verdict. Where something broke, `position` is the step.

    `carried` is the forecast from the new data with the old estimates. `is_open` until the visitor acts on it.
    """

    found: tuple[str, ...]
    status: Status
    headline: str
    detail: str
    position: int | None
    kinds: tuple[EventKind, ...]
    carried: Numbers
    is_open: bool = True
