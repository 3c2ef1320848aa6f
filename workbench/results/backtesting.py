"""How an Analysis would have forecast the series' own past."""

from contextlib import suppress
from typing import Any

import pandas as pd

import engine
from engine import InputError, Model
from engine.evaluation.accuracy import MODEL, Backtest
from workbench import results
from workbench.results import evidence, progress
from workbench.server.cache import cached
from workbench.state.analysis import Analysis, Dataset
from workbench.text.formatting import MISSING, fixed, number

MEASURES = {"mae": "MAE", "rmse": "RMSE", "mape": "MAPE", "mase": "MASE", "coverage": "Within interval"}


def backtest(analysis: Analysis) -> Backtest:
    """Of the forecast that the analysis shows. A combination, a lambda and outliers are found afresh at each origin."""
    shared: dict[str, Any] = {"origins": analysis.origins, "level": max(analysis.levels, default=95)}
    if analysis.data.regressors:
        shared["inputs"] = analysis.backtest_inputs
    if analysis.combined:
        shared |= {"country": analysis.data.country, "terms": (kept := results.kept_terms(analysis))}
        shared["detected"] = tuple(event for event in kept.events if event in analysis.detected) or None
        return _backtest(analysis.data, None, analysis.horizon, period=analysis.cycles, **shared)
    return _backtest(
        analysis.data,
        analysis.model,
        analysis.horizon,
        method=analysis.method,
        depth=analysis.depth,
        refine=analysis.refine,
        point=analysis.point,
        uncertainty=analysis.uncertainty,
        estimated_lambda=_has_estimated_lambda(analysis),
        detected=tuple(event for event in analysis.model.events if event in analysis.detected) or None,
        **shared,
    )


def measures(found: Backtest) -> pd.DataFrame:
    """One row a method, as text. A measure that is not defined for this series is left out."""
    return _as_text(found.summary.dropna(axis=1, how="all"), "Method")


def measures_by_step(found: Backtest) -> pd.DataFrame:
    """The model's measures at each step ahead, as text."""
    return _as_text(found.by_horizon.loc[[MODEL]].droplevel(0).dropna(axis=1, how="all"), "Steps ahead")


@cached
def _backtest(data: Dataset, model: Model | None, horizon: int, **settings: Any) -> Backtest:
    y, regressors, _ = results.selection(data)
    return engine.backtest(y, model, horizon, regressors=regressors, progress=progress.report, **settings)


def _has_estimated_lambda(analysis: Analysis) -> bool:
    """Guerrero's choice has seen the whole series. Any other lambda is the visitor's own."""
    if isinstance(analysis.model.transform, float):
        with suppress(InputError):
            return analysis.model.transform == evidence.best_lambda(analysis.data, analysis.model.period)
    return False


def _as_text(table: pd.DataFrame, corner: str) -> pd.DataFrame:
    def cell(measure: str, value: float) -> str:
        if pd.isna(value):
            return MISSING
        if measure in ("mape", "coverage"):
            return f"{fixed(value, int(measure == 'mape'))}%"
        return fixed(value, 2) if measure == "mase" else number(value)

    rows = [(str(label), *(cell(str(name), value) for name, value in row.items())) for label, row in table.iterrows()]
    return pd.DataFrame(rows, columns=[corner, *(MEASURES[name] for name in table.columns)])
