"""Whether a model still holds, from its one-step errors on values that it was not estimated on.

Each test is a weighted sum of the standardised errors, which are independent normal if the model holds (Box and Tiao,
1976). The tests share one chance of a false alarm.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy.signal import convolve
from scipy.special import ndtr, ndtri, owens_t, stdtr

from engine.arrays import FloatArray
from engine.estimation.result import Fit
from engine.forecasting.prediction import innovation_loadings
from engine.terms.event import EventKind
from engine.theory.weights import lag_filter
from engine.wording import counted

Status = Literal["holds", "drifts", "broke", "untested"]

FALSE_ALARMS = 0.05
# The parts of it for a run to one side and for an outlier. The rest is for a level shift.
RUN_SHARE, OUTLIER_SHARE = 0.2, 0.04
MIN_RUN, LOOK_BACK = 4, 12  # errors
MIN_BREAK = 1.5  # standard errors; a smaller shift, found only because it lasts, counts as a run


@dataclass(frozen=True)
class Verdict:
    """Where something broke, `position` is its step, and `kinds` are the events that could describe it, best first."""

    status: Status
    headline: str
    detail: str
    position: int | None = None
    kinds: tuple[EventKind, ...] = ()


class _Finding(NamedTuple):
    """The largest of a family of statistics, with its effect in standard errors and the p-value of the family."""

    step: int
    statistic: float
    size: float
    p_value: float


def judge(fit: Fit, first_new: int, since: int | None = None) -> Verdict:
    """Of an applied fit whose new values start at step `first_new`. A run may reach back as far as `since`."""
    errors = fit.standardised_innovations.to_numpy()
    count = int(np.count_nonzero(~np.isnan(errors[first_new:])))
    if not count:
        return Verdict("untested", "The new values give no one-step error to test.", "")
    if not fit.sigma2:
        return Verdict("holds", "The model still holds.", "The new values follow it exactly.")
    loadings, used = innovation_loadings(fit), fit.problem.estimated.used
    freedom = max(used - fit.model.arma_count - len(loadings), 1)
    errors = errors * np.sqrt(freedom / (used + fit.model.arma_count))  # in-sample errors are too small
    process, steps = fit.process, len(errors) - first_new
    polynomial = np.convolve(process.ar_polynomial, process.difference_polynomial)
    pulse = np.clip(np.nan_to_num(lag_filter(polynomial, process.ma_polynomial, np.eye(1, steps)[0])), -1e3, 1e3)
    new = errors[first_new:], loadings[:, first_new:], freedom
    shift, outlier = _scan(pulse.cumsum(), *new), _scan(pulse, *new)
    start = min(first_new, max(first_new if since is None else since, len(errors) - LOOK_BACK))
    run = _run(errors[start:], loadings[:, start:], freedom)

    shift_share = 1 - OUTLIER_SHARE - (RUN_SHARE if run else 0)
    has_shifted = shift.p_value < shift_share * FALSE_ALARMS
    has_run = run is not None and run.p_value < RUN_SHARE * FALSE_ALARMS
    if (has_shifted and abs(shift.size) >= MIN_BREAK) or outlier.p_value < OUTLIER_SHARE * FALSE_ALARMS:
        best = outlier if abs(outlier.statistic) > abs(shift.statistic) else shift
        if not (run and has_run and abs(run.statistic) > abs(best.statistic)):
            return _broke(fit, best, first_new, ("pulse", "step") if best is outlier else ("step", "pulse"))
    if has_run or has_shifted:
        since_step, found = (start, run) if run and has_run else (first_new + shift.step, shift)
        recent = errors[since_step:][~np.isnan(errors[since_step:])]
        side, agreeing = "above" if found.size > 0 else "below", int(np.count_nonzero(recent * found.size > 0))
        return Verdict(
            "drifts",
            "The outcomes run to one side, so estimate again.",
            f"Since {fit.window.label(since_step)}, {agreeing:,} of {counted(len(recent), 'outcome')} came in {side} "
            "the one-step forecast, by more in all than chance explains.",
        )
    largest = np.nanmax(np.abs(errors[first_new:]))
    return Verdict(
        "holds",
        "The model still holds.",
        f"In {counted(count, 'new one-step error')} there is no sign of a break or a run to one side. "
        f"The largest is {largest:.1f} standard errors.",
    )


def _broke(fit: Fit, found: _Finding, first_new: int, kinds: tuple[EventKind, ...]) -> Verdict:
    position = first_new + found.step
    size = f"about {abs(found.size):.1f} standard errors {'above' if found.size > 0 else 'below'} the model's path"
    if position == len(fit.window) - 1:
        detail = f"The value is {size}. It is the latest, so the data cannot yet tell a one-off from a lasting shift."
    else:
        detail = f"It looks like {'a lasting shift to' if kinds[0] == 'step' else 'one value that is'} {size}."
    headline = f"Something broke at {fit.window.label(position)}, so add an event or identify again."
    return Verdict("broke", headline, detail, position, kinds)


def _scan(pattern: FloatArray, errors: FloatArray, loadings: FloatArray, freedom: int) -> _Finding:
    """The step from which the errors most follow `pattern`, which is what an event of size 1 would add to them."""
    seen = ~np.isnan(errors)
    steps, weights = np.flatnonzero(seen), seen.astype(np.float64)

    def from_each_step(values: FloatArray, shape: FloatArray) -> FloatArray:
        return convolve(values[::-1], shape)[: len(values)][::-1]

    sums, squares = from_each_step(np.where(seen, errors, 0), pattern), from_each_step(weights, pattern**2)
    shared = np.array([from_each_step(row, pattern) for row in loadings]).reshape(-1, len(errors))
    spread = np.sqrt(np.maximum(squares + np.sum(shared**2, axis=0), 1e-12))
    statistics = sums[steps] / spread[steps]
    best = int(np.abs(statistics).argmax())
    # The chance that the largest passes this, by Hunter's (1976) bound, which allows for neighbours being alike.
    following = from_each_step(weights, pattern * np.append(pattern[1:], 0))[1:]
    following += np.sum(shared[:, 1:] * shared[:, :-1], axis=0)
    correlation = np.where(seen[:-1], np.abs(following) / (spread[1:] * spread[:-1]), 0)[steps[1:] - 1].clip(0, 1)
    z = -ndtri(stdtr(freedom, -abs(statistics[best])))
    p_value = 2 * ndtr(-z) + 4 * owens_t(min(z, 40), np.sqrt((1 - correlation) / (1 + correlation))).sum()
    step = int(steps[best])
    return _Finding(step, float(statistics[best]), float(sums[step] / squares[step]), float(p_value))


def _run(errors: FloatArray, loadings: FloatArray, freedom: int) -> _Finding | None:
    """The t test of the errors' mean."""
    if (count := int(np.count_nonzero(~np.isnan(errors)))) < MIN_RUN:
        return None
    total = float(np.nansum(errors))
    statistic = total / float(np.sqrt(count + np.sum(loadings.sum(axis=1) ** 2)))
    return _Finding(0, statistic, total / count, float(2 * stdtr(freedom, -abs(statistic))))
