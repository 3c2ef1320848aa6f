"""The regression part of a model: its constant, events, Fourier terms and the caller's regressors."""

from typing import Any

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import FloatArray, IntArray
from engine.errors import InputError
from engine.model import Model
from engine.terms import Event, fourier_columns
from engine.timeline import time_label
from engine.wording import counted


def as_regressors(regressors: Any, rows: int, of_what: str) -> pd.DataFrame | None:
    """The caller's regressors as a float table with text names, or None where there are none."""
    if regressors is None:
        return None
    try:
        table = pd.DataFrame(regressors)
    except (TypeError, ValueError) as error:
        raise InputError(f"The regressors must be a table with one row for each {of_what}.") from error
    if table.shape[1] == 0:
        return None
    if len(table) != rows:
        raise InputError(
            f"The regressors have {counted(len(table), 'row')}, and need {rows:,}. Give one row for each {of_what}."
        )
    unnamed = isinstance(table.columns, pd.RangeIndex)
    names = [f"x{name + 1}" if unnamed else str(name) for name in table.columns]
    columns = {}
    for position, name in enumerate(names):
        if name in columns:
            raise InputError(f"Two regressors are named {name!r}. Rename or drop one of them.")
        try:
            if table.dtypes.iloc[position].kind in "mMc":
                raise TypeError
            columns[name] = pd.to_numeric(table.iloc[:, position]).to_numpy(np.float64, na_value=np.nan)
        except (TypeError, ValueError) as error:
            raise InputError(f"The regressor {name!r} is not numeric. Code it as numbers, or drop it.") from error
    return pd.DataFrame(columns, table.index)


def event_name(event: Event, index: pd.Index) -> str:
    """The name of an event's coefficient, such as "step 1899"."""
    return f"{event.kind} {time_label(index, event.position)}"


def design_matrix(
    model: Model, index: pd.Index, positions: IntArray, regressors: pd.DataFrame | None
) -> tuple[tuple[str, ...], FloatArray]:
    """The names of the regression terms, and their values at past or future positions, one term a row."""
    terms: list[tuple[str, FloatArray]] = []
    if constant := model.constant_name:
        terms.append((constant, np.ones(len(positions)) if constant == "mean" else positions.astype(np.float64)))
    for event in model.events:
        if event.position >= len(index):
            raise InputError(
                f"The {event.kind} at observation {event.position + 1:,} lies beyond the {len(index):,} observations, "
                "so its size cannot be estimated. Move it or drop it."
            )
        terms.append((event_name(event, index), event.column(positions)))
    _check_size(len(terms) + sum(2 * term.harmonics for term in model.fourier), regressors, len(positions))
    terms += fourier_columns(model.fourier, positions).items()
    if regressors is not None:
        if taken := {*dict(terms), *model.arma_names}.intersection(regressors.columns):
            raise InputError(f"The regressor {min(taken)!r} has the name of one of the model's own terms. Rename it.")
        terms += zip(regressors.columns, regressors.to_numpy().T, strict=True)
    values = np.array([column for _, column in terms]).reshape(len(terms), len(positions))
    return tuple(name for name, _ in terms), values


def _check_size(own_terms: int, regressors: pd.DataFrame | None, rows: int) -> None:
    count = own_terms + (0 if regressors is None else regressors.shape[1])
    most = min(limits.MAX_REGRESSORS, limits.MAX_REGRESSOR_CELLS // rows)
    if count > most:
        raise InputError(
            f"The model has {count} regression terms, and the limit on {rows:,} observations is {most}. "
            "Drop some regressors, events or harmonics."
        )
