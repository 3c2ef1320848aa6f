"""The future of a model's inputs, and what it adds to a forecast's error where that future is itself a forecast."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.display import Displayable, Part, Table
from engine.estimation.result import Fit
from engine.terms.denominator import divided
from engine.terms.regressor import Regressor
from engine.terms.transfer import Transfer

MIN_PAIRS = 10  # of residuals, to estimate how two inputs' shocks go together


@dataclass(frozen=True, eq=False)
class FutureInputs(Displayable):
    """The regressors' values ahead, for `forecast(regressors=...)`.

    `table` has one row a step. `fits` holds the own model of each input that is forecast, whose error the prediction
    intervals include. `assumptions` say in words where each column comes from, and `cautions` name any value that lies
    far outside its input's history.
    """

    table: pd.DataFrame
    fits: Mapping[str, Fit] = field(default_factory=dict)
    assumptions: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()

    def _parts(self) -> Iterator[Part]:
        yield "\n".join(self.assumptions)
        yield Table(self.table, "{:.6g}")
        yield from self.cautions


def input_values(regressors: Any) -> Any:
    """The table, whichever way the future regressors were given."""
    return regressors.table if isinstance(regressors, FutureInputs) else regressors


def response_to(fit: Fit, name: str, changes: FloatArray) -> FloatArray:
    """The change in the series, on the modelling scale, that follows these changes in a numeric input."""
    problem, total = fit.problem, np.zeros(len(changes))
    for column, term, weight in zip(problem.terms, problem.owners, fit.estimate.regression, strict=True):
        if isinstance(term, Regressor) and column == name:
            total += weight * changes
        elif isinstance(term, Transfer) and term.regressor == name:
            delayed = np.concatenate([np.zeros(term.lags[column]), changes])[: len(changes)]
            total += weight * divided(delayed, problem.denominators.get(term, np.zeros(0)))
    return total


def shock_factor(fits: list[Fit]) -> FloatArray:
    """L such that L L' is the correlation of the inputs' shocks at the same step."""
    residuals = pd.DataFrame({i: fit.innovations for i, fit in enumerate(fits)})
    correlation = np.nan_to_num(residuals.corr(min_periods=MIN_PAIRS).to_numpy())
    np.fill_diagonal(correlation, 1)
    variances, directions = np.linalg.eigh(correlation)
    factor = directions * np.sqrt(np.maximum(variances, 0))  # gaps can make the pairs' correlations inconsistent
    return factor / np.linalg.norm(factor, axis=1, keepdims=True)
