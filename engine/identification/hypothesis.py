"""The one shape that every test returns."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd
from scipy.special import ndtr

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class HypothesisTest:
    """A test's result. `null` and `alternative` are sentences without a full stop."""

    name: str
    statistic: float
    p_value: float
    null: str
    alternative: str
    lags: int | None = None
    df: int | None = None

    @property
    def rejects(self) -> bool:
        """Whether the null hypothesis is rejected at 5%."""
        return self.p_value < SIGNIFICANCE

    @property
    def p_text(self) -> str:
        """The p-value for a sentence, such as "p = 0.031" or "p < 0.001"."""
        return "p < 0.001" if self.p_value < 0.001 else f"p = {self.p_value:.3f}"

    @property
    def conclusion(self) -> str:
        lead = "Evidence that" if self.rejects else "No clear evidence that"
        return f"{lead} {self.alternative[0].lower()}{self.alternative[1:]}"

    def __str__(self) -> str:
        return f"{self.name}: {self.statistic:.4g}, {self.p_text}. {self.conclusion}."


def results_table(tests: Iterable[HypothesisTest]) -> pd.DataFrame:
    """One row a test."""
    columns = ["name", "statistic", "p_value", "lags", "df", "null", "alternative", "conclusion"]
    table = pd.DataFrame([[getattr(test, column) for column in columns] for test in tests], columns=columns)
    return table.astype({"lags": "Int64", "df": "Int64"}).set_index("name").rename_axis("test")


def two_sided(z: float) -> float:
    """The p-value of a standard normal statistic."""
    return float(2 * ndtr(-abs(z)))
