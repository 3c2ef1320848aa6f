"""Widgets that show a choice of the Analysis and change it. They keep no state of their own, so none can go stale."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from workbench.ui import session

Apply = Callable[[Any], object]


def binding(key: str, value: Any, apply: Apply | None = None) -> dict[str, Any]:
    """The arguments that make any widget show `value` and hand a new one to `apply`.

    Without `apply`, the key names the choice to change: `st.toggle("Drift", **bound("constant", model.constant))`.
    """
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value

    def on_change() -> None:
        new = st.session_state[key]
        apply(new) if apply else session.change(**{key: new})

    return {"key": key, "on_change": on_change}


def integer_input(label: str, key: str, value: int, lowest: int, highest: int, **settings: Any) -> None:
    st.number_input(label, lowest, max(highest, value), step=1, **binding(key, value), **settings)


def segments(
    label: str, key: str, value: Any, options: Mapping[Any, str], apply: Apply | None = None, **settings: Any
) -> None:
    """A few options side by side. `options` maps each value to its label, which is Markdown."""
    st.segmented_control(label, list(options), required=True, **_labelled(key, value, options, apply), **settings)


def select(
    label: str, key: str, value: Any, options: Mapping[Any, str], apply: Apply | None = None, **settings: Any
) -> None:
    """A list of options. `options` maps each value to its label, which is plain text."""
    st.selectbox(label, list(options.values()), **_by_label(key, value, options, apply), **settings)


def view(label: str, key: str, options: Mapping[Any, str], **settings: Any) -> Any:
    """A setting that changes only how a result is shown. It starts at the first option and lasts for the session."""
    return st.segmented_control(
        label,
        list(options),
        default=next(iter(options)),
        format_func=options.__getitem__,
        required=True,
        key=key,
        persist_state="session",
        **settings,
    )


def _labelled(key: str, value: Any, options: Mapping[Any, str], apply: Apply | None) -> dict[str, Any]:
    return {"format_func": options.__getitem__, **binding(key, value, apply)}


def _by_label(key: str, value: Any, options: Mapping[Any, str], apply: Apply | None) -> dict[str, Any]:
    """The widget holds the label, so that None can be an option like any other."""
    values = {label: option for option, label in options.items()}

    def chosen(label: str) -> None:
        if label in values:
            apply(values[label]) if apply else session.change(**{key: values[label]})

    return binding(key, options.get(value), chosen)
