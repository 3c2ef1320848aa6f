"""The order search under an Analysis's preparation, and its results as text."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

import engine
from engine import Model
from engine.selection.ranking import CRITERIA, Search
from engine.selection.seasons import arma_period
from workbench import results
from workbench.results import progress
from workbench.server.cache import cached
from workbench.state.analysis import Analysis, Dataset
from workbench.text.formatting import MISSING, fixed

VERDICTS = {True: "Pass", False: "Fail", None: MISSING}


def search(analysis: Analysis) -> Search:
    """Adopting a model or choosing another criterion fits nothing again."""
    return _search(analysis.data, analysis.model.preparation, analysis.searched).ranked_by(analysis.criterion)


@cached
def _search(data: Dataset, steps: Model, highest: tuple[int, int, int]) -> Search:
    y, regressors, _ = results.selection(data)
    found = engine.search(
        y,
        (arma_period(steps),),
        transform=steps.transform,
        seasonal_d=steps.seasonal[1],
        d=steps.order[1],
        trend=steps.trend,
        seasonal_means=steps.seasonal_means,
        events=steps.events,
        fourier=steps.fourier,
        calendar=steps.calendar,
        transfers=steps.transfers,
        regressors=regressors,
        max_p=highest[0],
        max_q=highest[1],
        max_seasonal=highest[2],
        progress=progress.report,
    )
    # A search may leave the season to Fourier terms, but adopting its model must not change the visitor's period.
    kept = tuple(replace(one, model=replace(one.model, period=steps.period)) for one in found.candidates)
    return replace(found, candidates=kept)


def is_same(one: Model, other: Model) -> bool:
    """Whether they differ at most in how they say that there is, or is not, a constant."""
    return replace(one, constant=bool(one.constant_name)) == replace(other, constant=bool(other.constant_name))


def ranking(found: Search, ranks: Iterable[int]) -> pd.DataFrame:
    """The candidates at these ranks, counted from 0."""
    table, rows = found.table, []
    for rank in ranks:
        one = found.candidates[rank]
        scores = (fixed(table[name].iloc[rank], 2) for name in (found.criterion, "delta"))
        rows.append((str(one.model), *scores, VERDICTS[one.adequate], one.set_aside or one.remark))
    return pd.DataFrame(rows, columns=["Model", CRITERIA[found.criterion], "Above the best", "Residuals", "Remark"])
