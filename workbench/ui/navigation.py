"""The table of pages, and running the one that the visitor asked for."""

import base64
import logging
from contextvars import ContextVar
from copy import copy
from functools import cache
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from workbench.server import streamlit_patches, warmup
from workbench.ui import resuming, sharing, show

NAME = "Box-Jenkins Workbench"
_HERE = Path(__file__).parent
_LOGO = "data:image/svg+xml;base64," + base64.b64encode((_HERE / "logo.svg").read_bytes()).decode()
_routed = ContextVar("routed", default=False)


class Entry(NamedTuple):
    name: str  # of the script in pages/, and of its address
    title: str
    icon: str
    help: str

    @property
    def script(self) -> str:
        return f"pages/{self.name}.py"


STEPS = (
    Entry("data", "Data", "counter_1", "Choose an example or bring your own series."),
    Entry("transform", "Transform", "counter_2", "Make the series stationary."),
    Entry("identify", "Identify", "counter_3", "Read the orders from the correlograms."),
    Entry("estimate", "Estimate", "counter_4", "Fit the model by the method of your choice."),
    Entry("diagnose", "Diagnose", "counter_5", "Check that the residuals are white noise."),
    Entry("forecast", "Forecast", "counter_6", "Look ahead, with prediction intervals."),
)

# The section without a name stands in the bar itself; each other one is a menu.
SECTIONS: dict[str, tuple[Entry, ...]] = {
    "": (*STEPS, Entry("batch", "Batch", "stacks", "Forecast every series of a table at once.")),
    "Learn": (
        Entry("playground", "Playground", "tune", "Set a model's coefficients and see what it does."),
        Entry("lab", "Estimator lab", "science", "Compare the estimators on series from a known model."),
        Entry("practice", "Identification practice", "quiz", "Name the model behind an unlabelled series."),
    ),
}


def entry(name: str) -> Entry:
    return next(page for pages in SECTIONS.values() for page in pages if page.name == name)


def go(name: str) -> None:
    """Open another page, from a widget's callback."""
    st.session_state["destination"] = name


def run() -> None:
    """Draw the navigation and the current page. Whatever the page raises becomes a message."""
    streamlit_patches.apply_patches()
    warmup.start()
    # Before the navigation, or the browser fetches the page's own icon from Google.
    st.set_page_config(page_icon=_LOGO, layout="wide")
    # A run marks the page that it chose, so each needs its own copies.
    sections = {section: [copy(page) for page in pages] for section, pages in _pages().items()}
    current = st.navigation(sections, position="top")
    if destination := st.session_state.pop("destination", None):
        st.switch_page(entry(destination).script)
    st.set_page_config(f"{current.title} · {NAME}")
    st.logo(_LOGO, size="large")
    st.html(_HERE / "style.css")
    token = _routed.set(True)
    try:
        resuming.resume(is_learning=any(page.name == current.url_path for page in SECTIONS["Learn"]))
        resuming.remember()
        with sharing.as_job(), show.problems():
            current.run()
    except Exception:
        logging.getLogger(__name__).exception("The %s page failed", current.title)
        st.error(
            "Your data and choices are safe. Change your last choice, or go back a step. The server's log has details.",
            title="The workbench could not draw this page",
            icon=":material/bug_report:",
        )
    finally:
        _routed.reset(token)


def ensure_routed() -> None:
    """A fresh server's first deep link runs a page without app.py. Start again from the navigation."""
    if not _routed.get():
        run()
        st.stop()


@cache
def _pages() -> dict[str, list[st.Page]]:
    sections = {section: [_page(page) for page in pages] for section, pages in SECTIONS.items()}
    # The first page lives at the root, so its own name has to lead there.
    sections[""].append(
        st.Page(lambda: st.switch_page(STEPS[0].script), title="Start", url_path="data", visibility="hidden")
    )
    return sections


def _page(page: Entry) -> st.Page:
    first = page is STEPS[0]
    address = "start" if first else page.name
    icon = f":material/{page.icon}:"
    return st.Page(page.script, title=page.title, icon=icon, url_path=address, default=first, help=page.help)
