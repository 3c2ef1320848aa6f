"""`recommend`: the adviser's preparation, with the orders that its correlograms suggest."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from engine.display import Displayable, Part, Table
from engine.errors import InputError
from engine.estimation.estimators.iterative import check_cost
from engine.estimation.fitting import fit
from engine.estimation.problem import build_problem
from engine.identification.correlogram import Correlogram
from engine.identification.suggestions import Suggestion, suggest_orders
from engine.model import Model
from engine.preparation.transforms import transform_name
from engine.selection.adviser import advise
from engine.selection.arma_part import arma_part, has_regression
from engine.selection.calendar import country_for
from engine.selection.correlogram import correlogram
from engine.selection.recent import check_own_terms, recent_window
from engine.selection.seasons import seasonal_cycles
from engine.theory.roots import find_roots
from engine.timeline import Window, align


@dataclass(frozen=True, eq=False)
class Recommendation(Displayable):
    """`model` is ready for `fit`. `reasons` explain each choice in it, and `notes` say what was made of the data."""

    model: Model
    reasons: tuple[str, ...]
    notes: tuple[str, ...]
    _window: Window

    @property
    def correlogram(self) -> Correlogram:
        """Of the prepared series, from which the orders were read."""
        return correlogram(self._window, self.model)

    def _parts(self) -> Iterator[Part]:
        choices = {"model": str(self.model), "scale": transform_name(self.model.transform)}
        if terms := [term.label(self._window.timeline) for term in self.model.terms]:
            choices["terms"] = ", ".join(terms)
        yield Table(pd.DataFrame({"recommended": choices}))
        yield "\n".join(self.reasons)
        yield from self.notes


def recommend(y: Any, period: Any = None, *, regressors: Any = None, country: str | None = None) -> Recommendation:
    """Recommend a first model: its transform, seasonal terms, differences and orders.

    Args:
        y: A Series or any sequence of numbers, with NaN for gaps.
        period: The steps in a season, such as 12 or 52.18, or in several, such as (24, 168). None takes it from the
            dates, or else from the data.
        regressors: A table of exogenous variables, with one row an observation.
        country: A code such as "US" or "ES-MD". Its holidays, trading days and Easter are kept where they help.

    Returns:
        The recommendation. Its `model` can be fitted to the same data, and its `reasons` explain each choice.

    Example:
        >>> import boxjenkins as bj
        >>> advice = bj.recommend(bj.example("air_passengers"))
        >>> print(advice.model, advice.model.transform)
        ARIMA(0,1,1)(0,1,1)[12] log
    """
    whole = align(y, regressors)
    check_own_terms(whole)
    advice = advise(whole, seasonal_cycles(whole, period), country=country_for(whole.timeline, country))
    best = suggest_models(whole, advice.model)[0]
    return Recommendation(best.model, (*advice.reasons, best.reason), whole.notes, whole)


def suggest_models(whole: Window, steps: Model) -> tuple[Suggestion, ...]:
    """A few models with this preparation, the likeliest first, that the data can bear and that do not cancel."""
    errors, rest, _ = arma_part(whole, steps)
    # A regressor such as time itself already serves as the drift.
    if has_regression(whole, steps) and rest.differences == 1 and not _can_fit(whole, replace(steps, constant=True)):
        rest = replace(rest, constant=False)
    found, wanted = [], []
    for one in suggest_orders(errors, rest):
        model = replace(steps, order=one.model.order, seasonal=one.model.seasonal, constant=one.model.constant)
        wanted.append(model)
        if _can_fit(whole, model) and not has_cancelling_factors(whole, model):
            found.append(replace(one, model=model))
    if found:
        return tuple(found)
    _check_fits(whole, steps)  # says why, where the data cannot bear even this
    if len(recent := recent_window(whole, [steps.period])) < len(whole) and any(
        _can_fit(recent, model) and not _can_fit(whole, model) for model in wanted
    ):
        reason = "AR or MA terms would take minutes to fit to so long a series. Use only the recent data to have them."
        return (Suggestion(steps, reason),)
    return (Suggestion(steps, "The data cannot support the AR or MA terms that the correlograms point to."),)


def has_cancelling_factors(whole: Window, model: Model) -> bool:
    """Whether its AR and MA parts nearly cancel once it is fitted. A long series is judged on its latest stretch."""
    (p, _, q), (seasonal_p, _, seasonal_q) = model.order, model.seasonal
    if (p and q) or (seasonal_p and seasonal_q):
        with suppress(InputError):
            return bool(find_roots(fit(recent_window(whole, [model.period]), model).process).cancelling)
    return False


def _check_fits(whole: Window, model: Model) -> None:
    problem = build_problem(whole, model)
    if not problem.is_exact:
        check_cost(problem, problem.sample)


def _can_fit(whole: Window, model: Model) -> bool:
    try:
        _check_fits(whole, model)
    except InputError:
        return False
    return True
