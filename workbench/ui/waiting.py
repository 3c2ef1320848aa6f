"""Long work, with a progress bar and a button to stop it."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import streamlit as st

from workbench.results import progress
from workbench.ui import show

Result = TypeVar("Result")


@contextmanager
def with_progress_bar(task: str, key: str, on_stop: Callable[[], None] | None = None) -> Iterator[None]:
    """The bar appears once the work inside reports, so a cached result shows none.

    Any press starts a new run, and Streamlit then ends this one at its next report.
    """
    place = st.empty()
    bars: list[Any] = []

    def advance(done: int, total: int) -> None:
        if not bars:
            with place.container(horizontal=True, vertical_alignment="center"):
                bars.append(st.empty())
                st.button("Stop", key=f"stop_{key}", icon=":material/stop:", on_click=on_stop)
        bars[0].progress(min(done / max(total, 1), 1.0), f"{task}…")

    try:
        with progress.reported_to(advance):
            yield
    finally:
        place.empty()


def stoppable(task: str, key: str, request: Hashable, work: Callable[[], Result]) -> Result | None:
    """The work's result, or None while the visitor has it stopped. Another `request` starts it again."""
    stopped = st.session_state.setdefault("stopped", {})
    if stopped.get(key) == hash(request):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.text("Stopped. Ask for less, or start again.")
            st.button("Start again", key=f"resume_{key}", on_click=stopped.pop, args=(key, None))
        return None
    with with_progress_bar(task, key, lambda: stopped.update({key: hash(request)})):
        return work()
