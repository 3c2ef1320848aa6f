"""`event_effect`: the series beside what would have happened without an event (Box and Tiao, 1975)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.display import Displayable, Part, Table
from engine.errors import InputError
from engine.estimation.design import delta_names
from engine.estimation.result import Fit
from engine.inputs.response import signed
from engine.intervals import Z_95
from engine.model import Model
from engine.preparation.transforms import untransformed
from engine.terms.event import Event
from engine.wording import counted


@dataclass(frozen=True, eq=False)
class EventEffect(Displayable):
    """In the data's units, with 95% confidence intervals.

    `table` has the `actual` series, the series `without` the events between `lower` and `upper`, and the `effect`,
    which is their difference. `total` is the sum of that over the observed steps: the estimate and its bounds.
    """

    table: pd.DataFrame
    total: tuple[float, float, float]
    summary: str

    def _parts(self) -> Iterator[Part]:
        yield self.summary
        yield Table(self.table[self.table["effect"].fillna(0).ne(0).cummax()], "{:.6g}")


def event_effect(fit: Fit, events: Any = None) -> EventEffect:
    """What would have happened without some of a model's events, and their total effect.

    Args:
        fit: What `fit` returned.
        events: One of the model's events, or several. None takes them all.

    Returns:
        The effect: its `table` by date, the `total` with its confidence interval, and a `summary` in words.

    Example:
        >>> import boxjenkins as bj
        >>> dam = bj.Model((0, 0, 0), events=(bj.Event("step", "1899"),))
        >>> round(bj.event_effect(bj.fit(bj.example("nile"), dam)).total[0])
        -17840
    """
    if not isinstance(fit, Fit):
        raise InputError(f"event_effect needs the result of fit, not a {type(fit).__name__}. Fit a model first.")
    problem, window, transform = fit.problem, fit.window, fit.model.transform
    chosen = _chosen(fit, events)
    own = np.array([term in chosen for term in problem.owners])
    rates = delta_names([term for term in problem.owners if term in chosen], problem.estimated.window.timeline)
    rows = [*(name for name, is_own in zip(problem.terms, own, strict=True) if is_own), *rates]
    by_deltas = problem.delta_slopes(fit.estimate.regression)[[problem.delta_names.index(name) for name in rates]]
    slopes, effect = np.vstack([problem.design[own], by_deltas]), fit.estimate.regression[own] @ problem.design[own]
    covariance = np.full((len(rows),) * 2, np.nan) if fit.covariance is None else fit.covariance.loc[rows, rows].values
    actual, scaled = window.y.to_numpy(), problem.prepared.scaled

    def without(amounts: FloatArray) -> FloatArray:
        return np.where(amounts == 0, actual, untransformed(scaled - amounts, transform))

    reach = Z_95 * np.sqrt(np.maximum(np.sum(slopes * (covariance @ slopes), axis=0), 0))
    table = {"actual": actual, "without": without(effect), "lower": without(effect + reach)}
    table |= {"upper": without(effect - reach), "effect": actual - table["without"]}
    # The bounds are the totals at the points of the coefficients' ellipse where the total is least and greatest, to
    # first order. For one abrupt event they are the totals at the ends of its own interval, whatever the transform.
    nudge = 1e-6 * max(np.nanmax(np.abs(scaled)), 1e-300)
    gradient = slopes @ np.nan_to_num(without(effect - nudge) - without(effect + nudge)) / (2 * nudge)
    move = Z_95 * (covariance @ gradient) @ slopes / max(np.sqrt(gradient @ covariance @ gradient), 1e-300)
    seen = ~np.isnan(actual)
    size, low, high = (float((actual - without(effect + shift))[seen].sum()) for shift in (0, -move, move))
    frame = pd.DataFrame(table, window.y.index)
    return EventEffect(frame, (size, low, high), _summary(fit, chosen, frame, (size, low, high)))


def _chosen(fit: Fit, events: Any) -> tuple[Event, ...]:
    fitted = tuple(term for term in fit.problem.owners if isinstance(term, Event))
    chosen = fitted
    if events is not None:
        chosen = Model((0, 0, 0), events=(events,) if isinstance(events, Event) else events).events
    if absent := [event for event in chosen if event not in fitted]:
        raise InputError(f"The fit has no estimate for {absent[0]!r}. Choose among its model's events.")
    if not chosen:
        raise InputError("There is no event to take out. Add one with Model(events=...), and fit again.")
    return chosen


def _summary(fit: Fit, events: tuple[Event, ...], table: pd.DataFrame, total: tuple[float, float, float]) -> str:
    window, (size, low, high) = fit.window, total
    placed = fit.problem.estimated.window.timeline
    subject = f"the {events[0].label(placed)}" if len(events) == 1 else f"the {len(events)} events"
    first = max(min(event.at(placed) for event in events) - fit.problem.offset - window.start, 0)
    is_lasting = any(event.kind != "pulse" or event.denominator for event in events)
    since = (table.iloc[first:] if is_lasting else table[table["effect"] != 0]).dropna(subset="actual")
    text = f"The total effect of {subject} is {signed(size)}"
    if not np.isnan(low):
        text += f" (95% confidence interval {signed(low)} to {signed(high)})"
    if is_lasting:
        text += f", over the {counted(len(since), 'observed step')} from {window.label(min(first, len(window) - 1))}"
    text += "."
    if (since["without"] > 0).all() and len(since):
        text += f" That is {100 * size / since['without'].sum():+.3g}% of what would have happened otherwise."
    if low < 0 < high:
        text += " The interval includes zero, so an effect is not established."
    return f"{text} Whatever else changed at that time, and is not in the model, counts as part of it."
