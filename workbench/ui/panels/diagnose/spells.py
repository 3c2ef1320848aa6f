"""Disrupted spells: the offer to leave them out, marking a range by hand, and putting one back."""

from contextlib import suppress

import streamlit as st

from engine import InputError
from engine.timeline import timeline_of
from engine.timeline.spells import Spell, covered
from workbench import results
from workbench.charts import effects
from workbench.results import spells
from workbench.state.analysis import Analysis
from workbench.text import describing
from workbench.ui import session, show
from workbench.ui.panels.diagnose import events

_ENDS = {"Leave out from": "spell_from", "To": "spell_to"}


def offer(analysis: Analysis) -> None:
    """Nothing, unless a run of outliers shows a spell."""
    with show.spinner("Looking for disrupted spells"):
        found = spells.found(analysis)
    if not found:
        return
    every, message = (*analysis.data.left_out, *(one.spell for one in found)), spells.finding(analysis, found)
    with suppress(InputError):  # the button says why, if the dates cannot go
        if not analysis.data.left_out and not analysis.combined:
            message += f" {spells.consequence(spells.forecasts(analysis, every))}"
    with show.callout(show.tip, message):
        st.button("Leave those dates out", key="leave_out_found", on_click=_leave_out, args=(every,))


def left_out(analysis: Analysis) -> None:
    """What is left out, or else what was found, with its effect on the forecast."""
    data = analysis.data
    in_use(analysis)
    if shown := data.left_out or tuple(one.spell for one in spells.found(analysis)):
        _effect(analysis, shown)
    show.caption(
        "Values that are left out count as gaps in every fit, test and forecast. The prediction intervals then assume "
        "that nothing like the spell happens again. For a change that lasts, add a level shift instead."
    )
    index = results.series(data).index
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        first, last = (events.position_input(index, label, name) for label, name in _ENDS.items())
        ends = None if first is None or last is None else sorted((first, last))
        marked = (*data.left_out, Spell.between(timeline_of(index), *ends)) if ends else ()
        st.button("Leave out", key="leave_out", disabled=not ends, on_click=_leave_out, args=(marked,))


def in_use(analysis: Analysis) -> None:
    """The spells that are left out, each with a button to put it back."""
    for number, spell in enumerate(analysis.data.left_out):
        others = tuple(other for other in analysis.data.left_out if other != spell)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Put back", key=f"put_back_{number}", on_click=_leave_out, args=(others,))
            show.text(f"Left out: {spells.label(spell, analysis.data)}.")


def _effect(analysis: Analysis, shown: tuple[Spell, ...]) -> None:
    y, both = results.series_as_read(analysis.data), {}
    try:
        with show.spinner("Forecasting with those dates and without"):
            both = spells.forecasts(analysis, shown)
    except InputError as error:
        show.notes([f"The forecasts with those dates and without cannot be compared. {error}"])
    inside = covered(timeline_of(y.index), shown)
    show.chart(effects.spells(y.mask(inside), y.where(inside), both, describing.units(analysis.data)))
    if both:
        show.table(spells.comparison(both))
        show.caption(f"Both are from {describing.full_name(analysis.model)}.")


def _leave_out(chosen: tuple[Spell, ...]) -> None:
    with session.catching_input_errors():
        session.adopt(spells.with_spells(session.current(), chosen))
