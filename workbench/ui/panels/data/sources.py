"""Choosing a source, and a series within it."""

from dataclasses import replace
from functools import partial

import streamlit as st

from engine import limits
from engine.reading.options import ReadOptions
from engine.reading.tables.long import SECTION
from workbench import results
from workbench.charts import series
from workbench.examples import EXAMPLES
from workbench.saving import files
from workbench.state.analysis import Analysis, Dataset, Source, example_dataset
from workbench.text.escaping import markdown
from workbench.ui import controls, session, show
from workbench.ui.panels.shared import save_menu

_MAX_CHARTS = 4


def chooser(analysis: Analysis) -> None:
    source = (session.draft() or analysis).data.source
    controls.select(
        "Example",
        "example",
        source.name if source.example else "",
        {name: example.title for name, example in EXAMPLES.items()},
        lambda name: _load(example_dataset(name)),
        index=None if source.example is None else 0,
        placeholder="Choose an example",
        help="Classic series, each with something to teach.",
    )
    with st.container(key="upload", gap="xsmall"):
        st.file_uploader(
            "Or your own file",
            key=session.uploader_key(),
            on_change=_upload,
            help="CSV or other text, Excel, OpenDocument, SPSS, Stata, SAS, Parquet or JSON, as it was exported.",
        )
        box = st.popover("Or paste from a spreadsheet", icon=":material/content_paste:", type="tertiary", key="pasting")
        with box, st.form("paste", border=False, width=420):
            st.text_area("Cells or numbers", key="pasted", height=200, placeholder="2024-01\t112\n2024-02\t118")
            st.form_submit_button("Use these values", key="use_pasted", on_click=_paste)


def series_choices(analysis: Analysis) -> None:
    """Only the choices that this file offers."""
    data = analysis.data
    reading, column = results.reading(data.source, data.options), results.series(data).name
    if len(reading.sheets) > 1:
        is_joined = reading.guesses.sheet is None
        automatic = {None: "Joined in order of time" if is_joined else "Automatic"}
        sheets = (automatic if is_joined or data.options.sheet else {}) | _named(reading.sheets)
        controls.select("Sheet", "sheet", reading.guesses.sheet, sheets, partial(_sheet, data))
    where = dict(reading.guesses.where)
    for position, (name, labels) in enumerate(reading.ids.items()):
        pick = partial(_pick, data, where, name)
        controls.select(markdown(name), f"id_{position}", where.get(name), _named(labels), pick)
    if len(names := tuple(reading.table.columns)) > 1:
        controls.select("Values", "column", column, _named(names), help="The column to model and forecast.")
    if others := [name for name in reading.regressor_names if name != column]:
        st.multiselect(
            "Regressors",
            others,
            max_selections=limits.MAX_REGRESSORS,
            placeholder="None",
            help="Exogenous columns, or other series of a long table, that help to explain the values. "
            "A column of text gets an effect for each label. "
            "A forecast will need their future values.",
            **controls.binding("regressors", list(data.regressors)),
        )
    if codes := [name for name in data.regressors if name in data.categorical or reading.may_be_codes(name)]:
        st.multiselect(
            "Numbers that are categories",
            codes,
            placeholder="None",
            help="Codes such as 1, 2 and 3 for the weather get an effect each, in place of one slope.",
            **controls.binding("categorical", list(data.categorical)),
        )
    meaning = "The number of steps in a season, such as 12 for months; 1 means none. It starts as detected."
    controls.integer_input("Seasonal period", "period", analysis.model.period, 1, limits.MAX_PERIOD, help=meaning)


def values(data: Dataset) -> None:
    y, regressors, _ = results.selection(data)
    table = y.to_frame()
    if regressors is not None:
        show.chart(series.columns(regressors.iloc[:, :_MAX_CHARTS]))
        table = table.join(regressors)
    show.over_time(table)


def _named(names: tuple[str, ...]) -> dict[str, str]:
    return {name: name for name in names}


def _load(data: Dataset) -> None:
    """For data that is not an upload."""
    session.clear_uploader()
    session.load(data)


def _upload() -> None:
    if (file := st.session_state.get(session.uploader_key())) and files.looks_saved(file.getvalue()):
        save_menu.open_file(file.name, file.getvalue())
    elif file:
        session.load(Dataset(Source(file.name, file.getvalue())))


def _paste() -> None:
    _load(Dataset(Source("pasted text", st.session_state["pasted"].encode())))


def _sheet(data: Dataset, sheet: str | None) -> None:
    """Overrides belong to the sheet that they were made for."""
    session.load(Dataset(data.source, ReadOptions(sheet=sheet)))


def _pick(data: Dataset, where: dict[str, str], name: str, label: str) -> None:
    if name == SECTION == next(iter(where), None):  # another table has labels of its own
        where = {}
    session.load(replace(data, options=replace(data.options, where=tuple((where | {name: label}).items()))))
