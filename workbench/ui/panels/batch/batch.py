"""The Batch page's table, its run and its results. The visitor's Analysis is untouched until a series is opened."""

import time
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from engine import InputError, limits
from engine.automatic.batch import Batch, Outcome, each_outcome
from workbench.charts import forecasts
from workbench.exports.files import EXCEL, batch_workbook, file_name
from workbench.results import batches, calendar
from workbench.results.batches import Job, Request
from workbench.state.analysis import Analysis, Source
from workbench.text.formatting import count
from workbench.ui import controls, navigation, page, session, show
from workbench.ui.panels.data import country, reading

_REDRAW_SECONDS = 0.2


def current_job(analysis: Analysis) -> Job:
    """Until the visitor chooses a table here, it is the one from the Data page, or else the examples."""
    job, draft = st.session_state.get("batch"), session.draft()
    data = draft.data if draft else analysis.data
    offered = Request(batches.examples())
    if not data.source.example:
        offered = Request(data.source, replace(data.options, where=()))
    if job is None or not (job.is_own or job.request.source == offered.source):
        job = st.session_state["batch"] = Job(offered, is_own=False)
    return job


def chooser() -> None:
    meaning = "Wide, with one series a column or a row; or long, with a column that names the series."
    st.file_uploader("Your own table", key="table", on_change=_upload, help=meaning)


def is_readable(job: Job) -> bool:
    """If not, ask the reader's question or say what stopped it."""

    def settle(option: str, value: Any) -> None:
        _change(job, options=replace(job.request.options, **{option: value}))

    try:
        with show.spinner("Reading the table"):
            found = batches.collection(job.request)
    except InputError as error:
        reading.question_or_error(error, job.request.source.name, settle)
        return False
    show.notes(found.warnings)
    return True


def choices(job: Job) -> None:
    request = job.request
    if len(columns := batches.columns(request)) > 1:
        options: dict[Any, str] = {None: "Every column", **{name: name for name in columns}}
        controls.select("Values", "batch_column", request.column, options, lambda new: _change(job, column=new))
    st.number_input(
        "Steps ahead",
        1,
        limits.MAX_HORIZON,
        help="The forecast horizon, for every series.",
        **controls.binding("batch_horizon", batches.horizon(request), lambda new: _change(job, horizon=new)),
    )
    st.number_input(
        "Seasonal period",
        1,
        limits.MAX_PERIOD,
        value=None,
        placeholder="Auto",
        help="The number of steps in a season; 1 means none. If empty, it is detected for each series.",
        **controls.binding("batch_period", request.period, lambda new: _change(job, period=new)),
    )
    if calendar.resolution_of(batches.longest_series_analysis(request).data):
        country.chooser("batch_country", request.country, lambda code: _change(job, country=code))
    show.caption(f"Up to {batches.MAX_SERIES:,} series. The command line takes more.")


def run_job(job: Job) -> None:
    """Any click interrupts the script at its next message. What is finished by then is kept."""
    request, total = job.request, len(batches.collection(job.request).series)
    with page.answer(f"Forecasting {total:,} series.", "If you stop, the finished ones are kept."):
        st.button("Stop", key="stop", icon=":material/stop:", on_click=setattr, args=(job, "is_running", False))
    bar, drawn = st.progress(len(job.outcomes) / total, f"{len(job.outcomes):,} of {total:,}"), time.monotonic()
    with (
        session.catching_input_errors(),
        closing(
            each_outcome(job.waiting, batches.horizon(request), request.period, country=request.country)
        ) as outcomes,
    ):
        for name, outcome in outcomes:
            job.outcomes[name] = outcome
            if time.monotonic() - drawn > _REDRAW_SECONDS:
                bar.progress(len(job.outcomes) / total, f"{len(job.outcomes):,} of {total:,}")
                drawn = time.monotonic()
    job.is_running = False
    st.rerun()


def state(job: Job, found: Batch) -> None:
    """The page's answer, and the way on: to start, to go on, or to download."""
    request, left = job.request, len(job.waiting)
    start: dict[str, Any] = {"key": "recommended", "type": "primary", "on_click": _start, "args": (job,)}
    if not job.outcomes:
        headline = f"{request.source.title}: {left:,} series."
        if excess := batches.too_large_reason(request):
            page.answer(headline, excess, "doubtful")
            return
        detail = f"Each gets its own automatic forecast, {count(batches.horizon(request), 'step')} ahead."
        with page.answer(headline, detail):
            st.button("Forecast them all", icon=":material/play_arrow:", **start)
        return
    headline, detail = batches.verdict(found)
    if left:
        headline = f"Stopped, with {left:,} of {left + len(job.outcomes):,} series to go."
    with page.answer(headline, detail, "doubtful" if left or found.errors else "good"):
        if left:
            st.button("Go on", icon=":material/play_arrow:", **start)
        st.download_button(
            "Download workbook",
            partial(batch_workbook, found),
            file_name(request.source.name.rsplit(".", 1)[0], "forecasts.xlsx"),
            EXCEL,
            key="download",
            help="The summary, and every forecast with its prediction intervals.",
            on_click="ignore",
            type="secondary" if left else "primary",
            icon=":material/download:",
        )


def contents(request: Request) -> None:
    show.numbers(batches.contents(request), width="stretch")


def results(job: Job, found: Batch) -> None:
    """The summary, over the chart of the series that was clicked."""
    table, request = batches.summary(found), job.request
    names = table["Series"].tolist()
    meaning = "Steps are counted from the end of each series."
    columns: dict[str, Any] = {
        name: st.column_config.NumberColumn(format="%,.15g", help=meaning)
        for name in batches.forecast_headings(found).values()
    }
    columns["Residuals"] = st.column_config.TextColumn(help="The Ljung-Box test of the best single model.")
    with st.container(gap="xsmall"):
        show.numbers(
            table if table["Note"].any() else table.drop(columns="Note"),
            width="stretch",
            column_config=columns,
            height="content" if len(table) <= 6 else 248,
            key="summary",
            selection_mode="single-cell",
            on_select=partial(_select, job, names),
        )
        show.caption("Click a heading to sort, and a row to see its forecast.")
    name = job.shown or names[0]
    outcome, y = found.outcomes[name], batches.collection(request).series.get(name)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        options = {name: name for name in names}
        controls.select("Series", "shown", name, options, partial(setattr, job, "shown"), label_visibility="collapsed")
        way_on: dict[str, Any] = {"icon": ":material/arrow_forward:", "icon_position": "right", "disabled": y is None}
        st.button("Open in the workflow", key="open", on_click=_open, args=(request, name, outcome), **way_on)
    if outcome.forecast is None:
        show.problem(outcome.error)
    else:
        show.chart(forecasts.fan(y, outcome.forecast, f"{name}: forecast", "Value"))
        show.notes(outcome.notes)


def _upload() -> None:
    if file := st.session_state["table"]:
        st.session_state["batch"] = Job(Request(Source(file.name, file.getvalue())))


def _change(job: Job, **choices: Any) -> None:
    st.session_state["batch"] = Job(replace(job.request, **choices), job.is_own)


def _start(job: Job) -> None:
    job.is_running = not batches.too_large_reason(job.request)


def _select(job: Job, names: list[str]) -> None:
    for row, _ in st.session_state["summary"].selection.cells:
        job.shown = names[row]


def _open(request: Request, name: str, outcome: Outcome) -> None:
    with session.catching_input_errors():
        session.replace_with(batches.to_analysis(request, name, outcome))
        navigation.go("data" if outcome.forecast is None else "forecast")
