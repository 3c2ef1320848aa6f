"""The visitor's one Analysis. Nothing else writes it."""

from typing import Any, NamedTuple

import streamlit as st

from engine import InputError
from workbench.analysis import Analysis, Dataset
from workbench.changes import changed, opening_analysis


class Draft(NamedTuple):
    """Data that cannot be read yet. It waits beside the analysis while the visitor answers or overrides."""

    data: Dataset
    error: InputError


def current() -> Analysis:
    if "analysis" not in st.session_state:
        adopt(opening_analysis())
    return st.session_state["analysis"]


def adopt(analysis: Analysis) -> None:
    st.session_state["analysis"] = analysis


def change(**choices: Any) -> None:
    """Make the choices, from a widget's callback. If they cannot work, keep the analysis and have the page say why."""
    try:
        adopt(changed(current(), **choices))
    except InputError as error:
        refuse(str(error))


def load(data: Dataset) -> None:
    """Switch to other data, or keep it as the draft."""
    try:
        adopt(changed(current(), data=data))
        discard_draft()
    except InputError as error:
        # Its traceback and causes would keep the reader's working copies of the file alive.
        error.__traceback__ = error.__cause__ = error.__context__ = None
        st.session_state["draft"] = Draft(data, error)


def draft() -> Draft | None:
    return st.session_state.get("draft")


def discard_draft() -> None:
    st.session_state.pop("draft", None)


def refuse(message: str) -> None:
    st.session_state["refused"] = message


def refused() -> bool:
    return "refused" in st.session_state


def take_refusal() -> str | None:
    return st.session_state.pop("refused", None)
