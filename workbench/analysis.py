"""The data and every choice made about it, as plain hashable values. All results derive from these."""

import hashlib
from dataclasses import dataclass, field
from typing import Literal

from engine import InputError, Model
from engine.reading.options import ReadOptions
from workbench.examples import EXAMPLES, Example, example_bytes


@dataclass(frozen=True)
class Source:
    """A file's bytes, or an example's name. Hashing and comparing use the digest, so a large file costs nothing."""

    name: str
    upload: bytes | None = field(default=None, compare=False, repr=False)
    digest: str = field(init=False)

    def __post_init__(self) -> None:
        if self.upload is None and self.name not in EXAMPLES:
            raise InputError(f"There is no example {self.name!r}. Choose one of: {', '.join(EXAMPLES)}.")
        object.__setattr__(self, "digest", "" if self.upload is None else hashlib.sha256(self.upload).hexdigest())

    @property
    def example(self) -> Example | None:
        return EXAMPLES[self.name] if self.upload is None else None

    @property
    def content(self) -> bytes:
        return example_bytes(self.name) if self.upload is None else self.upload

    @property
    def title(self) -> str:
        return self.example.title if self.example else self.name


@dataclass(frozen=True)
class Dataset:
    """Which series to take from a source. A `column` of None leaves that to the reader."""

    source: Source
    options: ReadOptions = field(default_factory=ReadOptions)
    column: str | None = None
    regressors: tuple[str, ...] = ()


@dataclass(frozen=True)
class Analysis:
    """Build one with `changes.analysis_of`, and alter it only with `changes.changed`.

    `start` names where an iterative method's starting values come from; None is the method's own choice.
    `future` holds the regressor values that the visitor typed, as (steps ahead from 0, regressor, value).
    `truth` holds the model that made a simulated series, as (name, value). Any change of data drops it.
    """

    data: Dataset
    model: Model
    method: str = "ml"
    start: str | None = None
    horizon: int = 12
    levels: tuple[float, ...] = (80, 95)
    point: Literal["median", "mean"] = "median"
    future: tuple[tuple[int, str, float], ...] = ()
    truth: tuple[tuple[str, float], ...] = ()


def example_dataset(name: str) -> Dataset:
    source = Source(name)
    return Dataset(source, regressors=EXAMPLES[name].regressors)
