"""The interface that every kind of regression term shares."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.timeline import Timeline, Window

FIRST_DELTA = 0.5  # where the search starts. At 0, a fading pulse would be the same column as a plain one


@dataclass(frozen=True, eq=False)
class Steps:
    """The past or future steps for which columns are wanted, with the regressors' values there.

    `window` holds the data of the fit. Whatever a term learns from data, it learns from that, so that its columns are
    the same for every stretch. `deltas` holds the estimated denominator of each term that has one.
    """

    window: Window
    start: int
    stop: int
    regressors: pd.DataFrame | None
    deltas: Mapping["Term", FloatArray] = field(default_factory=dict)
    earlier: pd.DataFrame | None = None  # the regressors up to `start`, for terms that lag them

    def deltas_of(self, term: "Term") -> FloatArray:
        return self.deltas.get(term, term.starting_deltas)

    @property
    def timeline(self) -> Timeline:
        return self.window.timeline

    @property
    def positions(self) -> IntArray:
        """On the whole timeline."""
        return np.arange(self.start, self.stop)

    @property
    def elapsed(self) -> FloatArray:
        """Since the window's start. Far from their origin, powers of time are too alike to tell apart."""
        return np.arange(self.start - self.window.start, self.stop - self.window.start, dtype=np.float64)


class Term(ABC):
    """Adds named columns to the regression. Each kind is a frozen dataclass.

    `group` gathers like terms. A column that repeats earlier ones, or that differencing removes, is refused where
    `is_effect` says that the caller wants its own coefficient. Otherwise it is left out, since the model is the same.

    The columns of a term with a `denominator` are divided by 1 − δ₁B − … − δᵣBʳ, whose deltas are estimated too.
    Several columns are shown as one row and one picture, unless `has_like_columns` is False.
    """

    group: ClassVar[str]
    is_effect: ClassVar[bool] = False
    denominator: int = 0
    has_like_columns: ClassVar[bool] = True

    @abstractmethod
    def label(self, timeline: Timeline) -> str:
        """The term in words, such as "step 1899"."""

    @abstractmethod
    def columns(self, steps: Steps) -> dict[str, FloatArray]:
        """Each column's values at these steps, under the name of its coefficient."""

    def contrasts(self, names: tuple[str, ...]) -> dict[str, dict[str, float]]:
        """The effects to picture, each as weights on these coefficients."""
        return {name: {name: 1.0} for name in names}

    def width(self) -> int:
        """At most how many columns it has, where that is known without data. It is checked before they are built."""
        return 1

    def inputs(self) -> dict[str, int]:
        """The regressors that it reads, each with the steps before it acts."""
        return {}

    def unknown(self, window: Window) -> BoolArray | None:
        """The steps where its columns rest on values that nobody has. Their responses stay out of the likelihood."""
        return None

    def note(self, window: Window) -> str:
        """Whatever the reader should know of how it took the data."""
        return ""

    @property
    def starting_deltas(self) -> FloatArray:
        return FIRST_DELTA * (np.arange(self.denominator) == 0)
