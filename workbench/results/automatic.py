"""From an Analysis to its automatic one, and the automatic forecast in words."""

from dataclasses import replace

import pandas as pd

from engine import InputError, Model
from engine.estimation.problem import build_problem
from engine.preparation.transforms import transform_name
from engine.selection.seasons import model_cycles
from engine.timeline import time_label
from workbench import results
from workbench.results import events
from workbench.state.analysis import Analysis
from workbench.state.changes import MAX_PINNED, changed
from workbench.text import describing


def automatic_analysis(analysis: Analysis) -> Analysis:
    """The six steps filled in with the best single model, and the combination as the forecast.

    It keeps the data, the seasons, the horizon, the levels and the future regressors. It cannot use the visitor's
    events, so a model that has some is pinned.
    """
    if analysis.model.events and not analysis.automatic:
        others = tuple(model for model in analysis.pinned if model != analysis.model)
        if len(others) == MAX_PINNED:
            raise InputError(
                "An automatic forecast leaves out your events, and there is no room to pin the model that has them. "
                "Unpin a model on the Estimate page first."
            )
        analysis = changed(analysis, pinned=(*others, analysis.model))
    cycles = analysis.cycles if analysis.automatic else model_cycles(results.series(analysis.data), analysis.model)
    asked = changed(analysis, method="ml", start=None, automatic="combined", cycles=cycles)
    found = results.auto_forecast(asked)
    best = found.best.model
    # A model with no seasonal lags has no period, but the plots and the baselines still want the visitor's.
    model = replace(best, period=asked.model.period if best.period == 1 else best.period)
    filled = changed(asked, model=model, detected=asked.detected + best.events, automatic="combined")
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


def omitted_events_note(analysis: Analysis) -> tuple[Model, str] | None:
    """The latest pinned model with events that the automatic forecast leaves out, and a sentence that says so."""
    index = results.series(analysis.data).index
    for model in reversed(analysis.pinned):
        if left := [event for event in model.events if event not in analysis.model.events]:
            names = events.named(left, index, "the")
            return model, f"This automatic forecast leaves out {names}. Your own model is pinned on the Estimate page."
    return None


def weights(analysis: Analysis) -> pd.DataFrame:
    """The combined models, heaviest first, as text."""
    found = results.auto_forecast(analysis)
    rows = [
        (label, transform_name(model.transform), f"{weight:.0%}")
        for label, (model, weight) in zip(found.weights["model"], found.members, strict=True)
    ]
    return pd.DataFrame(rows, columns=["Model", "Scale", "Weight"])
