"""How a file was read: the reader's questions, what it could not use, and overrides of its guesses."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from engine import InputError, limits
from engine.reading import options
from engine.reading.options import ChoiceError, ReadOptions
from workbench import results
from workbench.state.analysis import Analysis, Dataset
from workbench.text import describing, tables
from workbench.text.escaping import markdown
from workbench.text.formatting import capitalised, count
from workbench.ui import controls, page, session, show

_MAX_BUTTONS = 4
_ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "iso8859-15", "shift_jis", "gb18030", "euc_kr", "big5")
_LISTS: dict[str, tuple[str, Mapping[Any, str]]] = {
    "delimiter": ("Separator", options.DELIMITERS),
    "decimal": ("Numbers", options.DECIMALS),
    "encoding": ("Encoding", {name: name for name in _ENCODINGS}),
    "shape": ("Layout", options.SHAPES),
    "blocks": ("Tables in the file", options.BLOCKS),
    "date_order": ("Order of dates", options.DATE_ORDERS),
    "century": ("Two-digit years start in", {year: f"the {year}s" for year in (1700, 1800, 1900, 2000)}),
    "frequency": ("Frequency", {name: name for name in options.FREQUENCIES}),
    "aggregate": ("Rows that share a time", options.AGGREGATES),
}


def unreadable(draft: session.Draft, analysis: Analysis) -> None:
    """The earlier analysis stays while the visitor answers or overrides."""
    data, error = draft
    kept = f"Your work on {describing.title(analysis.data)} is kept meanwhile."
    with question_or_error(error, data.source.name, partial(_override, data), kept):
        if isinstance(error, ChoiceError) and error.option == "where":
            page.next_button("batch", "Forecast them all", primary=False)
        st.button("Cancel", key="discard", type="tertiary", on_click=session.discard_draft)


def question_or_error(error: InputError, name: str, settle: Callable[[str, Any], None], more: str = "") -> Any:
    """Ask the reader's question, or say what stopped it. `settle` takes an option and its value."""
    if not isinstance(error, ChoiceError):
        return page.answer(f"{name} could not be read.", f"{error} {more}", "doubtful")
    why = "Choose the one to model." if error.option == "where" else f"{name} can be read in more than one way."
    place, answer = page.answer(error.question, f"{why} {more}", "doubtful"), partial(settle, error.option)
    with place:
        if len(error.labels) > _MAX_BUTTONS:
            look = {"index": None, "width": 240, "placeholder": "Choose one", "label_visibility": "collapsed"}
            controls.select("Choose one", "answer", object(), error.labels, answer, **look)
        else:
            for position, (choice, label) in enumerate(error.labels.items()):
                st.button(markdown(capitalised(label)), key=f"choice_{position}", on_click=answer, args=(choice,))
    return place


def first_lines(data: Dataset) -> None:
    if text := results.first_lines(data.source, data.options.encoding):
        show.caption(f"The start of {data.source.name}")
        st.code(text, language=None, line_numbers=True)


def warnings(data: Dataset) -> None:
    show.notes(results.warnings(data.source, data.options, data.column))


def problems(data: Dataset) -> None:
    if found := results.reading(data.source, data.options).problems:
        cells = sum(bool(problem.column) for problem in found)
        parts = []
        if cells:
            parts.append(f"{count(cells, 'cell')} could not be read")
        if rows := len(found) - cells:
            parts.append(f"{count(rows, 'row')} dropped or merged")
        with st.expander(f":orange[{'; '.join(parts)}]", icon=":material/warning:", expanded=len(found) <= 5):
            (show.table if len(found) <= 12 else show.numbers)(tables.problems(found))


def date_range(data: Dataset) -> None:
    dated = isinstance(results.series(data).index, pd.DatetimeIndex)
    hint = "A year, a month or a day, such as 1990, 1990-03 or 1990-03-15." if dated else "An observation's number."
    with st.container(horizontal=True):
        _typed(data, "From", "start", data.options.start or "", lambda text: text or None, "the first value")
        _typed(data, "To", "end", data.options.end or "", lambda text: text or None, "the last value")
    show.caption(f"{hint} Both ends are included.")


def overrides(data: Dataset, preview: bool) -> None:
    try:
        reading = results.reading(data.source, data.options)
    except InputError:
        reading = None
    guesses = reading.guesses if reading else ReadOptions()
    with st.grid(4, min_column_width=210):
        for option, (label, choices) in _LISTS.items():
            value, guess = getattr(data.options, option), getattr(guesses, option)
            automatic = "Automatic"
            if value is None and guess is not None:
                automatic += f": {choices.get(guess, guess)}"
            labels = {None: automatic, value: str(value)} if value is not None else {None: automatic}
            labels |= {choice: capitalised(words) for choice, words in choices.items()}
            controls.select(label, f"read_{option}", value, labels, partial(_override, data, option))
        st.number_input(
            "Line with the column names",
            0,
            limits.MAX_ROWS,
            value=None,
            placeholder=_automatic(guesses.header_row),
            help="Counted from 1. Use 0 where the columns have no names.",
            **controls.binding("read_header_row", data.options.header_row, partial(_override, data, "header_row")),
        )
        codes = data.options.missing_codes
        shown = "" if codes is None else "; ".join(codes) or "none"
        hint = "Such as -99; -99.99. Type none to take every number at face value."
        guess = _automatic("; ".join(guesses.missing_codes or ()) or None)
        _typed(data, "Codes for a missing value", "missing_codes", shown, _codes, guess, help=hint)
        names = reading.columns.names if reading else ()
        _columns(data, "Date columns", "date_columns", names, guesses, "Ignore the dates")
        _columns(data, "Columns that tell series apart", "id_columns", names, guesses, "Pool all rows")
    if data.options != ReadOptions():
        st.button("Undo all overrides", on_click=session.load, args=(replace(data, options=ReadOptions()),))
    if preview:
        first_lines(data)


def _columns(data: Dataset, label: str, option: str, names: Any, guesses: ReadOptions, none: str) -> None:
    """Empty leaves the choice to the reader, and the entry `none` says that there are no such columns."""
    value = getattr(data.options, option)
    st.multiselect(
        label,
        list(dict.fromkeys([none, *names, *(value or ())])),
        accept_new_options=not names,
        select_all=False,
        placeholder=_automatic(", ".join(getattr(guesses, option) or ()) or None),
        **controls.binding(
            f"read_{option}",
            [] if value is None else list(value) or [none],
            lambda new: _override(data, option, () if new[-1:] == [none] else [n for n in new if n != none] or None),
        ),
    )


def _typed(
    data: Dataset, label: str, option: str, shown: str, parse: Callable[[str], Any], placeholder: str, **settings: Any
) -> None:
    binding = controls.binding(f"read_{option}", shown, lambda text: _override(data, option, parse(text.strip())))
    st.text_input(label, placeholder=placeholder, **binding, **settings)


def _codes(text: str) -> list[str] | None:
    return [] if text.lower() == "none" else text.replace(";", " ").split() or None


def _automatic(guess: object) -> str:
    return "Automatic" if guess is None else f"Automatic: {guess}"


def _override(data: Dataset, option: str, value: Any) -> None:
    with session.catching_input_errors():
        session.load(replace(data, options=replace(data.options, **{option: value})))
