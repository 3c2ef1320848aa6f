"""The visitor's one Analysis. Nothing else writes it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import streamlit as st

from engine import InputError
from workbench.state.analysis import Analysis, Dataset
from workbench.state.changes import changed, opening_analysis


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
    with catching_input_errors():
        adopt(changed(current(), **choices))


def load(data: Dataset) -> None:
    """Switch to other data, or keep it as the draft."""
    with catching_input_errors():
        try:
            adopt(changed(current(), data=data))
            discard_draft()
        except InputError as error:
            # Its traceback and causes would keep the reader's working copies of the file alive.
            error.__traceback__ = error.__cause__ = error.__context__ = None
            st.session_state["draft"] = Draft(data, error)


@contextmanager
def catching_input_errors() -> Iterator[None]:
    """For callbacks, which run before the page: what goes wrong inside becomes a message at its top."""
    try:
        yield
    except InputError as error:
        st.session_state["refused"] = str(error)
    except Exception:
        logging.getLogger(__name__).exception("A change failed")
        st.session_state["refused"] = "A fault in the workbench stopped that change. Your work is as it was."


def draft() -> Draft | None:
    return st.session_state.get("draft")


def discard_draft() -> None:
    st.session_state.pop("draft", None)


def has_error() -> bool:
    return "refused" in st.session_state


def pop_error() -> str | None:
    return st.session_state.pop("refused", None)
