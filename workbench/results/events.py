"""Outliers and interventions: finding them, and making them part of an Analysis."""

from collections.abc import Sequence
from typing import Literal

import pandas as pd

from engine import Event, InputError, Model
from engine.estimation.problem import build_problem
from engine.estimation.result import Fit
from engine.selection.outliers import KIND_NAMES, Outliers, find_outliers
from engine.timeline import time_label, timeline_of
from workbench import results
from workbench.results import progress
from workbench.server.cache import cached
from workbench.state.analysis import Analysis, Dataset
from workbench.state.changes import changed
from workbench.text.describing import listed
from workbench.text.formatting import count, fixed, number, same_precision

_MAX_NAMED = 3


@cached
def outliers(data: Dataset, model: Model) -> Outliers:
    progress.report(0, 1)
    return find_outliers(results.fit_of(data, model, "ml", None), progress=progress.report)


def with_events(analysis: Analysis, events: tuple[Event, ...], *, detected: bool) -> Analysis:
    """The analysis with these events too, or an InputError that names one whose size cannot be estimated."""
    y, regressors, _ = results.selection(analysis.data)
    if repeated := [event for event in events if event in analysis.model.events]:
        raise InputError(f"The model already has the {label(repeated[0], y.index)}. Choose another date or kind.")
    every = tuple(sorted((*analysis.model.events, *events), key=lambda event: event.position))
    larger = changed(analysis, events=every, detected=analysis.detected + events * detected)
    if any(event.denominator for event in events):
        larger = changed(larger, method="ml")
        results.fit(larger)  # only the fit shows whether the data can tell its rate
    build_problem(y, larger.model, regressors)
    return larger


def position_at(index: pd.DatetimeIndex, time: pd.Timestamp) -> int:
    """The observation whose span holds this clock time."""
    reached = (index.tz_localize(None) <= time).nonzero()[0]
    return int(reached[-1]) if len(reached) else 0


def label(event: Event, index: pd.Index) -> str:
    """Such as "level shift at 1899"."""
    kind = event.shape + event.kind if event.shape else KIND_NAMES[event.kind]
    return f"{kind} at {time_label(index, event.at(timeline_of(index)))}"


def finding(found: Outliers) -> str:
    further = " further" if len(found.fit.model.events) > len(found.found) else ""
    if not found.found:
        return f"No{further} outliers, level shifts or temporary changes stand out."
    if len(found.found) > _MAX_NAMED:
        return f"Found {count(len(found.found), f'{further} event'.strip())} that the model does not explain."
    return f"Found {named(found.events, found.fit.y.index, 'a')}."


def named(some: Sequence[Event], index: pd.Index, article: Literal["a", "the"]) -> str:
    """The first few events in a list, each after the article."""
    names = [f"{article} {label(event, index)}".replace("a a", "an a") for event in some[:_MAX_NAMED]]
    if len(some) > len(names):
        names.append(f"{len(some) - len(names)} more")
    return listed(names)


def evidence(found: Outliers) -> dict[Event, str]:
    return {one.event: f"Size {number(one.size, 3)}, t = {fixed(one.statistic, 1)}" for one in found.found}


def effect(fit: Fit, event: Event) -> str:
    """An event's estimated size on the modelling scale, with its confidence interval."""
    row = fit.coefficients.loc[event.label(fit.window.timeline)]
    size, lower, upper = same_precision(row[["estimate", "lower", "upper"]], row["std_error"])
    first = "Size at the first step" if event.denominator else "Size"
    if row["std_error"] > 0:
        return f"{first} {size}, with a 95% confidence interval of {lower} to {upper}"
    return f"{first} {size}"
