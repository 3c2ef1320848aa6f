"""The model to try next when autocorrelation is left in the residuals."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from engine.errors import InputError
from engine.estimation.fitting import fit as fit_model
from engine.estimation.result import Fit
from engine.identification.correlogram import Correlogram
from engine.identification.seasonality import detect_period
from engine.identification.suggestions import MAX_AR, Suggestion
from engine.identification.unit_roots import kpss
from engine.model import Model
from engine.selection.adequacy import is_adequate
from engine.selection.adviser import advise_transform, with_omissions
from engine.selection.preparation import MAX_DIFFERENCES, choose_seasonal_d
from engine.selection.recommendation import has_cancelling_factors
from engine.selection.seasons import model_cycles
from engine.theory.roots import find_roots

# Larger models are tried out only while n times the longest lag, which sets the cost of a fit, stays under this.
TRIAL_BUDGET = 100_000
# Further rounds mostly fit noise, and keep the analyst from a forecast.
MAX_ROUNDS = 2


def remedy(fit: Fit, residual_acf: Correlogram) -> Suggestion | None:
    """A missing transform, period or difference, or else the best neighbouring model, if any is better."""
    with suppress(InputError):  # the larger model is beyond the limits
        if change := _structural_change(fit, residual_acf):
            model, omissions = with_omissions(fit.window, change.model)
            if not has_cancelling_factors(fit.window, model):
                return Suggestion(model, " ".join([change.reason, *omissions]))
    candidates = list(dict.fromkeys(_neighbours(fit.model, residual_acf)))
    if not candidates:
        return None
    if len(fit.window.y) * max(model.longest_lag for model in candidates) > TRIAL_BUDGET:
        sound = next((model for model in candidates if not has_cancelling_factors(fit.window, model)), None)
        return Suggestion(sound, f"Try {sound}, which adds a term for what is left.") if sound else None
    trials = []
    for model in (fit.model, *candidates):
        with suppress(InputError):  # too few observations for it
            trials.append(fit_model(fit.window, model))
    better = [trial for trial in trials[1:] if trial.aicc < trials[0].aicc and not find_roots(trial.process).cancelling]
    if not better:
        return None
    passing = [trial for trial in better if is_adequate(trial)]
    best = min(passing, key=lambda trial: trial.bic) if passing else min(better, key=lambda trial: trial.aicc)
    outcome = "and its residuals pass" if passing else "though some autocorrelation remains"
    gain = trials[0].aicc - best.aicc
    return Suggestion(best.model, f"Try {best.model}: by maximum likelihood its AICc is {gain:.1f} lower, {outcome}.")


def _structural_change(fit: Fit, residual_acf: Correlogram) -> Suggestion | None:
    model, residuals = fit.model, fit.innovations.to_numpy()
    if model.transform is None and (transform := advise_transform(fit.window, model_cycles(fit.window, model))).value:
        return Suggestion(replace(model, transform=transform.value), transform.reason)
    if model.differences >= MAX_DIFFERENCES:
        return None
    (p, d, q), (seasonal_p, seasonal_d, seasonal_q) = model.order, model.seasonal
    period = model.period if model.period > 1 else detect_period(residuals)
    if not seasonal_d and choose_seasonal_d(residuals, period).value:
        changed = replace(model, seasonal=(seasonal_p, 1, seasonal_q or 1), period=period, constant=None)
        return Suggestion(changed, f"A strong season of {period} is left. Try {changed}, with a seasonal difference.")
    if residual_acf.acf[0] > 0.5 and kpss(residuals).p_value < 0.01:
        changed = replace(model, order=(p, d + 1, q), constant=None)
        return Suggestion(changed, f"The residuals wander. Try {changed}, with one more difference.")
    return None


def _neighbours(model: Model, residual_acf: Correlogram) -> Iterator[Model]:
    """Models that contain this one, starting with the one that the largest residual autocorrelation points to."""
    (p, d, q), (seasonal_p, seasonal_d, seasonal_q) = model.order, model.seasonal
    sizes = np.nan_to_num(np.abs(residual_acf.acf))
    spike = int(sizes[:MAX_AR].argmax()) + 1
    steps = [(1, 0), (0, 1)] if p or not d else [(0, 1), (1, 0)]
    steps += [(2, 0), (0, 2), (1, 1), (3, 0)]
    if spike > p + 1 and spike != model.period:
        steps[:0] = [(spike - p, 0), (spike + 1 - p, 0)]
    changes: list[dict[str, Any]] = [{"order": (p + more_p, d, q + more_q)} for more_p, more_q in steps]
    if model.period > 1:
        seasonal = [(seasonal_p, seasonal_d, seasonal_q + 1), (seasonal_p + 1, seasonal_d, seasonal_q)]
        seasonal = seasonal if seasonal_d else seasonal[::-1]
        at = 0 if (sizes.argmax() + 1) % model.period == 0 else len(changes)
        changes[at:at] = [{"seasonal": orders} for orders in seasonal]
        changes.append({"order": (p, d, q + 1), "seasonal": seasonal[0]})
    if model.zeros:
        changes.append({"zeros": ()})
    for change in changes:
        with suppress(InputError):
            yield replace(model, **change)
