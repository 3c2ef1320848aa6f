"""`input_response`: what a fitted model says that a change in an input does, step by step and in the long run."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import FloatArray
from engine.display import Displayable, Part, Table
from engine.errors import InputError, whole_number
from engine.estimation.cautions import DELTA_BOUNDARY
from engine.estimation.design import delta_names
from engine.estimation.result import Fit
from engine.intervals import Z_95
from engine.preparation.transforms import untransformed
from engine.terms.denominator import divided, slowest_rate
from engine.terms.transfer import Transfer
from engine.wording import counted, listed

MAX_USUAL_LAGS = 200
_SETTLED = 0.01  # the share of the response that may lie beyond the usual last lag


@dataclass(frozen=True, eq=False)
class InputResponse(Displayable):
    """The response to one unit of the input `name`, on the modelling scale, with 95% confidence intervals.

    `table` has, by lag, the `impulse` response to a change that lasts one step and the `step` response to one that
    stays. `gain` is where the latter ends: the estimate and its bounds, which are infinite where the data allow a
    response that never settles. `summary` says this in words, in the data's units.
    """

    name: str
    table: pd.DataFrame
    gain: tuple[float, float, float]
    summary: str

    def _parts(self) -> Iterator[Part]:
        yield self.summary
        yield Table(self.table)


def input_response(fit: Fit, name: str, lags: int | None = None) -> InputResponse:
    """The impulse and step response of an input, and its long-run effect.

    Args:
        fit: What `fit` returned.
        name: A regressor of numbers, with a `Transfer` or a plain slope.
        lags: The last lag. None goes on until the response has settled.

    Returns:
        The response: its `table` by lag, the long-run `gain` with its confidence interval, and a `summary` in words.

    Example:
        >>> import boxjenkins as bj
        >>> model = bj.Model((0, 1, 1), constant=True, transfers=(bj.Transfer("lead", delay=3, denominator=1),))
        >>> fit = bj.fit(bj.example("sales_lead"), model, regressors=bj.example("sales_lead", "lead"))
        >>> round(bj.input_response(fit, "lead").gain[0], 1)
        17.2
    """
    if not isinstance(fit, Fit):
        raise InputError(f"input_response needs the result of fit, not a {type(fit).__name__}. Fit a model first.")
    problem = fit.problem
    transfers = {term.regressor: term for term in problem.owners if isinstance(term, Transfer)}
    known = [other for other in problem.inputs if other in transfers or other in problem.terms]
    if not isinstance(name, str) or name not in known:
        raise InputError(f"This fit has no input of numbers named {name!r}. It has: {listed(known) or 'none'}.")
    transfer = transfers.get(name, Transfer(name))
    weights = (
        {row: lag for row, lag in transfer.lags.items() if row in problem.terms} if name in transfers else {name: 0}
    )
    rows = [*weights, *delta_names([transfer], problem.estimated.window.timeline)]
    omegas, deltas = np.split(fit.coefficients.loc[rows, "estimate"].to_numpy(), [len(weights)])
    covariance = np.full((len(rows),) * 2, np.nan) if fit.covariance is None else fit.covariance.loc[rows, rows].values
    usual = transfer.delay + transfer.numerator + _settling_time(deltas)
    last = usual if lags is None else whole_number(lags, "The number of lags", 0, limits.MAX_HORIZON)

    steps = np.arange(max(last, usual) + 1)
    slopes = [divided(1.0 * (steps == lag), deltas) for lag in weights.values()]
    impulse = omegas @ slopes
    slopes += [divided(np.append(np.zeros(lag + 1), impulse)[: len(steps)], deltas) for lag in range(len(deltas))]
    table: dict[str, FloatArray] = {}
    for kind, values, by in (("impulse", impulse, np.array(slopes)), ("step", impulse.cumsum(), np.cumsum(slopes, 1))):
        reach = Z_95 * np.sqrt(np.maximum(np.sum(by * (covariance @ by), axis=0), 0))
        table |= {kind: values, f"{kind}_lower": values - reach, f"{kind}_upper": values + reach}
    gain = _gain(omegas, deltas, covariance)
    summary = _summary(fit, transfer, gain, table["step"], slowest_rate(deltas))
    return InputResponse(name, pd.DataFrame(table, pd.Index(steps, name="lag")).loc[:last], gain, summary)


def _settling_time(deltas: FloatArray) -> int:
    rate = slowest_rate(deltas)
    return int(np.clip(np.log(_SETTLED) / np.log(rate) + 2 * len(deltas), 6, MAX_USUAL_LAGS)) if rate else 4


def _gain(omegas: FloatArray, deltas: FloatArray, covariance: FloatArray) -> tuple[float, float, float]:
    """ω(1) / δ(1), with Fieller's interval for a ratio, which is lopsided where δ(1) is near zero."""
    top, bottom = float(omegas.sum()), float(1 - deltas.sum())
    sums = np.repeat([[1, 0], [0, -1]], [len(omegas), len(deltas)], axis=1)
    (of_top, of_both), (_, of_bottom) = Z_95**2 * sums @ covariance @ sums.T
    # The interval holds each g at which top − g·bottom is within its own band of zero: a g² − 2 b g + c ≤ 0.
    a, b, c = bottom**2 - of_bottom, top * bottom - of_both, top**2 - of_top
    if a <= 0 and c <= 0:
        return top / bottom, -np.inf, np.inf
    low, high = sorted(float((b + side * np.sqrt(max(b * b - a * c, 0))) / a) for side in (-1, 1))
    if a <= 0:
        low, high = (high, np.inf) if top > 0 else (-np.inf, low)
    return top / bottom, low, high


