"""Driving the app without a browser."""

import html
import json
import re
from pathlib import Path

import streamlit as st
from streamlit.testing.v1 import AppTest

from workbench.state.analysis import example_dataset
from workbench.state.changes import analysis_of, changed
from workbench.ui import show

APP = Path(__file__).parents[2] / "app.py"


def opened(page, example="air_passengers", **choices):
    """The app at a page, as if these choices had been made."""
    app = AppTest.from_file(APP, default_timeout=300)
    app.session_state["analysis"] = changed(analysis_of(example_dataset(example)), **choices)
    return go(app, page)


def go(app, page):
    return ran(app.switch_page(f"pages/{page}.py"))


def ran(app_or_widget):
    """Run, and fail if the page did."""
    app = app_or_widget.run()
    assert not app.exception
    assert not re.search("could not draw|A fault in the workbench", str([error.proto for error in app.error]))
    return app


def press(app, key="recommended"):
    return ran(app.button(key=key).click())


def choose(app, key, value):
    return ran(app.get_by_key(key).set_value(value))


def upload(app, name, content):
    return ran(app.file_uploader[0].set_value((name, content, "application/octet-stream")))


def _noting_tabs(title, icon, *offered, draw=show.lazy_tabs, **settings):
    """A closed panel draws no tabs, so the page itself cannot tell which it has."""
    tabs = {tab.panel.__name__: tab.title for tab in offered if tab}
    st.session_state.setdefault("noted_tabs", {})[f"panel_{next(iter(tabs))}"] = tabs
    draw(title, icon, *offered, **settings)


show.lazy_tabs = _noting_tabs


def panels(app):
    """For each panel's key, the settings of the session that bring it into sight. A tab counts as a panel."""
    found = {}
    for fold in app.expander:
        if str(fold.key).startswith("panel_"):
            tabs = app.session_state["noted_tabs"][fold.key]
            for name, title in tabs.items():
                found[f"panel_{name}"] = {fold.key: True} | (
                    {"-".join(["tabs", *tabs]): title} if len(tabs) > 1 else {}
                )
    return found


def unfold(app, *keys):
    """Open the panels, tabs or menus with these keys. With none, show every tab in turn and end on the first ones."""
    if not keys:
        return [*every_tab(app)][-1]
    known = panels(app)
    return _with(app, [known.get(key, {key: True}) for key in keys])


def every_tab(app):
    """The app once for each place in a row of tabs, from last to first, when every panel is open."""
    folds = {}
    for settings in panels(app).values():
        folds.setdefault(next(iter(settings)), []).append(settings)
    for place in reversed(range(max(map(len, folds.values()), default=1))):
        yield _with(app, [tabs[place] for tabs in folds.values() if place < len(tabs)])


def _with(app, all_settings):
    for settings in all_settings:
        for key, value in settings.items():
            app.session_state[key] = value
    return ran(app)


def analysis(app):
    return app.session_state["analysis"]


def words(app):
    """All the prose and tables on the page, without escapes."""
    prose = [*app.markdown, *app.caption, *app.error, *app.warning, *app.info]
    tables = [html.unescape(re.sub("<[^>]+>", " ", table.value)) for table in app.html if "<table" in table.value]
    text = " ".join([*(re.sub(r"\\(.)|\u2060", r"\1", element.value) for element in prose), *tables])
    return " ".join(text.split())


def charts(app):
    return [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]


def forecast_page(app):
    """With the present model's forecast, even where no model was chosen."""
    go(app, "forecast")
    return press(app, "mean_alone") if any(button.key == "mean_alone" for button in app.button) else app
