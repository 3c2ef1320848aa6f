"""Save, Open and Copy link: one menu, in the same corner of each of the six steps."""

from urllib.parse import urlencode

import streamlit as st

from workbench.exports.files import file_name
from workbench.saving import files, links
from workbench.state.analysis import Analysis
from workbench.text import describing
from workbench.ui import session, show
from workbench.ui.panels.shared import undo
from workbench.updating import record


def menu(analysis: Analysis) -> None:
    box = st.popover("Save, open or share", icon=":material/save:", type="tertiary", key="keeping", on_change="rerun")
    if box.open:
        with box, st.container(width=380):
            _save(analysis)
            st.file_uploader("Open a saved analysis", key="saved", on_change=_open, help="It replaces the current one.")
            _link(analysis)
            undo.earlier_work()


def open_file(name: str, content: bytes) -> None:
    """From a widget's callback. A file that cannot be opened changes nothing."""
    with session.catching_input_errors():
        session.replace_with(files.deserialise(content, name))


def _save(analysis: Analysis) -> None:
    st.download_button(
        "Save this analysis",
        lambda: files.serialise(record.for_saving(analysis)),
        file_name(describing.title(analysis.data), "analysis.json"),
        "application/json",
        key="save",
        help="Every choice, the forecast and the whole of your data file, other columns and sheets included.",
        on_click="ignore",
        icon=":material/download:",
        width="stretch",
    )


def _open() -> None:
    if file := st.session_state["saved"]:
        open_file(file.name, file.getvalue())
        st.session_state["keeping"] = False
        st.rerun()


def _link(analysis: Analysis) -> None:
    if link := links.to_link(analysis):
        with st.container(key="link", gap="xsmall"):
            show.caption("Copy this link to share the example with all your choices.")
            st.code(f"{st.context.url or ''}?{urlencode(link)}", language=None, wrap_lines=True)
    elif analysis.data.source.example and not analysis.data.updates:
        show.caption("These are too many choices for a link. To share them, send the saved file.")
    else:
        show.caption("Your own data has no link: only this browser can reach it. To share it, send the saved file.")
