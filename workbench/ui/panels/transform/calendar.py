"""Calendar terms, on the Transform page."""

from dataclasses import replace
from functools import partial

import streamlit as st

from engine import Easter, Holidays, TradingDays
from engine.selection.adviser import Advice
from engine.selection.calendar import EASTER_DAYS
from engine.terms.calendar.countries import place_name
from engine.terms.calendar.days import CalendarTerm, has_week_labels, usual_week_label
from engine.terms.calendar.moving import moving_holidays
from engine.terms.calendar.recurring import MAX_NAME_LENGTH
from engine.timeline import timeline_of
from workbench import results
from workbench.results import calendar
from workbench.state.analysis import Analysis
from workbench.text import reasons, typed_dates
from workbench.text.formatting import count
from workbench.ui import controls, session, show
from workbench.ui.panels.data import country


def panel(analysis: Analysis, advice: Advice) -> None:
    """Nothing, where the dates have no use for a calendar."""
    if calendar.resolution_of(analysis.data):
        show.lazy_expander("Holidays, trading days and your own dates", "event", calendar_terms, analysis, advice)


def calendar_terms(analysis: Analysis, advice: Advice) -> None:
    if reason := advice.terms.get("calendar"):
        show.tip(reasons.current(reason, analysis.model.calendar == advice.model.calendar))
    public, own = st.columns(2, gap="large")
    with public:
        country.choice(analysis.data)
        if calendar.resolution_of(analysis.data) == "months":
            _monthly(analysis)
        elif analysis.data.country:
            _holidays(analysis, analysis.data.country)
    with own:
        _own_dates(analysis)


def _holidays(analysis: Analysis, code: str) -> None:
    term, timeline = calendar.term_of(analysis.model, Holidays), timeline_of(results.series(analysis.data).index)
    binding = controls.binding("holidays", bool(term), lambda on: _set(Holidays, Holidays(code) if on else None))
    meaning = "An effect for each holiday that the series has seen twice, one for the rest, and the days around them."
    st.toggle(f"Holidays of {place_name(code)}", help=meaning, **binding)
    if isinstance(term, Holidays) and has_week_labels(timeline):
        controls.segments(
            "Each date is its week's",
            "week_label",
            term.week_label or usual_week_label(timeline),
            {"first": "First day", "last": "Last day"},
            lambda label: _set(Holidays, replace(term, week_label=label)),
            help="Decides which week holds each holiday.",
        )


def _monthly(analysis: Analysis) -> None:
    model, code = analysis.model, analysis.data.country
    if code and (moving := moving_holidays(code)):
        term = calendar.term_of(model, Holidays)
        chosen = list(term.names or moving) if isinstance(term, Holidays) else []
        st.multiselect(
            "Holidays that move between months",
            dict.fromkeys([*moving, *chosen]),
            placeholder="None",
            help="Each gets an effect for the days before it, and one for the days from it on.",
            **controls.binding(
                "moving", chosen, lambda names: _set(Holidays, Holidays(code, names) if names else None)
            ),
        )
    kinds = {None: "None", TradingDays("weekdays"): "Weekdays against weekends", TradingDays("each"): "Each weekday"}
    meaning = "A month with five Saturdays differs from one with four. The leap day is allowed for too."
    trading = calendar.term_of(model, TradingDays)
    controls.select("Trading days", "trading_days", trading, kinds, partial(_set, TradingDays), help=meaning)
    easter = calendar.term_of(model, Easter)
    spells = sorted({*EASTER_DAYS, *([easter.days] if isinstance(easter, Easter) else [])})
    options = {None: "None"} | {Easter(days): f"{count(days, 'day')} before it" for days in spells}
    meaning = "Trade that comes before Easter falls in March in some years, and in April in others."
    controls.select("Easter", "easter", easter, options, partial(_set, Easter), help=meaning)


def _own_dates(analysis: Analysis) -> None:
    for place, (name, term) in enumerate(calendar.own_dates(analysis.model).items()):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.text(f"{name}: {count(len(term.dates), 'date')}")
            st.button("Edit", key=f"edit_dates_{place}", on_click=_edit, args=(name, term.dates))
            st.button("Remove", key=f"remove_dates_{place}", on_click=_remove, args=(name,))
    with st.form("own_dates", border=False):
        meaning = "Dates under one name share one effect."
        st.text_input(
            "Your own dates", key="dates_name", max_chars=MAX_NAME_LENGTH, placeholder="promotion", help=meaning
        )
        st.text_area(
            "Past and future, one a line",
            key="dates_text",
            max_chars=typed_dates.MAX_LENGTH,
            placeholder="2024-03-16\n2024-09-12 to 2024-09-14",
            help="Type them, or paste a column. The past ones give the effect, and the forecast has it on the others.",
        )
        st.form_submit_button("Allow for these dates", key="add_dates", on_click=_add)


def _set(kind: type, term: CalendarTerm | None) -> None:
    with session.catching_input_errors():
        session.adopt(calendar.with_term(session.current(), kind, term))


def _add() -> None:
    with session.catching_input_errors():
        name, text = st.session_state["dates_name"], st.session_state["dates_text"]
        session.adopt(calendar.with_own_dates(session.current(), name, text))
        _edit("", ())


def _edit(name: str, dates: tuple[str, ...]) -> None:
    st.session_state["dates_name"], st.session_state["dates_text"] = name, typed_dates.written(dates)


def _remove(name: str) -> None:
    with session.catching_input_errors():
        session.adopt(calendar.without_own_dates(session.current(), name))
