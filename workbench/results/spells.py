"""Disrupted spells: finding them, leaving them out of an Analysis, and what that does to the forecast."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine import Event, InputError, Model
from engine.diagnostics.disruptions import Disruption, find_disruptions
from engine.timeline import Timeline, time_label, timeline_of
from engine.timeline.spells import Spell, covered
from workbench import results
from workbench.results import automatic
from workbench.server.cache import cached
from workbench.state.analysis import Analysis, Dataset
from workbench.state.changes import changed
from workbench.text import describing
from workbench.text.formatting import count, same_precision

KEPT, LEFT_OUT = "With every value", "With the dates left out"


def found(analysis: Analysis) -> tuple[Disruption, ...]:
    """The outliers that were detected would hide the run that they belong to, so the model goes without them."""
    known = tuple(event for event in analysis.model.events if event not in analysis.detected)
    return _found(analysis.data, replace(analysis.model, events=known))


@cached
def _found(data: Dataset, model: Model) -> tuple[Disruption, ...]:
    try:
        return find_disruptions(results.fit_of(data, model, "ml", None))
    except InputError:  # another method may fit what maximum likelihood cannot
        return ()


def with_spells(analysis: Analysis, spells: tuple[Spell, ...]) -> Analysis:
    """The analysis that leaves out these spells and no others, or an InputError if its model then cannot be fitted."""
    other = _same_model(analysis, spells)
    if not analysis.automatic:
        results.fit(other)
        return other
    chosen = automatic.automatic_analysis(changed(other, automatic=analysis.automatic, cycles=analysis.cycles))
    return changed(chosen, automatic=analysis.automatic)


def _same_model(analysis: Analysis, spells: tuple[Spell, ...]) -> Analysis:
    """Without the events that the gaps replace: outliers inside them, and whatever was detected in or just after."""
    timeline = _timeline(analysis.data)
    spells = joined(spells, timeline)
    inside = covered(timeline, spells) & ~covered(timeline, analysis.data.left_out)

    def is_replaced(event: Event) -> bool:
        at = event.at(timeline)
        return bool(
            inside[max(at - 1, 0) : at + 1].any()
            if event in analysis.detected
            else inside[at] and event.kind == "pulse"
        )

    model, *pinned = (
        replace(model, events=tuple(event for event in model.events if not is_replaced(event)))
        for model in (analysis.model, *analysis.pinned)
    )
    return changed(analysis, left_out=spells, model=model, pinned=tuple(pinned), automatic=None)


def joined(spells: tuple[Spell, ...], timeline: Timeline) -> tuple[Spell, ...]:
    """In order, by the series' own dates, with those that touch as one. Each must hold some of the series."""
    for spell in spells:
        if not spell.positions(timeline):
            whole = Spell.between(timeline, 0, len(timeline) - 1).label(timeline)
            raise InputError(f"The series covers {whole}, so {spell.label(timeline)} is not in it. Choose other dates.")
    edges = np.flatnonzero(np.diff(covered(timeline, spells), prepend=False, append=False))
    return tuple(Spell.between(timeline, int(first), int(stop) - 1) for first, stop in edges.reshape(-1, 2))


def label(spell: Spell, data: Dataset) -> str:
    return spell.label(_timeline(data))


def finding(analysis: Analysis, disruptions: tuple[Disruption, ...]) -> str:
    names = describing.listed([label(one.spell, analysis.data) for one in disruptions])
    sides = {"below" if one.size < 0 else "above" for one in disruptions}
    side = f"far {sides.pop()}" if len(sides) == 1 else "far from"
    kind = "a disrupted spell" if len(disruptions) == 1 else "disrupted spells"
    text = f"A run of outliers shows {kind}: {names}, {side} what the rest of the series implies."
    if any(one.is_ongoing for one in disruptions):
        return f"{text} It has not ended. Leave it out only if you expect a return to the earlier pattern."
    return f"{text} If it will not recur, leave it out as a gap."


def forecasts(analysis: Analysis, spells: tuple[Spell, ...]) -> dict[str, pd.DataFrame]:
    """The same model's, fitted to every value and fitted without these spells, with 95% prediction intervals."""
    plain = changed(analysis, levels=(95,))
    return {name: results.forecast(_same_model(plain, own)) for name, own in ((KEPT, ()), (LEFT_OUT, spells))}


def comparison(both: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Their first and last steps, as text."""
    rows, digits = [], min(map(describing.resolution, both.values()))
    for step in dict.fromkeys((0, len(both[KEPT]) - 1)):
        for name, table in both.items():
            centre, lower, upper = table[["forecast", "lower_95", "upper_95"]].iloc[step]
            cells = same_precision([centre, lower, upper, upper - lower], digits)
            rows.append((time_label(table.index, step), name, cells[0], f"{cells[1]} to {cells[2]}", cells[3]))
    return pd.DataFrame(rows, columns=["For", "Fitted", "Forecast", "95% prediction interval", "Its width"])


def consequence(both: dict[str, pd.DataFrame]) -> str:
    table = comparison(both)
    (when, _, before, _, wide), (_, _, after, _, narrow) = table.tail(2).to_numpy()
    steps = count(len(both[KEPT]), "step")
    return (
        f"Leaving the dates out takes the forecast for {when}, {steps} ahead, from {before} to {after}, "
        f"and the width of its 95% prediction interval from {wide} to {narrow}."
    )


def _timeline(data: Dataset) -> Timeline:
    return timeline_of(results.series(data).index)
