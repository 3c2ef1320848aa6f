"""The holidays and other named days that lie ahead."""

from collections.abc import Iterable

import pandas as pd

from engine.terms.calendar.days import CalendarTerm
from engine.timeline import Window


def occasions_ahead(window: Window, terms: Iterable[CalendarTerm], horizon: int) -> pd.Series:
    """For each step ahead, the names of those that fall in it, or empty text."""
    names: list[dict[str, None]] = [{} for _ in range(horizon)]
    for term in terms:
        for step, name in term.occasions(window.timeline, window.stop, window.stop + horizon):
            names[step][name] = None
    return pd.Series([", ".join(own) for own in names], window.future_index(horizon), name="holiday")
