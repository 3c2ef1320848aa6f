"""From an Analysis to its automatic one, and the automatic forecast in words."""

from dataclasses import replace

import pandas as pd

from engine.preparation.transforms import transform_name
from workbench import describing, results, seasons
from workbench.analysis import Analysis
from workbench.changes import changed


def automatic_analysis(analysis: Analysis) -> Analysis:
    """The six steps filled in with the best single model, and the combination as the forecast.

    It keeps the data, the seasons, the horizon, the levels and the future regressors.
    """
    cycles = analysis.cycles if analysis.automatic else seasons.cycles(results.series(analysis.data), analysis.model)
    asked = changed(analysis, method="ml", start=None, automatic="combined", cycles=cycles)
    model = results.auto_forecast(asked).best.model
    if model.period == 1:  # it has no seasonal AR or MA terms, but the plots and baselines still want the period
        model = replace(model, period=analysis.model.period)
    return changed(asked, model=model, automatic="combined", cycles=asked.cycles)


def origin(analysis: Analysis) -> str:
    """One sentence on where an automatic forecast comes from."""
    members = results.auto_forecast(analysis).members
    single = describing.full_name(analysis.model)
    if not analysis.combined:
        return f"This is the forecast of the best single model, {single}."
    if len(members) == 1:
        return f"This automatic forecast comes from {describing.full_name(members[0][0])}."
    return f"This forecast combines {len(members)} models. The earlier steps show the best single one, {single}."


def weights(analysis: Analysis) -> pd.DataFrame:
    """The combined models, heaviest first, as text."""
    found = results.auto_forecast(analysis)
    rows = [
        (label, transform_name(model.transform), f"{weight:.0%}")
        for label, (model, weight) in zip(found.weights["model"], found.members, strict=True)
    ]
    return pd.DataFrame(rows, columns=["Model", "Scale", "Weight"])
