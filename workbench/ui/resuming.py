"""Keeping the address such that a reload, or a new connection, brings the visitor back to the same work."""

import re
import secrets
from dataclasses import replace
from typing import Any

import streamlit as st

from engine import InputError
from workbench.saving import links
from workbench.server.cache import cached
from workbench.server.visits import KEPT_HOURS, Tab, visits
from workbench.state.analysis import Source
from workbench.state.changes import opening_analysis
from workbench.ui import session

_PARAMETERS = ("example", "analysis", "visit")
_COOKIE = "boxjenkins_"
_default_analysis = cached(opening_analysis)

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
    """An example's choices go in the address itself. Any other work stays in memory, and the address names it."""
    work, sources = _session_snapshot()
    link = links.to_link(work["analysis"]) if len(work) == 1 else None
    tab: Tab | None = st.session_state.get("visit_tab")
    if link is None:
        tab = st.session_state["visit_tab"] = tab or Tab(next(iter(_browser_secrets()), secrets.token_hex(20)))
        visits.keep(tab, work, sources)
    elif tab:
        visits.forget(tab)
    wanted = {"visit": tab.visit} if tab and link is None else link or {}
    if work == {"analysis": _default_analysis()}:
        wanted = {}
    with st.container(key="unseen"):
        st.html(f"<script>{_HISTORY_SCRIPT}{_cookie_script(tab)}</script>", unsafe_allow_javascript=True)
        _run_on_reconnecting()
    if wanted != {name: st.query_params[name] for name in _PARAMETERS if name in st.query_params}:
        others = {name: st.query_params.get_all(name) for name in st.query_params if name not in _PARAMETERS}
        st.query_params.from_dict(others | wanted)


@st.fragment(run_every=24 * 3600)
def _run_on_reconnecting() -> None:
    """A page with a timer asks for a run as soon as it reconnects. Without one, the next click would be lost."""


def _restore(address: dict[str, str]) -> None:
    if "visit" in address:
        if (work := visits.find(address["visit"], _browser_secrets())) is None:
            raise InputError(
                "The data behind this address is not here. An upload is kept only for the browser that sent it, "
                f"for up to {KEPT_HOURS} hours after its tab closes, and not across a restart of the server. "
                "Upload it again, or open a saved analysis."
            )
        st.session_state.update(_unshared(work))
    elif address:
        session.adopt(links.from_link(address))


def _session_snapshot() -> tuple[dict[str, Any], list[Source]]:
    """The session's entries that a reload must not lose, and the files in them."""
    work: dict[str, Any] = {"analysis": session.current()}
    sources = [session.current().data.source]
    if draft := session.draft():
        work["draft"] = draft
        sources.append(draft.data.source)
    if (job := st.session_state.get("batch")) and job.is_own:
        work["batch"] = job
        sources.append(job.request.source)
    return _unshared(work), sources


def _unshared(work: dict[str, Any]) -> dict[str, Any]:
    """A batch is the one entry that changes in place. Its table and settings are kept, and its results are not."""
    if "batch" not in work:
        return work
    return work | {"batch": replace(work["batch"], outcomes={}, is_running=False, shown=None)}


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
