"""Update with new data: a menu beside Save, in each step of an analysis that has a forecast."""

import streamlit as st

from engine.updating.merging import ScaleError
from workbench.state.analysis import Analysis, Source
from workbench.ui import navigation, session, show, waiting
from workbench.updating import record
from workbench.updating.update import updated


def menu(analysis: Analysis) -> None:
    if not record.has_forecast(analysis):
        return
    box = st.popover(
        "Update with new data", icon=":material/update:", type="tertiary", key="updating", on_change="rerun"
    )
    if box.open:
        with box, st.container(width=380):
            meaning = "It is read as your first file was. Values that it revises are replaced."
            st.file_uploader("The whole history, or only the latest rows", key=_key(), on_change=_upload, help=meaning)
            with st.form("paste_update", border=False, clear_on_submit=True):
                st.text_area("Or paste the rows", key="pasted_update", placeholder="2025-01\t417\n2025-02\t391")
                st.form_submit_button("Add these rows", key="use_update", on_click=_paste)


def run(analysis: Analysis) -> None:
    """In the page and not in a callback, since an automatic forecast takes long enough to want a progress bar."""
    if (request := st.session_state.pop("new_data", None)) is None:
        return
    source, any_scale = request
    with show.problems():
        try:
            with waiting.with_progress_bar("Updating the forecast", "update"), show.spinner("Reading the new data"):
                result = updated(analysis, source, any_scale=any_scale, seen=session.undone_updates())
        except ScaleError as error:
            with show.callout(show.problem, error):
                st.button("The values are right", key="any_scale", on_click=_request, args=(source, True))
        else:
            session.replace_with(result, by_update=True)
            navigation.go("forecast")
            st.rerun()


def _key() -> str:
    return f"update_file_{st.session_state.get('update_files', 0)}"


def _request(source: Source, any_scale: bool = False) -> None:
    st.session_state["new_data"] = source, any_scale
    st.session_state["update_files"] = st.session_state.get("update_files", 0) + 1
    st.session_state["updating"] = False
    st.rerun()


def _upload() -> None:
    if file := st.session_state[_key()]:
        _request(Source(file.name, file.getvalue()))


def _paste() -> None:
    _request(Source("pasted text", st.session_state["pasted_update"].encode()))
