"""From an Analysis to its automatic one, and the automatic forecast in words."""

from dataclasses import replace

import pandas as pd

from engine.estimation.problem import build_problem
from engine.preparation.transforms import transform_name
from engine.selection.seasons import model_cycles
from engine.timeline import time_label
from workbench import results
from workbench.state.analysis import Analysis
from workbench.state.changes import changed
from workbench.text import describing
from workbench.text.formatting import capitalised, number

CANDIDATES_CAPTION = (
    "Recent error is the mean absolute error of each candidate's forecasts of the recent past, in the data's units. "
    "Its weight starts at the prior, and grows where it erred less than the others. Each shows its best orders."
)


def automatic_analysis(analysis: Analysis) -> Analysis:
    """The six steps filled in with the best single model, and the combination as the forecast.

    It keeps the data, the seasons, the horizon, the levels, the future regressors and the visitor's own terms.
    """
    cycles = analysis.cycles if analysis.automatic else model_cycles(results.series(analysis.data), analysis.model)
    asked = changed(analysis, method="ml", start=None, baseline=None, automatic="combined", cycles=cycles)
    found = results.auto_forecast(asked)
    best = found.best.model
    # A model with no seasonal lags has no period, but the plots and the baselines still want the visitor's.
    model = replace(best, period=asked.model.period if best.period == 1 else best.period)
    spikes = tuple(event for event in best.events if event not in results.kept_terms(asked).events)
    filled = changed(asked, model=model, detected=asked.detected + spikes, spikes=spikes, automatic="combined")
    if found.start:
        y, regressors, _ = results.selection(asked.data)
        build_problem(y, model, regressors)
    return filled


def origin(analysis: Analysis) -> str:
    """One sentence on where an automatic forecast comes from."""
    members = results.auto_forecast(analysis).members
    single = describing.full_name(analysis.model)
    if not analysis.combined:
        return f"This is the forecast of the best single model, {single}."
    if len(members) == 1:
        return f"This automatic forecast comes from {describing.full_name(members[0][0])}."
    return f"This forecast combines {len(members)} models. The earlier steps show the best single one, {single}."


def notes(analysis: Analysis) -> list[str]:
    """What to know before trusting an automatic forecast."""
    found = list(results.auto_forecast(analysis).notes) if analysis.combined else []
    if analysis.data.options.start:
        first = time_label(results.series(analysis.data).index, 0)
        found.append(f"The range is narrowed, so values before {first} are left out.")
    return found


def residual_warning(analysis: Analysis) -> str:
    return (
        f"The best single model, {analysis.model}, leaves a pattern in its residuals. The others in the combination "
        "may do so too, so a better forecast is likely to exist."
    )


def other_scale_note(analysis: Analysis) -> str | None:
    """The weights depend on the horizon, so a new one can pass the lead to another scale."""
    shown, leading = analysis.model.transform, results.auto_forecast(analysis).model.transform
    if shown == leading:
        return None
    return (
        f"At this horizon the {transform_name(leading)} carries the forecast, but the earlier steps show a model on "
        f"the {transform_name(shown)}."
    )


def candidates(analysis: Analysis) -> pd.DataFrame:
    """How each did lately, heaviest first, as text. What they all share is left out."""
    found = results.auto_forecast(analysis).candidates
    choices = {
        "Trend": found["trend"].map(capitalised),
        "Season": found["season"].map(capitalised),
        "Scale": found["scale"].str.removesuffix(" scale").map(capitalised),
        "Fitted to": found["steps"].map(lambda steps: "All" if steps == found["steps"].max() else f"Last {steps:,}"),
    }
    scores = {
        "Orders": found["model"].str.replace(r" with \w+$", "", regex=True),
        "Recent error": found["recent_error"].map(number),
        "Prior": found["prior"].map("{:.0%}".format),
        "Weight": found["weight"].map("{:.0%}".format),
    }
    return pd.DataFrame({name: column for name, column in choices.items() if column.nunique() > 1} | scores)
