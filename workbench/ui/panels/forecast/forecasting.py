"""The Forecast page's controls and tables."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from engine import Model, limits
from workbench import results
from workbench.charts import forecasts
from workbench.exports.spreadsheets import escape_formula, without_formulas
from workbench.results.automatic import residual_warning
from workbench.state.analysis import Analysis
from workbench.text import describing, tables
from workbench.text.formatting import count
from workbench.ui import controls, page, session, show
from workbench.ui.panels.forecast import scenarios

_LEVELS = (50.0, 80.0, 90.0, 95.0, 99.0)


def choices(analysis: Analysis) -> None:
    controls.integer_input(
        "Steps ahead", "horizon", analysis.horizon, 1, limits.MAX_HORIZON, help="The forecast horizon."
    )
    st.segmented_control(
        "Prediction intervals (%)",
        sorted({*_LEVELS, *analysis.levels}),
        selection_mode="multi",
        format_func="{:g}".format,
        width="stretch",
        help="If the model is right, this share of outcomes falls inside the interval.",
        **controls.binding("levels", list(analysis.levels)),
    )
    if analysis.model.transform is not None and not (analysis.combined or analysis.baseline):
        meaning = (
            "Undoing a transform gives the median. The mean is adjusted for that bias; use it to add forecasts up."
        )
        options = {"median": "Median", "mean": "Mean"}
        controls.segments("Forecast the", "point", analysis.point, options, help=meaning, width="stretch")


def caution(analysis: Analysis) -> None:
    """For those who came straight here, or past a failed check."""
    if not analysis.baseline and results.is_adequate(analysis) is False:
        warning = f"{analysis.model} leaves a pattern in its residuals, so a better forecast is likely to exist."
        if analysis.combined:
            warning = residual_warning(analysis)
        untouched = analysis.model == Model((0, 0, 0), period=analysis.model.period)
        name, label = ("transform", "Build a model") if untouched else ("diagnose", "See why")
        with show.callout(show.notes, [warning]):
            page.next_button(name, label, primary=False)


def future_regressors(analysis: Analysis) -> None:
    values, kept = st.columns([2, 3], gap="large")
    with values:
        _editor(analysis)
    with kept:
        scenarios.comparison(analysis)


def _editor(analysis: Analysis) -> None:
    scenarios.own_models(analysis)
    values = tables.with_times(results.future_regressors(analysis))
    key = f"future_{st.session_state.get('editors', 0)}"
    with st.container(key="future"):
        show.numbers(
            values,
            editable=True,
            key=key,
            on_change=partial(_edit, analysis, values, key),
            disabled=[values.columns[0], *map(escape_formula, analysis.inputs_to_forecast)],
            height=min(36 * (len(values) + 1), 290),
        )
    known = results.selection(analysis.data).future_regressors
    origin = "" if known is None else f"The file gives the first {count(len(known), 'row')}. "
    other = "other " if analysis.inputs_to_forecast else ""
    held = (
        f"{origin}Each {other}regressor keeps its latest value until you type or paste another. "
        "The prediction intervals take typed and held values as certain."
    )
    is_any_held = len(analysis.inputs_to_forecast) < len(analysis.data.regressors)
    show.caption(held if is_any_held else "To type a regressor's values, take it out of the list above.")
    if analysis.future:
        st.button("Undo my values", key="undo_future", on_click=_undo)


def table(forecast: pd.DataFrame, named: pd.Series | None = None) -> None:
    analysis = session.current()
    heading = describing.std_error_heading(analysis)
    values = tables.forecast(forecast, heading)
    formats = dict.fromkeys(values.columns[1:], show.digits(describing.resolution(forecast), 3))
    if "std_error" in forecast:
        formats[heading] = show.digits(forecast["std_error"].iloc[0], 4, "The typical size of the forecast's error.")
    if named is not None:
        values.insert(1, "Holiday", named.to_numpy())
    show.numbers(values, column_config=formats)
    if "std_error" in forecast and (note := describing.point_note(analysis)):  # a running total has its own account
        show.caption(note)


def baselines(analysis: Analysis) -> None:
    data, ours = analysis.data, results.forecast(analysis)["forecast"]
    others = results.baselines(data, analysis.model.period, analysis.horizon)
    show.chart(forecasts.with_baselines(results.series(data), ours, others, describing.units(data)))
    show.caption("Naive repeats the latest value or season. Holt-Winters smooths the level, the slope and the season.")


def _undo() -> None:
    """The editor remembers its own edits, and only a new key makes it forget."""
    st.session_state["editors"] = st.session_state.get("editors", 0) + 1
    session.change(future=())


def _edit(analysis: Analysis, values: pd.DataFrame, key: str) -> None:
    typed = {(step, name): value for step, name, value in analysis.future}
    names = dict(zip(without_formulas(values).columns, values.columns, strict=True))  # by the grid's headings
    for step, row in st.session_state[key]["edited_rows"].items():
        typed |= {(int(step), names[heading]): _cell(values[names[heading]], value) for heading, value in row.items()}
    session.change(future=tuple((*cell, value) for cell, value in sorted(typed.items()) if value is not None))


def _cell(column: pd.Series, shown: Any) -> Any:
    if column.dtype != "category":
        return None if shown is None else float(shown)
    return next((level for level in column.cat.categories if escape_formula(level) == shown), None)