def _summary(fit: Fit, transfer: Transfer, gain: tuple[float, float, float], step: FloatArray, rate: float) -> str:
    assert fit.window.regressors is not None
    name, transform = transfer.regressor, fit.model.transform
    subject = "the series" if fit.window.y.name is None else str(fit.window.y.name)
    if rate > DELTA_BOUNDARY:
        return f"The response of {subject} to a lasting rise in {name} never settles, so there is no long-run effect."
    past = fit.window.regressors[name].dropna()
    # After a transform the effect is not in proportion to the rise, so the rise has to be one that the input makes.
    unit = 1.0 if past.isin((0, 1)).all() else 10 ** np.floor(np.log10(past.std() or 1) + 0.5)
    scaled = fit.problem.prepared.scaled
    latest = scaled[~np.isnan(scaled)][-1:]
    before, change = untransformed(latest, transform), unit * np.array(gain)
    with np.errstate(over="ignore", invalid="ignore"):
        amounts = change if transform is None else untransformed(latest + change, transform) - before
        is_log = transform in ("log", 0)
        size, low, high = (f"{100 * v:+.3g}%" for v in np.expm1(change)) if is_log else map(signed, amounts)
    text = f"A lasting rise of {unit:g} in {name} changes {subject} by {size} in the long run"
    if np.isfinite(gain[1:]).all():
        text += f" (95% confidence interval {low} to {high})"
    if transform is not None:
        level = f"its latest level of {signed(before[0]).lstrip('+')}"
        text += f", which is {signed(amounts[0])} at {level}" if is_log else f", from {level}"
    if np.isinf(gain[1:]).any():
        return f"{text}. The data set no bound on that, because they allow a response that never settles."
    if gain[1] < 0 < gain[2]:
        return f"{text}. The interval includes zero, so a lasting effect is not established."
    return f"{text}. {_timing(transfer.delay, step, gain[0])}"


def _timing(delay: int, step: FloatArray, gain: float) -> str:
    start = f"It starts after {counted(delay, 'step')}" if delay else "It starts at once"
    unsettled = np.flatnonzero(np.abs(step - gain) > 0.1 * abs(gain))
    if not len(unsettled) or unsettled[-1] < delay:
        return f"{start}, and nearly all of it comes in that step."
    if unsettled[-1] == len(step) - 1:
        return f"{start}, and takes more than {len(step) - 1} steps to settle."
    return f"{start}, and is within a tenth of its final size after {counted(int(unsettled[-1]) + 1, 'step')}."


def signed(value: float) -> str:
    return f"{value:+,.0f}" if 1e3 <= abs(value) < 1e12 else f"{value:+.4g}"
