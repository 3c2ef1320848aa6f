"""Putting results on the page. Every function takes plain text and escapes it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from itertools import repeat
from typing import Any, NamedTuple

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from engine import InputError
from workbench.charts.deferred import description
from workbench.exports.spreadsheets import without_formulas
from workbench.server.cache import on_first_miss
from workbench.text.escaping import markdown
from workbench.text.formatting import decimals
from workbench.text.glossary import GLOSSARY
from workbench.text.markup import html_table
from workbench.text.tables import with_times

_MAX_ROWS = 20_000
_CHART_TOOLS = {
    "displaylogo": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d"],
}
_tip_places: ContextVar[Iterator[Any] | None] = ContextVar("tip_places", default=None)


def chart(figure: go.Figure) -> None:
    st.plotly_chart(figure, config=_CHART_TOOLS, alt=description(figure))


def table(text: pd.DataFrame) -> None:
    """A short table whose cells are already text. Long tables of numbers go to `numbers`."""
    st.html(html_table(text))


def numbers(values: pd.DataFrame, *, editable: bool = False, **settings: Any) -> None:
    """A table that scrolls, sorts and copies. Its toolbar saves it as CSV, so no text in it may start a formula."""
    grid = st.data_editor if editable else st.dataframe
    grid(without_formulas(values), hide_index=True, placeholder="–", **{"width": "content", **settings})


def digits(size: float, significant: int, meaning: str | None = None) -> Any:
    """A column of `numbers` with its points in line, to the places that a number of this size needs."""
    style = f"%,.{decimals(size, significant)}f" if 1e-6 < size < 1e11 else "%.5g"
    return st.column_config.NumberColumn(format=style, help=meaning)


def over_time(values: pd.DataFrame, **settings: Any) -> None:
    """Numbers by date. Only the end of a very long table is sent to the browser."""
    if len(values) > _MAX_ROWS:
        caption(f"The last {_MAX_ROWS:,} of {len(values):,} rows.")
    numbers(with_times(values.tail(_MAX_ROWS)), **settings)


def metrics(values: Mapping[str, str]) -> None:
    """A row of headline numbers."""
    with st.container(horizontal=True, gap="medium"):
        for label, value in values.items():
            st.metric(markdown(label), markdown(value), help=GLOSSARY.get(label), width="content")


def text(sentence: str) -> None:
    st.markdown(markdown(sentence))


def caption(sentence: str) -> None:
    st.caption(markdown(sentence))


def bullets(sentences: Iterable[str]) -> None:
    st.markdown("\n".join(f"- {markdown(sentence)}" for sentence in sentences))


def notes(sentences: Iterable[str]) -> None:
    """Cautions that do not stop the work."""
    if body := "\n\n".join(map(markdown, sentences)):
        st.warning(body, icon=":material/info:")


def tip(sentence: str | None) -> None:
    if sentence:
        with _tip_place():
            _draw_tip(sentence)


def callout(kind: Callable[..., None], message: Any) -> Any:
    """A `tip` or `notes`. Returns the place beside it for the button that acts on it."""
    place, draw = (_tip_place(), _draw_tip) if kind is tip else (st, kind)
    with place.container(horizontal=True, vertical_alignment="center"):
        with st.container():
            draw(message)
        return st.container(width="content")


@contextmanager
def one_tip_in_sight() -> Iterator[None]:
    """Gather the tips given inside: the first shows here, and the rest fold under it. Cautions are never folded."""

    def places(here: Any) -> Iterator[Any]:
        yield here
        yield from repeat(here.expander("More advice", type="compact", icon=":material/lightbulb:"))

    token = _tip_places.set(places(st.container()))
    try:
        yield
    finally:
        _tip_places.reset(token)


def _tip_place() -> Any:
    places = _tip_places.get()
    return next(places) if places else st.container()


def _draw_tip(sentence: str) -> None:
    st.info(markdown(sentence), icon=":material/lightbulb:")


def problem(message: object) -> None:
    st.error(markdown(message), icon=":material/error:")


@contextmanager
def spinner(task: str) -> Iterator[None]:
    """A spinner that appears only if the work inside takes a while. It needs a thread, so cached results get none."""
    with ExitStack() as stack, on_first_miss(lambda: stack.enter_context(st.spinner(f"{task}…", show_time=True))):
        yield


@contextmanager
def problems() -> Iterator[None]:
    """Show an InputError in place of what it interrupted, and carry on with the page."""
    try:
        yield
    except InputError as error:
        problem(error)


def group(title: str) -> None:
    """A heading over what follows."""
    st.subheader(title, anchor=False)


class Tab(NamedTuple):
    title: str
    panel: Callable[..., None]
    arguments: tuple[Any, ...]


def tab(title: str, panel: Callable[..., None], *arguments: Any) -> Tab:
    return Tab(title, panel, arguments)


def lazy_expander(title: str, icon: str, panel: Callable[..., None], *arguments: Any, opened: bool = False) -> None:
    """A panel that is computed only while it is open."""
    lazy_tabs(title, icon, tab(title, panel, *arguments), opened=opened)


def lazy_tabs(title: str, icon: str, *offered: Tab | None, opened: bool = False) -> None:
    """Related panels in one expander, of which only the one in sight is computed. None stands for a tab left out.

    The expander's key is "panel_" and the name of the first function. That of the tabs lists all the names.
    """
    tabs = [one for one in offered if one]
    names = [one.panel.__name__ for one in tabs]
    fold = st.expander(title, expanded=opened, key=f"panel_{names[0]}", icon=f":material/{icon}:", on_change="rerun")
    key = "-".join(["tabs", *names])
    if not fold.open and key not in st.session_state:  # tabs once drawn stay, so that the chosen one is remembered
        return
    places: Sequence[Any] = [fold]
    if len(tabs) > 1:
        places = fold.tabs([one.title for one in tabs], key=key, on_change="rerun")
    for one, place in zip(tabs, places, strict=True):
        if fold.open and place.open:
            with place, problems():
                one.panel(*one.arguments)
