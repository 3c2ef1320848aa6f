"""The Learn pages' results in words and tables."""

import pandas as pd

from engine.learning.sampling_distributions import ExperimentResult
from engine.learning.true_model import model_of
from engine.theory.process import Process
from engine.theory.roots import Roots
from workbench.text.formatting import MISSING, fixed, number, same_precision

LEVELS = {1: "AR or MA", 2: "Mixed", 3: "Seasonal"}
HINTS = {
    1: "It is a pure AR or a pure MA, of order 1 or 2. Which chart cuts off, and after which lag?",
    2: "It may be mixed, and it may need a difference. Settle d first: the charts follow your choice.",
    3: "It has a season of {period} steps. Settle D and d first, then read the first lags and the seasonal lags apart.",
}
OVERVIEW_LEGEND = (
    "Blue is this sample, with green at the seasonal lags. Orange is the model, and grey is the 95% band of white "
    "noise. The circle shows inverse roots: dots for AR, with the differences among them, and diamonds for MA. "
    "Inside is stable. ψ is one shock's effect on later values, and −π the weight of each past value in a forecast. "
    "Δy is the differenced series."
)
RMSE_EXPLANATION = (
    "The RMSE is the typical distance from the truth. It counts both the bias, a lean to one side, and the spread."
)
_SIMILAR_EFFICIENCY = 0.9  # in relative efficiency


def properties(process: Process, roots: Roots) -> str:
    """Whether the process is stationary, causal and invertible."""
    if not roots.stationary:
        ar = "is not stationary, not causal,"
    elif not roots.causal:
        ar = "explodes: it is not causal,"
    elif roots.differences:
        ar = "is not stationary. Differenced, it is stationary, causal"
    else:
        ar = "is stationary, causal"
    link = "and" if roots.causal == roots.invertible else "but"
    return f"This {model_of(process)} {ar} {link} {'' if roots.invertible else 'not '}invertible."


def conclusion(result: ExperimentResult, n: int, coefficient: str) -> str:
    """Which estimator comes closest, and by how much."""
    rows = result.scores(n, coefficient).dropna(subset="rmse").sort_values("rmse")
    if rows.empty:
        return "No method gave an estimate."
    best, worst = rows.iloc[0], rows.iloc[-1]
    target = f"{coefficient} from {n:,} values"
    if len(rows) == 1:
        return f"{best.name} estimates {target} with an RMSE of {number(best['rmse'], 2)}."
    if worst["efficiency"] > _SIMILAR_EFFICIENCY:
        return f"There is little to choose: each estimates {target} with an RMSE near {number(best['rmse'], 2)}."
    low, high = same_precision([best["rmse"], worst["rmse"]], best["rmse"])
    return f"Closest for {target}: {best.name}, with an RMSE of {low}. Furthest: {worst.name}, with {high}."


def scores(result: ExperimentResult, n: int, coefficient: str) -> pd.DataFrame:
    rows = result.scores(n, coefficient)
    resolution = min(rows["rmse"].min(), 0.01)
    table = [
        (
            label,
            *same_precision(row[["bias", "std_dev", "asymptotic", "rmse"]], resolution),
            *map(_percent, row[["efficiency", "coverage", "unstable", "failed"]]),
        )
        for label, row in rows.iterrows()
    ]
    headings = ["Bias", "Std. dev.", "In theory", "RMSE", "Efficiency", "Coverage", "Unstable", "Failed"]
    return pd.DataFrame(table, columns=["Method", *headings])


def caveats(result: ExperimentResult, n: int, coefficient: str) -> str:
    """How far the table can be trusted."""
    rows = result.scores(n, coefficient)
    sentences = [
        f"Every method fits the same {result.experiment.replications:,} series.",
        f"Chance leaves each bias uncertain by up to ±{number(2 * rows['bias_error'].max(), 1)}.",
    ]
    if rows["failed"].any():
        sentences.append("A method's scores leave out the series on which it failed, which can flatter it.")
    if rows["asymptotic"].isna().any():
        sentences.append("There is no normal curve where an MA root is on the unit circle or two factors cancel.")
    return " ".join(sentences)


def score(points: list[float]) -> str:
    return f"{sum(points):g} of {len(points)}"


def _percent(share: float) -> str:
    if pd.isna(share):
        return MISSING
    return f"{fixed(100 * share, 1 if 0 < share < 0.1 else 0)}%"
