"""The regression part of a model: its terms, and their columns at past or future steps."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import BoolArray, FloatArray
from engine.errors import InputError
from engine.model import Model
from engine.terms.calendar.holidays import Holidays
from engine.terms.calendar.recurring import RecurringDates
from engine.terms.constant import Constant
from engine.terms.regressor import Regressor
from engine.terms.seasonal_means import SeasonalMeans
from engine.terms.term import Steps, Term
from engine.terms.trend import Trend
from engine.timeline import Timeline, Window


@dataclass(frozen=True, eq=False)
class Design:
    """`values` has a row for each column of the regression, with its name in `names` and its term in `owners`."""

    names: tuple[str, ...]
    owners: tuple[Term, ...]
    values: FloatArray

    def subset(self, keep: BoolArray) -> "Design":
        rows = np.flatnonzero(keep)
        return Design(tuple(self.names[i] for i in rows), tuple(self.owners[i] for i in rows), self.values[rows])


def removes_pattern_first(model: Model, window: Window) -> bool:
    """A trend or seasonal means alone are removed before the fit. Beside other terms, that would bias those."""
    return bool(model.trend or model.seasonal_means) and not model.terms and window.regressors is None


def terms_of(model: Model, window: Window) -> tuple[Term, ...]:
    """Every term that is estimated with the AR and MA coefficients, in the order of the table of coefficients."""
    terms: list[Term] = []
    joint_pattern = (model.trend or model.seasonal_means) and not removes_pattern_first(model, window)
    if model.constant_name or (joint_pattern and not model.differences):
        terms.append(model.constant_term)
    if joint_pattern and model.trend:
        terms.append(Trend(model.trend))
    if joint_pattern and model.seasonal_means and not model.seasonal[1]:
        terms.append(SeasonalMeans(model.period))
    terms += model.terms
    if window.regressors is not None:
        lacks_level = not (model.differences or any(isinstance(term, Constant) for term in terms))
        for name, kind in window.regressors.dtypes.items():
            if any(name == transfer.regressor for transfer in model.transfers):
                continue
            is_categorical = isinstance(kind, pd.CategoricalDtype)
            terms.append(Regressor(name, every_level=lacks_level and is_categorical))
            lacks_level &= not is_categorical
    return tuple(terms)


def past_design(model: Model, window: Window) -> Design:
    """Of the window's own steps, without the columns that the model omits."""
    terms = terms_of(model, window)
    _check_size([term.width() for term in terms], terms, len(window))
    columns: dict[str, tuple[Term, FloatArray]] = {}
    steps, widths, reserved = Steps(window, window.start, window.stop, window.regressors), [], model.arma_names
    for term in terms:
        own = term.columns(steps)
        widths.append(len(own))
        for name, values in own.items():
            if (name in columns or name in reserved) and isinstance(term, Regressor):
                raise InputError(f"The regressor {name!r} has the name of one of the model's own terms. Rename it.")
            if _shares_a_name(term, columns.get(name, (None,))[0]) or name in reserved:
                raise InputError(f"Two of the model's terms are named {name!r}. Rename one, or drop it.")
            if name not in model.omitted:
                columns.setdefault(name, (term, values))
    if window.regressors is not None or model.calendar:
        _check_size(widths, terms, len(window))
    values = np.array([values for _, values in columns.values()]).reshape(len(columns), len(window))
    return Design(tuple(columns), tuple(term for term, _ in columns.values()), values)


def columns_at(steps: Steps, names: Iterable[str], owners: Iterable[Term]) -> FloatArray:
    """These columns of these terms at other steps, one a row."""
    built = {term: term.columns(steps) for term in dict.fromkeys(owners)}
    rows = [built[term][name] for name, term in zip(names, owners, strict=True)]
    return np.array(rows).reshape(len(rows), steps.stop - steps.start)


def _shares_a_name(term: Term, earlier: Term | None) -> bool:
    """Events on one date, and Fourier terms of one frequency, are the same column. Calendar terms need not be."""
    pair = (term, earlier)
    return earlier is not None and any(isinstance(one, RecurringDates | Holidays) for one in pair)


def delta_names(owners: Iterable[Term], timeline: Timeline) -> tuple[str, ...]:
    """Of each denominator among these terms in turn."""
    rational = dict.fromkeys(term for term in owners if term.denominator)
    return tuple(f"{term.label(timeline)} delta{lag + 1}" for term in rational for lag in range(term.denominator))


def split_deltas(owners: Iterable[Term], deltas: FloatArray) -> dict[Term, FloatArray]:
    """Each term's own part of a vector in the order of `delta_names`, as a view."""
    parts, start = {}, 0
    for term in dict.fromkeys(term for term in owners if term.denominator):
        parts[term], start = deltas[start : start + term.denominator], start + term.denominator
    return parts


def _check_size(widths: list[int], terms: tuple[Term, ...], rows: int) -> None:
    """Seasonal means count only towards the memory, since the limit on the period already bounds them."""
    seasons = sum(term.width() for term in terms if isinstance(term, SeasonalMeans))
    most = min(limits.MAX_REGRESSORS + seasons, limits.MAX_REGRESSOR_CELLS // rows)
    if sum(widths) > most:
        raise InputError(
            f"The model has {sum(widths)} regression terms, and the limit on {rows:,} observations is {most}. "
            "Drop some regressors, events or harmonics."
        )
