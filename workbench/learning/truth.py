"""Sending a simulated series into the workflow, and setting its true model beside the estimates."""

from typing import Any

import pandas as pd

from engine import Fit
from engine.learning.true_model import FACTORS, coefficients_of, model_of
from engine.reading.options import ReadOptions
from engine.theory.process import Process
from engine.theory.roots import find_roots
from workbench.learning.settings import Playground
from workbench.state.analysis import Analysis, Dataset, Source
from workbench.text.describing import listed
from workbench.text.formatting import MISSING

_AS_WRITTEN = ReadOptions(decimal=".", missing_codes=(), date_columns=())


def workflow_choices(settings: Playground, path: pd.Series) -> dict[str, Any]:
    """The choices that put this path in the workflow, under the orders of the process that made it."""
    process, constant = settings.process, settings.used_constant
    model = model_of(process, bool(constant) or not (process.d or process.seasonal_d))
    truth = coefficients_of(process) | {"d": process.d, "D": process.seasonal_d, "period": model.period}
    truth |= {"sigma2": process.sigma2} | {"drift" if model.differences else "mean": constant}
    text = "\n".join(["Simulated series", *map(repr, path.tolist())])
    data = Dataset(Source("the playground", text.encode()), _AS_WRITTEN)
    return {"data": data, "truth": tuple(truth.items()), "model": model, "method": "ml"}


def true_process(analysis: Analysis) -> Process:
    truth = dict(analysis.truth)
    ar, ma, sar, sma = (tuple(v for name, v in truth.items() if name[:-1] == factor) for factor in FACTORS)
    return Process(ar, ma, sar, sma, int(truth["period"]), int(truth["d"]), int(truth["D"]), truth["sigma2"])


def true_values(analysis: Analysis) -> dict[str, float]:
    """Each coefficient's true value, which is 0 for a needless term. Empty unless the series is prepared as made."""
    if not analysis.truth:
        return {}
    model, true = analysis.model, model_of(true_process(analysis))
    same_differences = (model.order[1], model.seasonal[1]) == (true.order[1], true.seasonal[1])
    same_season = true.period in (1, model.period)
    if not (same_differences and same_season and model.transform is None) or model.trend or model.seasonal_means:
        return {}
    return dict.fromkeys(model.arma_names, 0.0) | dict(analysis.truth)


def with_true_values(table: pd.DataFrame, analysis: Analysis) -> pd.DataFrame:
    """A table of coefficients with their true values before the estimates, where they are known."""
    if values := true_values(analysis):
        table = table.copy()
        table.insert(1, "True value", [f"{values[name]:g}" if name in values else MISSING for name in table.iloc[:, 0]])
    return table


def remarks(analysis: Analysis, fit: Fit) -> str:
    """How the fit stands to the truth."""
    process, values = true_process(analysis), true_values(analysis)
    opening = f"This {model_of(process)}, with σ² = {process.sigma2:g}, is the true model."
    if not values:
        return f"{opening} You have prepared the series differently, so the coefficients do not compare."
    table, roots = fit.coefficients, find_roots(process)
    if absent := [name for name, value in values.items() if _is_term(name) and value and name not in table.index]:
        return f"{opening} Your model leaves out {listed(absent)}, so its other terms must make up for that."
    if not roots.causal or (not roots.invertible and not (roots.ma.on_circle or roots.sma.on_circle)):
        return f"{opening} Estimation looks only among causal and invertible models, so it cannot find this one."
    if roots.cancelling:
        return (
            f"{opening} Its AR and MA factors cancel, or nearly, so many pairs of values fit as well as the true one."
        )
    judged = table.loc[table.index.isin(list(values))].dropna()
    if judged.empty:
        return opening
    if missed := [name for name, row in judged.iterrows() if not row["lower"] <= values[name] <= row["upper"]]:
        return (
            f"{opening} The 95% confidence intervals miss the true {listed(missed)}, "
            "as even sound ones do one time in twenty."
        )
    return f"{opening} The 95% confidence intervals hold every true value."


def _is_term(name: str) -> bool:
    return name[:-1] in FACTORS or name in ("mean", "drift")
