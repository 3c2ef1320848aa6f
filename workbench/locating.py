"""From a series that the reader found by a name, back to the Dataset that gives it in the six steps."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from engine import InputError
from engine.reading.names import folded
from engine.reading.options import ChoiceError, ReadOptions
from workbench import results
from workbench.analysis import Dataset, Source


def dataset_of(y: pd.Series, name: str, source: Source, options: ReadOptions) -> Dataset:
    """The name may be a column's, a label in a long table, or both. It says where to look, and the values decide."""
    for candidate in _ways_to_read(name, source, options):
        with suppress(InputError):
            reading = results.reading(source, candidate)
            present = reading.table.columns[reading.table.count() == y.count()]
            for column in sorted(present, key=lambda column: (not str(y.name).endswith(column), -len(column))):
                if reading.series(column).equals(y):
                    return Dataset(source, candidate, column)
    raise InputError(f"'{name}' cannot be picked out of {source.name} by its name. Put it in a file of its own.")


def _ways_to_read(name: str, source: Source, options: ReadOptions) -> Iterator[ReadOptions]:
    try:
        results.reading(source, options)
    except ChoiceError as question:
        groups = question.labels if question.option == "where" else {}
        for where, group in sorted(groups.items(), key=lambda item: -len(item[1])):
            if f"{name} / ".startswith(f"{group} / ") or folded(name) in (folded(label) for _, label in where):
                yield replace(options, where=where)
    else:
        yield options
    yield replace(options, shape="columns")
