"""A fit's estimates on other data. Every term keeps its dates, and whatever it learnt from the first data."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.estimation.design import Design
from engine.estimation.problem import Problem, check_regressors, without_unknown
from engine.likelihood.objective import LIKELIHOOD
from engine.likelihood.sample import build_sample
from engine.model import Model
from engine.preparation.pipeline import Prepared
from engine.preparation.transforms import transformed
from engine.terms.term import Steps
from engine.timeline import Timeline, Window
from engine.timeline.continuation import align_to
from engine.timeline.regressors import in_past_terms
from engine.wording import listed


def applied_problem(original: Problem, y: Any, regressors: Any) -> Problem:
    """The original's terms and preparation on these data, which need not be able to estimate any of them."""
    known, model = original.window, original.model
    window, offset = align_to(known.timeline, y, regressors)
    window = replace(window, regressors=_in_known_terms(window, original))
    start = offset + window.start
    scaled = transformed(window.y, model.transform)
    pattern = original.prepared.pattern and original.prepared.pattern.from_position(start - known.start)
    prepared = Prepared(scaled, scaled if pattern is None else scaled - pattern.at(np.arange(len(window))), pattern)
    steps = Steps(known, start, start + len(window), window.regressors)
    design = original.design_at(steps)
    named = Design(original.terms, original.owners, design)
    prepared = without_unknown(prepared, named, window)
    missing = np.isnan(prepared.values)
    if (observed := int(np.count_nonzero(~missing))) <= model.lost:
        spent = np.count_nonzero(~np.isnan(scaled)) - observed  # on the lags of transfer functions
        raise InputError(
            f"{model} needs at least {model.lost + spent + 1} values to run on, but the series has {observed + spent}. "
            "Give the earlier values too."
        )
    check_regressors(named, missing, window)
    return replace(
        original,
        window=window,
        model=_on_own_rows(model, known.timeline, window.timeline, offset),
        prepared=prepared,
        design=design,
        sample=build_sample(prepared.values, design[:0], model, LIKELIHOOD),
        has_gaps=observed < len(window),
        original=original,
        offset=offset,
    )


def applied_notes(problem: Problem) -> tuple[str, ...]:
    assert problem.original is not None
    known = problem.original.window
    notes = [
        "The coefficients and the noise variance were not re-estimated on these data. They come from the fit of "
        f"{known.label(0)} to {known.label(len(known) - 1)}."
    ]
    if (known.timeline.times is None) != (problem.window.timeline.times is None):
        notes.append("Only one of the two series has dates, so they are taken to start at the same step.")
    return tuple(notes)


def _in_known_terms(window: Window, original: Problem) -> pd.DataFrame | None:
    """The regressors that the fit uses, with the levels that it knew."""
    past, given, needed = original.window.regressors, window.regressors, original.inputs
    if past is None and given is not None:
        raise InputError("The model was fitted without regressors. Leave them out, or fit it again with them.")
    if past is None or (given is None and not needed):
        return None
    if absent := [name for name in needed if given is None or name not in given]:
        raise InputError(f"The model uses the regressor {listed(absent)}, which these data lack. Give its values too.")
    assert given is not None
    shared = [name for name in past if name in given]
    table = in_past_terms(given[shared], past[shared])
    for name in needed:
        if given[name].dtype == "category" and past[name].dtype != "category":
            raise InputError(f"The regressor {name!r} held numbers in the fit, and holds labels here. Give numbers.")
        if (unknown := (table[name].isna() & given[name].notna() & window.y.notna()).to_numpy()).any():
            row = int(unknown.argmax())
            raise InputError(
                f"The regressor {name!r} is {str(given[name].iloc[row])!r} at {window.label(row)}, which it never was "
                "in the fit, so the effect is unknown. Fit the model again on these data."
            )
    return table


def _on_own_rows(model: Model, known: Timeline, own: Timeline, offset: int) -> Model:
    """The model as it would be fitted to the new data, where only the events inside them have a place."""
    events = []
    for event in model.events:
        if 0 <= (position := event.at(known) - offset) < len(own):
            with suppress(InputError):
                if event.at(own) == position:
                    events.append(event)
                    continue
            events.append(replace(event, position=own.row(position)))
    return replace(model, events=tuple(events))
