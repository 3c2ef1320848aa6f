"""The frame that every page shares: its question, its answer and the way on."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal

import streamlit as st

from engine import InputError
from engine.estimation.result import Fit
from workbench import results
from workbench.state.analysis import Analysis
from workbench.text import describing
from workbench.text.escaping import markdown
from workbench.ui import navigation, session, show
from workbench.ui.panels.shared import save_menu, undo, update_menu

Tone = Literal["plain", "good", "doubtful"]

_RECOMMENDED = {"key": "recommended", "type": "primary"}


def begin(name: str, question: str) -> Analysis:
    """The first call of every page script. `name` is the page's name in the navigation table."""
    navigation.ensure_routed()
    analysis, entry = session.current(), navigation.entry(name)
    _heading(entry, question)
    with st.container(key="refusal"):  # always there, so that nothing below it changes place
        if refusal := session.pop_error():
            show.problem(refusal)
        if entry in navigation.STEPS:
            update_menu.run(analysis)
    return analysis


# A page with a timer asks for a run as soon as it reconnects. Without one, the next click would be lost.
@st.fragment(run_every=24 * 3600)
def _heading(entry: navigation.Entry, question: str) -> None:
    """Opening a menu redraws only this. A callback inside that changes the work has to ask for the whole page."""
    analysis = session.current()  # as an argument, it would stay in memory after the session has ended
    trail = [navigation.NAME, entry.title]
    if is_step := entry in navigation.STEPS:
        step = navigation.STEPS.index(entry) + 1
        trail[1:] = [f"Step {step} of {len(navigation.STEPS)}", *describing.choices_before(analysis, step)]
    with st.container(key="heading", horizontal=True, gap=None):
        show.caption("  ·  ".join(trail))
        st.title(question, anchor=False)
        if is_step:
            update_menu.menu(analysis)
            save_menu.menu(analysis)
            undo.notice(analysis)


def answer(headline: str, detail: str = "", tone: Tone = "plain", key: str = "") -> Any:
    """The page's answer in a sentence. Returns the place beside it for the buttons that lead on.

    A second answer on a page needs a `key`.
    """
    with st.container(key=f"answer-{tone}{key and f'-{key}'}", horizontal=True, vertical_alignment="center"):
        with st.container(key=f"sentence{key}"):
            st.markdown(f"**{markdown(headline)}**" + (f"  \n{markdown(detail)}" if detail else ""))
        return st.container(horizontal=True, width="content", vertical_alignment="center")


def next_button(
    name: str, label: str = "", *, primary: bool = True, look: dict[str, Any] | None = None, **choices: Any
) -> None:
    """A button that makes these choices, if any, and opens a page. `look` holds further arguments of st.button.

    A page has one primary button: the recommended way on.
    """
    style: dict[str, Any] = _RECOMMENDED if primary else {"key": f"to_{name}"}
    st.button(
        markdown(label or f"Next: {navigation.entry(name).title}"),
        icon=":material/arrow_forward:",
        icon_position="right",
        on_click=_change_and_go,
        args=(name, choices),
        **style | (look or {}),
    )


def apply_button(label: str, *, primary: bool = True, **choices: Any) -> None:
    """A button that makes these choices and stays on the page."""
    style: dict[str, Any] = _RECOMMENDED if primary else {"key": "apply"}
    st.button(markdown(label), icon=":material/check:", on_click=session.change, kwargs=choices, **style)


def workspace() -> tuple[Any, Any]:
    """A card for the controls and a place for the main chart: side by side, or stacked on a narrow screen."""
    with st.container(horizontal=True, gap="medium"):
        return st.container(key="card", border=True, horizontal=True), st.container(key="main")


@contextmanager
def prerequisite(name: str) -> Iterator[None]:
    """If what the page builds on fails, say why, point to the step that mends it, and stop."""
    try:
        yield
    except InputError as error:
        title = navigation.entry(name).title
        with answer(f"The {title} step needs your attention first.", str(error), "doubtful"):
            next_button(name, f"Go to {title}")
        st.stop()


def fitted(analysis: Analysis) -> Fit:
    """The fit, for a page that cannot do without it."""
    with prerequisite("estimate"), show.spinner("Fitting the model"):
        return results.fit(analysis)


def _change_and_go(name: str, choices: dict[str, Any]) -> None:
    session.change(**choices)
    if not session.has_error():
        navigation.go(name)
