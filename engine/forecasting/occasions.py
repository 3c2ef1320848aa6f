"""The holidays and other named days that lie ahead."""

from collections.abc import Iterable

import pandas as pd

from engine.estimation.result import Fit
from engine.terms.calendar.days import CalendarTerm
from engine.timeline import Window


def occasions_ahead(window: Window, terms: Iterable[CalendarTerm], horizon: int) -> pd.Series:
    """For each step ahead, the names of those that fall in it, or empty text."""
    names: list[dict[str, None]] = [{} for _ in range(horizon)]
    for term in terms:
        for step, name in term.occasions(window.timeline, window.stop, window.stop + horizon):
            names[step][name] = None
    return pd.Series([", ".join(own) for own in names], window.future_index(horizon), name="holiday")


def with_occasions(table: pd.DataFrame, fit: Fit) -> pd.DataFrame:
    """The forecast table, with the model's named days in `attrs["holidays"]`. Times are text, which Parquet needs."""
    if fit.model.calendar:
        names = occasions_ahead(fit.window, fit.model.calendar, len(table))
        if found := {str(time): name for time, name in names[names != ""].items()}:
            table.attrs["holidays"] = found
    return table
