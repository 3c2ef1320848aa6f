"""The Forecast page's downloads. Each file is built only when its button is pressed."""

from functools import partial
from typing import Any

import streamlit as st

from workbench.exports.files import EXPORTS, file_name
from workbench.state.analysis import Analysis
from workbench.text import describing


def buttons(analysis: Analysis) -> None:
    """The report and the forecast, and a menu of the rest."""
    button(analysis, "report", "Report", type="primary")
    button(analysis, "forecast", "CSV")
    if (box := st.popover("More", key="formats", on_change="rerun")).open:
        with box, st.container(gap=None):
            for kind, export in EXPORTS.items():
                if kind not in ("report", "forecast"):
                    button(analysis, kind, export.label, type="tertiary")


def button(analysis: Analysis, kind: str, label: str, **look: Any) -> None:
    export = EXPORTS[kind]
    name = file_name(describing.title(analysis.data), export.ending)
    build = partial(export.build, analysis)
    look["icon"] = ":material/download:"
    st.download_button(label, build, name, export.mime, f"download_{kind}", export.help, "ignore", **look)
