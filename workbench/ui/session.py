"""The visitor's one Analysis, and those that it replaced. Nothing else writes them."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import streamlit as st

from engine import InputError
from workbench.state.analysis import Analysis, Dataset
from workbench.state.changes import analysis_of, changed, opening_analysis

MAX_REPLACED = 4  # each may hold an upload


class Draft(NamedTuple):
    """Data that cannot be read yet. It waits beside the analysis while the visitor answers or overrides."""

    data: Dataset
    error: InputError


class Replaced(NamedTuple):
    """An analysis that gave way to `successor`, and can be brought back."""

    analysis: Analysis
    successor: Analysis
    by_update: bool = False


def current() -> Analysis:
    if "analysis" not in st.session_state:
        adopt(opening_analysis())
    return st.session_state["analysis"]


def adopt(analysis: Analysis) -> None:
    """The same work with other choices. For other work, use `replace_with`."""
    st.session_state["analysis"] = analysis


def replace_with(analysis: Analysis, *, by_update: bool = False) -> None:
    """Take up other work, such as an opened file, in a way that can be undone."""
    _set_aside(analysis, by_update)
    discard_draft()
    clear_uploader()


def replaced() -> tuple[Replaced, ...]:
    """The latest first."""
    return st.session_state.get("replaced", ())


def restore(entry: Replaced) -> None:
    """Bring an analysis back. Any work done since is set aside in its turn."""
    st.session_state["replaced"] = tuple(other for other in replaced() if other != entry)
    if entry.by_update:
        st.session_state["undone"] = (entry.successor, *undone_updates())[:MAX_REPLACED]
    if current() == entry.successor:
        adopt(entry.analysis)
    replace_with(entry.analysis)


def undone_updates() -> tuple[Analysis, ...]:
    """Those of the present data. The visitor has seen their outcomes, which a later forecast is not scored on."""
    return tuple(one for one in st.session_state.get("undone", ()) if one.data.source == current().data.source)


def uploader_key() -> str:
    return f"file_{st.session_state.get('uploaders', 0)}"


def clear_uploader() -> None:
    """An uploader must not go on showing a file that is no longer in use, and only a new key makes it drop one."""
    st.session_state["uploaders"] = st.session_state.get("uploaders", 0) + 1


def change(**choices: Any) -> None:
    """Make the choices, from a widget's callback. If they cannot work, keep the analysis and have the page say why."""
    with catching_input_errors():
        _make(**choices)


def load(data: Dataset) -> None:
    """Switch to other data, or keep it as the draft."""
    with catching_input_errors():
        try:
            _make(data=data)
            discard_draft()
        except InputError as error:
            # Its traceback and causes would keep the reader's working copies of the file alive.
            error.__traceback__ = error.__cause__ = error.__context__ = None
            st.session_state["draft"] = Draft(data, error)


def _make(**choices: Any) -> None:
    """A choice of other data starts afresh, and so replaces the work."""
    new = changed(current(), **choices)
    if new.data != current().data and new == analysis_of(new.data):
        _set_aside(new)
    else:
        adopt(new)


def _set_aside(successor: Analysis, by_update: bool = False) -> None:
    old, kept = current(), replaced()
    is_at_hand = not old.data.updates and (old.data.source.example or old.data.source == successor.data.source)
    if old != successor and (by_update or not (is_at_hand and old == analysis_of(old.data))):
        kept = (Replaced(old, successor, by_update), *(entry for entry in kept if entry.analysis != old))
    st.session_state["replaced"] = kept[:MAX_REPLACED]
    adopt(successor)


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
