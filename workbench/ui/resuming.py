"""Keeping the address such that a reload, or a new connection, brings the visitor back to the same work."""

import re
import secrets
from dataclasses import replace

import streamlit as st

from engine import InputError
from workbench.saving import links
from workbench.saving.work import Work
from workbench.server.cache import cached
from workbench.server.visits import KEPT_HOURS, Tab, visits
from workbench.state.changes import opening_analysis
from workbench.ui import session

_PARAMETERS = ("example", "analysis", "visit")
_COOKIE = "boxjenkins_"
_default_analysis = cached(opening_analysis)
_link = cached(links.to_link)

# Streamlit adds a step to the history for each change of the address. Back should go to the page before.
_HISTORY_SCRIPT = """
history.pushState = (state, title, url) => History.prototype[
  new URL(url, location.href).pathname === location.pathname ? "replaceState" : "pushState"
].call(history, state, title, url);
"""


def resume(is_learning: bool) -> None:
    """At the start of a session, take up the work that the address names. A Learn page does not need it to succeed."""
    if "analysis" in st.session_state:
        return
    address = {name: st.query_params[name] for name in _PARAMETERS if name in st.query_params}
    with session.catching_input_errors():
        try:
            _restore(address)
        except InputError:
            if not is_learning:
                raise


def remember() -> None:
    """An example's choices go in the address itself. The server keeps any other work, and the address names it."""
    work = _work()
    link = _link(work.analysis) if work.analysis.data.source.example else None
    wanted = {} if link is None or work.analysis == _default_analysis() else link
    tab: Tab | None = st.session_state.get("visit_tab")
    if link is None or work != Work(work.analysis):
        tab = st.session_state["visit_tab"] = tab or Tab(next(iter(_browser_secrets()), secrets.token_hex(20)))
        visits.keep(tab, work, work.sizes)
        wanted = (link or {}) | {"visit": tab.visit}
    elif tab:
        visits.forget(tab)
    st.html(f"<script>{_HISTORY_SCRIPT}{_cookie_script(tab)}</script>", unsafe_allow_javascript=True)
    if wanted != {name: st.query_params[name] for name in _PARAMETERS if name in st.query_params}:
        others = {name: st.query_params.get_all(name) for name in st.query_params if name not in _PARAMETERS}
        st.query_params.from_dict(others | wanted)


def _restore(address: dict[str, str]) -> None:
    visit = address.pop("visit", None)
    if visit and (work := visits.find(visit, _browser_secrets())):
        _take_up(work)
    elif address:
        session.adopt(links.from_link(address))
    elif visit:
        raise InputError(
            "The data behind this address is not here. An upload is kept only for the browser that sent it, "
            f"for up to {KEPT_HOURS} hours after its tab closes, and may be lost if the server restarts. "
            "Upload it again, or open a saved analysis."
        )


def _work() -> Work:
    """The session's entries that a reload must not lose."""
    draft, job = session.draft(), st.session_state.get("batch")
    if job and not (job.is_own or job.is_running or job.outcomes):
        job = None
    grades = tuple(st.session_state.get("marks", {}).items())
    finished, history = len(job.outcomes) if job else 0, (session.replaced(), session.undone_updates())
    return Work(session.current(), draft.data if draft else None, job, finished, grades, *history)


def _take_up(work: Work) -> None:
    """What changes in place is copied, since the tab that it came from may still be open."""
    session.adopt(work.analysis)
    st.session_state["replaced"] = tuple(session.Replaced(*entry) for entry in work.replaced)
    st.session_state.update(undone=work.undone, marks=dict(work.grades))
    if work.batch:
        st.session_state["batch"] = replace(work.batch, outcomes=work.batch.outcomes.copy(), is_running=False)
    if work.draft:
        session.load(work.draft)


def _browser_secrets() -> list[str]:
    cookies = st.context.cookies
    return [
        cookies[name] for name in cookies if name.startswith(_COOKIE) and re.fullmatch("[0-9a-f]{40}", cookies[name])
    ]


def _cookie_script(tab: Tab | None) -> str:
    """Tabs that were opened before there was a cookie each make their own, so each secret has its own name."""
    if tab is None:
        return ""
    cookie = f"{_COOKIE}{tab.browser[:6]}={tab.browser}; Path=/; SameSite=Strict"
    return f'document.cookie = "{cookie}" + (location.protocol === "https:" ? "; Secure" : "");'
