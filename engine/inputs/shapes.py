"""The delay and shape of a transfer function: the cross-correlation points to a few, and the likelihood picks one."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from engine import limits
from engine.errors import InputError
from engine.estimation.fitting import fit
from engine.estimation.problem import build_problem
from engine.estimation.result import Fit
from engine.inputs.correlation import CrossCorrelation, prewhitened
from engine.inputs.own_models import input_window, own_fit
from engine.model import Model
from engine.selection.grid import fit_from
from engine.selection.recent import recent_window
from engine.selection.seasons import arma_period
from engine.terms.denominator import slowest_rate
from engine.terms.transfer import Transfer
from engine.timeline import Window
from engine.wording import counted

# The orders (s, r) that are tried at each likely delay. Box and Jenkins find that 2 is nearly always enough.
SHAPES = ((0, 0), (1, 0), (2, 0), (3, 0), (0, 1), (1, 1), (2, 1), (0, 2))
MAX_DELAYS = 4
# Several earlier starts are tried, so one must lower the BIC by this much (Kass and Raftery, 1995).
STRONG_EVIDENCE = 6
MAX_RATE = 0.99  # a slower response stands in for a difference of the input


@dataclass(frozen=True, eq=False)
class TransferAdvice:
    """`transfer` is None where the input shows no clear effect. `reading` says what the correlations show."""

    correlation: CrossCorrelation
    transfer: Transfer | None
    reading: str


def advise_transfer(whole: Window, steps: Model, name: str) -> TransferAdvice:
    """For one input, beside the preparation and the other terms of `steps`. A long series is judged on its end."""
    steps = with_transfer(steps.on(whole.timeline).preparation, Transfer(name))
    window, period = recent_window(whole, [steps.period]), arma_period(steps)
    # The response's differences apply to both, or its own wandering would drown the correlations.
    own = own_fit(input_window(window, name), period, (steps.order[1] or None, steps.seasonal[1] or None))
    found = prewhitened(window.with_values(_net_of_other_terms(window, steps, name)), own, period=period)
    if not (clear := found.leading_lags):
        return TransferAdvice(found, None, f"No lag of {name} stands out, so nothing here calls for a delay.")
    # The earliest correlation of the run that leads to the peak may be too small to stand out on its own.
    outside = found.table.index[found.table["correlation"].abs() > found.table["band"]]
    first = min(clear)
    delays = [first, clear[0], *(lag for lag in range(first - 1, first - 4, -1) if lag in outside), first - 1]
    delays = [lag for lag in dict.fromkeys(delays) if lag >= 0][:MAX_DELAYS]
    candidates = [Transfer(name, delay, *shape) for delay in delays for shape in SHAPES]
    if 3 < max(clear) - first <= 12:
        candidates.append(Transfer(name, first, max(clear) - first))
    ranked = rank_transfers(window, _with_flexible_noise(steps, period), candidates)
    best = next(iter(ranked), Transfer(name, first))
    if best.numerator:  # its first lags may be idle, where chance put a spike before the true delay
        later = [
            Transfer(name, best.delay + k, best.numerator - k, best.denominator) for k in range(best.numerator + 1)
        ]
        ranked = rank_transfers(window, _with_flexible_noise(steps, period), later)
        lowest = min((fitted.bic for fitted in ranked.values()), default=np.inf)
        close = [transfer for transfer, fitted in ranked.items() if fitted.bic < lowest + STRONG_EVIDENCE]
        best = max(close, key=lambda transfer: transfer.delay, default=best)
    return TransferAdvice(found, best, _reading(best, ranked.get(best)))


def with_transfer(model: Model, transfer: Transfer) -> Model:
    """In place of any that its input had. One with no lags is the plain regressor, and is kept as that."""
    name = transfer.regressor
    others = tuple(other for other in model.transfers if other.regressor != name)
    return replace(model, transfers=others if transfer == Transfer(name) else (*others, transfer))


def rank_transfers(window: Window, model: Model, candidates: Iterable[Transfer]) -> dict[Transfer, Fit]:
    """The fits by BIC, best first. All leave out the same responses, so that their likelihoods can be compared."""
    candidates = list(dict.fromkeys(candidates))
    unknown = np.any([candidate.unknown(window) for candidate in candidates], axis=0)
    common, fits = replace(window, y=window.y.mask(unknown)), {}
    for candidate in candidates:
        with suppress(InputError):  # too few observations for it
            fitted = fit_from(build_problem(common, with_transfer(model, candidate)), np.zeros(len(model.arma_names)))
            is_whole = not any(candidate.regressor in one.term.inputs() for one in fitted.problem.left_out)
            if is_whole and slowest_rate(fitted.problem.denominators.get(candidate, np.zeros(0))) < MAX_RATE:
                fits[candidate] = fitted
    return dict(sorted(fits.items(), key=lambda item: item[1].bic))


def describe(transfer: Transfer) -> str:
    """Such as "a delay of 3 steps and a denominator of order 1"."""
    parts = [f"a delay of {counted(transfer.delay, 'step')}" if transfer.delay else "no delay"]
    if transfer.numerator:
        parts.append(counted(transfer.numerator, "further lag"))
    if transfer.denominator:
        parts.append(f"a denominator of order {transfer.denominator}")
    return f"{', '.join(parts[:-1])} and {parts[-1]}" if parts[1:] else parts[0]


def _net_of_other_terms(window: Window, steps: Model, name: str) -> np.ndarray:
    regression = fit(window, steps)
    own = [name in term.inputs() for term in regression.problem.owners]
    return regression.regression_errors + regression.estimate.regression[own] @ regression.problem.design[own]


def _with_flexible_noise(steps: Model, period: int) -> Model:
    """The noise's own orders are chosen later, so one model that can imitate most of them stands in."""
    seasonal = steps.seasonal
    if 1 < period <= limits.MAX_LAG // 25:
        seasonal = (0, seasonal[1], 1) if seasonal[1] else (1, 0, 0)
    return replace(steps, order=(2, steps.order[1], 1), seasonal=seasonal, constant=steps.differences < 2)


def _reading(transfer: Transfer, fitted: Fit | None) -> str:
    name = transfer.regressor
    start = f"{name} moves first, by {counted(transfer.delay, 'step')}" if transfer.delay else f"{name} acts at once"
    if transfer.denominator and fitted is not None:
        roots = np.roots(np.append(1, -fitted.problem.denominators[transfer]))
        swings = np.abs(np.angle(roots[np.abs(roots).argmax()])) > 0.3
        return f"{start}, and its effect {'swings as it dies' if swings else 'dies'} away."
    if transfer.numerator:
        return f"{start}, and its effect is spread over {transfer.numerator + 1} steps."
    return f"{start}, and its effect comes all in one step."
