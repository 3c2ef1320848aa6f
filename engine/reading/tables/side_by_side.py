"""Tables that stand side by side, each with its own dates."""

import re

import numpy as np

from engine.reading.cells import is_empty
from engine.reading.options import ChoiceError, ReadOptions
from engine.reading.records import Records
from engine.reading.times.time_columns import has_written_dates
from engine.reading.times.timestamps import Times


def own_columns(records: Records, times: Times, options: ReadOptions) -> range:
    """The columns that these times belong to. Asks which table is meant if there are several of a size."""
    width = len(records.columns)
    if records.labels_only or len(times.columns) != 1 or not times.dated:
        return range(width)
    (own,) = times.columns
    dated = [column for column in range(width - 1) if _opens_table(records, column, own)]
    others = [column for column in dated if not records.columns[column].equals(records.columns[own])]
    if own not in dated or not others:
        return range(width)
    rivals = [
        column for column in others if 2 * np.count_nonzero(~is_empty(records.columns[column])) > times.valid.sum()
    ]
    if rivals and options.date_columns is None:
        choices = {
            (records.names[column],): f"the dates of '{records.names[column + 1]}'" for column in sorted([own, *rivals])
        }
        raise ChoiceError("Several tables stand side by side, each with its own dates.", "date_columns", choices)
    return range(own if others[0] < own else 0, next((column for column in others if column > own), width))


def _opens_table(records: Records, column: int, own: int) -> bool:
    """Dates followed by numbers, and either set apart by an empty column or named like the chosen dates."""
    name, own_name = (re.sub(r"( \(\d+\)|\.\d+)$", "", records.names[at]) for at in (column, own))
    is_apart = column == 0 or not records.samples[column - 1] or name == own_name
    return is_apart and records.numeric[column + 1] and has_written_dates(records, column)
