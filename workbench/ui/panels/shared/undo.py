"""The way back to an analysis that an update, other data or an opened file replaced."""

import streamlit as st

from engine.timeline import time_label
from workbench import results
from workbench.state.analysis import Analysis
from workbench.text import describing
from workbench.text.escaping import markdown
from workbench.ui import session, show


def notice(analysis: Analysis) -> None:
    """Until the visitor makes another choice. After that, the way back is in the menu."""
    for entry in session.replaced()[:1]:
        if entry.successor == analysis:
            what = "The update moved on from" if entry.by_update else "This replaced"
            with st.container(horizontal=True, vertical_alignment="center", gap="small"):
                st.caption(markdown(f"{what} your analysis of {_name(entry.analysis)}."), width="content")
                st.button("Undo", key="undo", type="tertiary", icon=":material/undo:", on_click=_restore, args=(entry,))


def earlier_work() -> None:
    if entries := session.replaced():
        show.caption("Go back to an earlier analysis. They are kept while this tab is open.")
    for position, entry in enumerate(entries):
        label = markdown(f"{_name(entry.analysis)}: {entry.analysis.model}")
        st.button(label, key=f"restore_{position}", icon=":material/undo:", on_click=_restore, args=(entry,))


def _restore(entry: session.Replaced) -> None:
    session.restore(entry)
    st.rerun()


def _name(analysis: Analysis) -> str:
    return f"{describing.title(analysis.data)} to {time_label(results.series(analysis.data).index, -1)}"
