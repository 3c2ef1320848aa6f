"""A run's share of the server: it stops when nobody waits for it, takes turns if it is heavy, and says why it waits."""

import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager

import streamlit as st
from streamlit.runtime.scriptrunner import StopException, add_script_run_ctx, get_script_run_ctx
from streamlit.runtime.scriptrunner_utils.script_requests import ScriptRequestType

from engine.cancellation import cancellable
from workbench.server import warmup
from workbench.server.turns import Job, turns

BUSY = "The server is busy, so your calculation is taking turns with other visitors'. It goes on by itself."
COMPILING = "This is the first start, and the engine compiles itself once. A fit in the first half minute waits for it."


@contextmanager
def as_job() -> Iterator[None]:
    """Around a page. Any click and a closed tab each ask Streamlit to stop the run, and the engine then stops too."""
    context = get_script_run_ctx()
    requests = context and context.script_requests
    notice = st.container(key="busy").empty()
    has_waited, was_compiling = threading.Event(), warmup.is_compiling()

    def stop_if_abandoned() -> None:
        # Streamlit's own check works only on the script's thread, and a search has others.
        if requests and requests._state is ScriptRequestType.STOP:
            raise StopException

    def say(message: str) -> None:
        notice.info(message, icon=":material/hourglass_top:")

    def say_busy() -> None:
        has_waited.set()
        add_script_run_ctx(threading.current_thread(), context)
        say(BUSY)

    if was_compiling:
        say(COMPILING)
    try:
        with closing(Job(turns, stop_if_abandoned, say_busy)) as job, cancellable(job.check):
            yield
    finally:
        if has_waited.is_set() or (was_compiling and not warmup.is_compiling()):
            notice.empty()
