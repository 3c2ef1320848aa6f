"""Outliers and interventions: find, accept, add and remove."""

from functools import partial

import pandas as pd
import streamlit as st

from engine import Event
from engine.estimation.result import Fit
from engine.selection.outliers import KIND_NAMES
from engine.terms.event import EventKind
from engine.timeline import time_label
from workbench import results
from workbench.charts import selection
from workbench.results import events
from workbench.state.analysis import Analysis
from workbench.text import describing
from workbench.text.formatting import capitalised
from workbench.ui import controls, session, show, waiting

_KINDS = {kind: capitalised(KIND_NAMES[kind]) for kind in ("step", "pulse", "decay", "ramp")}
# For the kinds that have a choice: each course, by the order of its denominator.
_COURSES = {"step": {0: "Abrupt", 1: "Gradual"}, "pulse": {0: "One step", 1: "Fades", 2: "Builds, then fades"}}
_MAX_LISTED = 1_500  # dates; with more, a calendar is quicker


def outliers(analysis: Analysis) -> None:
    data, model = analysis.data, analysis.model
    y = results.series(data)
    found = waiting.stoppable("Looking for outliers", "outliers", (data, model), partial(events.outliers, data, model))
    if found is None:
        in_model(analysis)
        _adder(y.index)
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container():
            show.text(" ".join([events.finding(found), *found.notes]))
        if len(found.events) > 1:
            st.button("Accept all", key="accept_all", on_click=_accept, args=(found.events,))
    show.chart(selection.outliers(y, found.events, model.events, describing.units(data)))
    with st.container(gap="xsmall"):
        for event, evidence in events.evidence(found).items():
            _row(event, y.index, evidence, "Accept", partial(_accept, (event,)))
        in_model(analysis, results.fit(analysis))
    show.caption(
        "An accepted event becomes a regressor that extends itself into the future. Sizes are on the modelling scale. "
        "Accept one only if it is unlikely to recur, as prediction intervals will no longer allow for its like."
    )
    _adder(y.index)


def in_model(analysis: Analysis, fit: Fit | None = None) -> None:
    """The model's events, each with a button to remove it."""
    for event in analysis.model.events:
        others = tuple(other for other in analysis.model.events if other != event)
        detail = f"In the model. {events.effect(fit, event)}" if fit else "In the model"
        _row(event, results.series(analysis.data).index, detail, "Remove", partial(session.change, events=others))


def _row(event: Event, index: pd.Index, detail: str, action: str, act: partial) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        kind = f"{event.shape}{event.kind}".replace(" ", "_")
        st.button(action, key=f"{action.lower()}_{kind}_{event.position}", on_click=act, width=90)
        show.text(f"{capitalised(events.label(event, index))}. {detail}.")


def _adder(index: pd.Index) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        meaning = (
            "A level shift (a step) lasts for good. An additive outlier (a pulse) moves one value. "
            "A temporary change loses 30% of its size each step."
        )
        kind = controls.view("Add an event that you know of", "event_kind", _KINDS, help=meaning)
        meaning = "The rate at which it builds up or fades is estimated from the data."
        course = controls.view("Its course", f"course_{kind}", _COURSES[kind], help=meaning) if kind in _COURSES else 0
        position = position_input(index, "At", "event_at")
        st.button("Add", key="add_event", disabled=position is None, on_click=_add, args=(kind, position, course))


def position_input(index: pd.Index, label: str, name: str) -> int | None:
    """The step that the visitor points to. Each series has its own widget, so no date outlives its data."""
    key = f"{name}_{len(index)}_{time_label(index, 0)}".replace(" ", "_")
    with st.container(key=name, width=260):
        if not isinstance(index, pd.DatetimeIndex):
            number = st.number_input(f"{label} observation", 1, len(index), None, key=key)
            return None if number is None else number - 1
        if len(index) <= _MAX_LISTED:
            labels = [time_label(index, position) for position in range(len(index))]
            return st.selectbox(label, range(len(index)), None, labels.__getitem__, key, placeholder="Type a date")
        first, last = index[[0, -1]].tz_localize(None).to_pydatetime()
        if index[:_MAX_LISTED].is_normalized:
            time = st.date_input(label, None, first, last, key=key)
        else:
            time = st.datetime_input(label, None, first, last, key=key, step=60)
        return None if time is None else events.position_at(index, pd.Timestamp(time))


def _accept(found: tuple[Event, ...]) -> None:
    with session.catching_input_errors():
        session.adopt(events.with_events(session.current(), found, detected=True))


def _add(kind: EventKind, position: int, denominator: int) -> None:
    with session.catching_input_errors():
        session.adopt(events.with_events(session.current(), (Event(kind, position, denominator),), detected=False))
