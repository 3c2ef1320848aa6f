"""The interface that every kind of regression term shares."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from engine.arrays import FloatArray, IntArray
from engine.timeline import Timeline, Window


@dataclass(frozen=True, eq=False)
class Steps:
    """The past or future steps for which columns are wanted, with the regressors' values there.

    `window` holds the data of the fit. Whatever a term learns from data, it learns from that, so that its columns are
    the same for every stretch.
    """

    window: Window
    start: int
    stop: int
    regressors: pd.DataFrame | None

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
    Several columns are shown as one row and one picture, unless `has_like_columns` is False.
    """

    group: ClassVar[str]
    is_effect: ClassVar[bool] = False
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
