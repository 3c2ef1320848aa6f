"""Whether a transfer function has taken all of its input's effect (Box and Jenkins, section 11.3)."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc

from engine.errors import InputError
from engine.estimation.result import Fit
from engine.identification.hypothesis import HypothesisTest
from engine.identification.portmanteau import portmanteau_lags
from engine.inputs.correlation import CrossCorrelation, correlations
from engine.inputs.own_models import input_window, own_fit, stochastic_inputs
from engine.inputs.shapes import SHAPES, describe, rank_transfers, with_transfer
from engine.intervals import Z_95
from engine.model import Model
from engine.selection.recent import recent_window
from engine.selection.seasons import arma_period
from engine.terms.transfer import Transfer
from engine.wording import counted

SPARE_LAGS = 6  # tested beyond the last that the transfer function has a coefficient for


@dataclass(frozen=True, eq=False)
class InputCheck:
    """The residuals' correlation with one prewhitened input. `next_model` is the remedy, where one fits better."""

    correlation: CrossCorrelation
    test: HypothesisTest
    finding: str
    next_model: Model | None = None


def checkable_inputs(fit: Fit) -> list[str]:
    """The inputs in use that have a correlogram."""
    if fit.problem.is_exact or not fit.problem.inputs:
        return []
    return [name for name in stochastic_inputs(recent_window(fit.window)) if name in fit.problem.inputs]


def check_input(fit: Fit, name: str) -> InputCheck:
    """S = n² Σ r²ₖ / (n − k) over the lags from 0, less a degree of freedom for each ω and δ."""
    window = recent_window(fit.window, [fit.model.period])
    own = own_fit(input_window(window, name), arma_period(fit.model))
    transfer = next((one for one in fit.model.transfers if one.regressor == name), Transfer(name))
    fitted, residuals = transfer.numerator + 1 + transfer.denominator, fit.innovations.to_numpy()[-len(window) :]
    n = int(np.count_nonzero(~np.isnan(residuals + own.innovations.to_numpy())))
    lags = max(portmanteau_lags(n, min(fit.model.period, 24)), transfer.delay + fitted + SPARE_LAGS)
    if lags > n // 2:
        raise InputError(f"Testing {name!r} over {lags} lags needs {2 * lags} residuals, and there are {n}.")
    table, n = correlations(residuals, own.innovations.to_numpy(), name, lags)
    later = table.loc[0:].dropna()
    statistic = float(((Z_95 * later["correlation"] / later["band"]) ** 2 * n / np.maximum(n - later.index, 1)).sum())
    df = max(len(later) - fitted, 1)
    hypotheses = f"The residuals are uncorrelated with the past of {name}", f"Some effect of {name} is left"
    test = HypothesisTest(
        f"Cross-correlation with {name}", statistic, float(chdtrc(df, statistic)), *hypotheses, lags, df
    )
    found = CrossCorrelation(table, name, n, own.model)
    evidence = f"cross-correlation over lags 0 to {lags}, {test.p_text}"
    if not test.rejects:
        return InputCheck(found, test, f"No clear effect of {name} is left in the residuals ({evidence}).")
    worst = int(later["correlation"].abs().idxmax())
    finding = f"The residuals still follow {name} ({evidence}), most of all {counted(worst, 'step')} later."
    if better := _better_transfer(fit, transfer, worst):
        advice = f"Try a transfer function with {describe(better)}, which has a lower BIC."
        return InputCheck(found, test, f"{finding} {advice}", with_transfer(fit.model, better))
    advice = "No nearby transfer function has a lower BIC. Look for a missing input, or for feedback from the series."
    return InputCheck(found, test, f"{finding} {advice}")


def _better_transfer(fit: Fit, current: Transfer, worst: int) -> Transfer | None:
    name, first, last = current.regressor, current.delay, current.delay + current.numerator
    candidates = [current, *(Transfer(name, delay, *shape) for delay in {first, worst} for shape in SHAPES)]
    for start, end, more in ((first - 1, last, 0), (first, last + 1, 0), (first, last, 1), (worst, worst, 0)):
        with suppress(InputError):  # beyond the limits
            start, end = min(start, first), max(end, last)
            candidates.append(Transfer(name, start, end - start, current.denominator + more))
    window = replace(recent_window(fit.window, [fit.model.period]), drops_terms=True)
    best = next(iter(rank_transfers(window, fit.model, candidates)), current)
    return None if best == current else best
