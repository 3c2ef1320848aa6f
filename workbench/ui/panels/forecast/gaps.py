"""The estimates of the missing values, and the completed series."""

from functools import partial

import streamlit as st

from workbench import results
from workbench.charts import updates
from workbench.exports import sheets
from workbench.exports.files import file_name
from workbench.exports.spreadsheets import csv_file
from workbench.results import gaps
from workbench.state.analysis import Analysis
from workbench.text import describing
from workbench.text.formatting import count
from workbench.ui import show


def panel(analysis: Analysis) -> None:
    """Only for a series with gaps."""
    if results.series(analysis.data).hasnans:
        show.lazy_expander("Estimates of the missing values", "format_color_fill", filled_gaps, analysis)


def filled_gaps(analysis: Analysis) -> None:
    data, filled = analysis.data, gaps.filled(analysis)
    show.chart(updates.filled_gaps(results.series(data), filled, describing.units(data)))
    lacking = int(filled["estimate"].isna().sum())
    show.caption(
        f"{describing.full_name(analysis.model)} estimates each from the observations on both sides. The fit and the "
        "forecast do not use these values."
        + (f" There is none for {count(lacking, 'gap')} where a regressor is missing too." if lacking else "")
    )
    st.download_button(
        "The completed series (CSV)",
        partial(_file, analysis),
        file_name(describing.title(data), "completed.csv"),
        "text/csv",
        key="download_completed",
        help="Every step, with the column “filled” marking the estimates.",
        on_click="ignore",
        icon=":material/download:",
    )


def _file(analysis: Analysis) -> bytes:
    return csv_file(sheets.completed(analysis))
