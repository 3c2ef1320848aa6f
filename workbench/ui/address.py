"""A Learn page's settings, kept for the session and mirrored in the address, so that a link restores them."""

from dataclasses import replace
from typing import Any

import streamlit as st

from workbench.learning import links
from workbench.learning.links import Settings
from workbench.text.describing import listed
from workbench.ui import controls, show


def settings(kind: type[Settings]) -> Settings:
    """The settings of a link that the visitor has just followed, or else the session's."""
    key, names = _key(kind), links.parameters(kind)
    link = {name: st.query_params[name] for name in names if name in st.query_params}
    # After a change by a control the address is one step behind, and a page opened from the menu has none.
    changed = st.session_state.pop(f"{key}_changed", False)
    if key not in st.session_state or (link and not changed and link != links.to_link(st.session_state[key])):
        st.session_state[key], refused = links.from_link(kind, link)
        if refused:
            show.notes([f"The link's {listed(refused)} could not be used, so the usual value stands in."])
    if (wanted := links.to_link(st.session_state[key])) != link:
        others = {name: st.query_params.get_all(name) for name in st.query_params if name not in names}
        st.query_params.from_dict(wanted | others)
    return st.session_state[key]


def adopt(new: Any) -> None:
    """From a widget's callback."""
    key = _key(type(new))
    st.session_state[key], st.session_state[f"{key}_changed"] = new, True


def change(kind: type, **values: Any) -> None:
    adopt(replace(latest(kind), **values))


def latest(kind: type) -> Any:
    """With the changes of any callback that has already run."""
    return st.session_state[_key(kind)]


def binding(current: Any, name: str) -> dict[str, Any]:
    """The arguments that make a widget show and change one setting."""
    kind = type(current)
    return controls.binding(widget_key(current, name), getattr(current, name), lambda new: change(kind, **{name: new}))


def widget_key(current: Any, name: str) -> str:
    return f"{type(current).__name__.lower()}_{name}"


def _key(kind: type) -> str:
    return f"{kind.__name__.lower()}_settings"
