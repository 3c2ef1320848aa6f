"""After an update: the verdict, the last forecast beside its outcomes, what moved it, and the track record."""

from dataclasses import replace
from typing import Any, Literal

import streamlit as st

from engine import Event
from workbench import results
from workbench.charts import updates
from workbench.results import events
from workbench.state.analysis import Analysis
from workbench.state.updates import Review
from workbench.text import describing
from workbench.text.escaping import markdown
from workbench.ui import page, session, show
from workbench.updating import record

_EVENT_LABELS = {"step": "Add a level shift", "pulse": "Add an outlier"}
_ESTIMATE_AGAIN = "Fits the same model to all the data, the new values included."


def review(analysis: Analysis) -> None:
    """At the top of the page, until the visitor acts on the verdict."""
    if not (found := analysis.review) or not found.is_open:
        return
    tone: page.Tone = "good" if found.status == "holds" else "doubtful"
    with st.container(key="review"):
        with page.answer(found.headline, found.detail, tone, key="verdict"):
            _buttons(analysis, found)
        show.caption(" ".join(found.found))
        with show.problems():
            _tabs(analysis)
    show.group("The new forecast")


def panel(analysis: Analysis) -> None:
    if record.last_forecast(analysis) and not (analysis.review and analysis.review.is_open):
        show.lazy_expander("Track record: how earlier forecasts did", "scoreboard", track_record, analysis)


def track_record(analysis: Analysis) -> None:
    if found := analysis.review:
        show.caption(" ".join([*found.found, "The verdict then:", found.headline]))
    if analysis.held:
        st.button("Estimate again", "estimate_again", _ESTIMATE_AGAIN, session.change, kwargs={"held": 0})
    _tabs(analysis)


def _buttons(analysis: Analysis, found: Review) -> None:
    closed: dict[str, Any] = {"review": replace(found, is_open=False)}
    if found.status == "broke" and found.position is not None:
        for rank, kind in enumerate(found.kinds):
            event = Event(kind, found.position)
            label, key = _EVENT_LABELS[kind], f"add_{kind}"
            st.button(label, key, on_click=_add, args=(event,), type="secondary" if rank else "primary")
        page.next_button("identify", "Identify again", primary=False, held=0, **closed)
    elif analysis.held:
        style: Literal["primary", "secondary"] = "primary" if found.status == "drifts" else "secondary"
        choices = {"held": 0, **closed}
        st.button("Estimate again", "estimate_again", _ESTIMATE_AGAIN, session.change, kwargs=choices, type=style)
    elif found.status == "drifts":
        show.caption("The combination has been estimated again.")
    is_advised = found.status == "holds" or (found.status != "broke" and not analysis.held)
    label = "Keep the model" if is_advised else "Keep it anyway"
    st.button(
        markdown(label), "keep", on_click=session.change, kwargs=closed, type="primary" if is_advised else "tertiary"
    )


def _add(event: Event) -> None:
    with session.catching_input_errors():
        session.adopt(events.with_events(session.current(), (event,), detected=False))


def _tabs(analysis: Analysis) -> None:
    if (last := record.last_forecast(analysis)) is None:
        return
    data, units = analysis.data, describing.units(analysis.data)
    names = ["Outcomes", "How the forecast moved", "Track record"]
    fan, moved, scores = st.tabs(names, key="since_update", on_change="rerun")
    if fan.open:
        broke_at = analysis.review.position if analysis.review else None
        with fan:
            show.chart(updates.outcomes(results.series(data), record.as_table(last, data), units, broke_at))
    if moved.open:
        with moved:
            _movement(analysis, units)
    if scores.open:
        with scores:
            show.text(" ".join(record.summary(analysis)))
            by_step = record.accuracy_text(analysis)
            if len(by_step) > 25:  # the overall row would be lost at the end of a grid that scrolls
                is_overall = by_step["Steps ahead"] == "All"
                show.table(by_step[is_overall])
                show.numbers(by_step[~is_overall])
            elif len(by_step):
                show.table(by_step)
            issued = record.forecasts_text(analysis)
            (show.table if len(issued) <= 12 else show.numbers)(issued)


def _movement(analysis: Analysis, units: str) -> None:
    with show.spinner("Estimating again"):
        table = record.movement(analysis)
    if table is None:
        show.caption("The data have changed since the update, so the two forecasts cannot be compared.")
        return
    show.text(record.movement_summary(analysis, table))
    show.chart(updates.movement(table, units, bool(analysis.held)))
    if analysis.combined:
        show.caption("The part that is due to new data is measured with the best single model.")
