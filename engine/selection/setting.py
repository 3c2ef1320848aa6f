"""Everything about a model but its AR and MA orders: the transform, the seasons and the differences, with reasons."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np

from engine import limits
from engine.arrays import FloatArray
from engine.errors import whole_number
from engine.estimation.design import past_design, removes_pattern_first
from engine.identification.recommendation import Choice, choose_d, choose_seasonal_d, choose_transform
from engine.identification.samples import is_constant
from engine.model import Model, Transform
from engine.preparation.pipeline import prepare
from engine.preparation.transforms import transform_name, transformed
from engine.selection.seasons import arima_period, choose_fourier
from engine.timeline import Window


def choose_setting(
    window: Window,
    cycles: tuple[float, ...],
    *,
    transform: Transform | Literal["auto"] = "auto",
    seasonal_d: int | None = None,
    d: int | None = None,
    fourier: Any = None,
    **terms: Any,
) -> tuple[Model, tuple[str, ...]]:
    """A model with no AR or MA terms, and a reason for each choice. Whatever is given is kept.

    `terms` are the Model's `trend`, `seasonal_means` and `events`.
    """
    y, period = window.y, arima_period(cycles)
    if cycles and (seasonal_d or terms.get("seasonal_means") or (fourier is not None and not fourier)):
        # The caller has left the season to the ARIMA part, however long it is.
        period = round(cycles[0])
        cycles = (period, *(cycle for cycle in cycles[1:] if cycle % period))
    if isinstance(transform, str) and transform == "auto":
        scale = choose_transform(y, min(round(cycles[0]), limits.MAX_PERIOD, max(len(y) // 4, 1)) if cycles else 1)
    else:
        given = Model((0, 0, 0), transform=transform).transform
        scale = Choice(given, f"Model the series on the {transform_name(given)}, as asked.")
    reasons = [scale.reason]
    if fourier is None and period == arima_period(cycles):
        waves = choose_fourier(transformed(y, scale.value), cycles)
        if waves:
            fourier = waves.value
            reasons.append(waves.reason)
    model = Model((0, 0, 0), period=period, transform=scale.value, fourier=fourier or (), **terms).on(window.timeline)

    errors = regression_errors(window, model)
    if seasonal_d is not None:
        seasonal_d = whole_number(seasonal_d, "D", 0, limits.MAX_SEASONAL_DIFFERENCES)
        seasonal = Choice(seasonal_d, f"D = {seasonal_d}, as asked.")
    elif period > 1 and any(term.period % period == 0 for term in model.fourier):
        seasonal = Choice(0, "No seasonal difference: the Fourier terms describe the season.")
    elif len(y) > 2 * period and len(set(np.flatnonzero(~np.isnan(errors)) % period)) < period:
        seasonal = Choice(0, "No seasonal difference: one of the seasons is never observed.")
    else:
        seasonal = choose_seasonal_d(errors, period)
    ordinary = choose_d(errors, seasonal.value, period) if d is None else Choice(d, f"d = {d}, as asked.")
    model = replace(model, order=(0, ordinary.value, 0), seasonal=(0, seasonal.value, 0))
    return model, (*reasons, seasonal.reason, ordinary.reason)


def regression_errors(window: Window, model: Model) -> FloatArray:
    """The prepared series less its least-squares regression: it is the errors that have to be stationary."""
    prepared = prepare(window.y, model, remove_pattern=removes_pattern_first(model, window))
    values = prepared.values
    if model.terms or window.regressors is not None:
        design = past_design(replace(model, order=(0, 0, 0), seasonal=(0, 0, 0), constant=True), window).values
        seen = np.isfinite(values) & np.isfinite(design).all(axis=0)
        if not seen.any():
            return values
        design[:, ~seen] = 0
        design[1:] -= design[1:, seen].mean(axis=1, keepdims=True)
        design /= np.maximum(np.abs(design[:, seen]).max(axis=1, keepdims=True), 1e-300)
        values = np.where(seen, values - np.linalg.lstsq(design[:, seen].T, values[seen])[0] @ design, np.nan)
    # What an exact fit leaves is rounding, which the tests would take for a signal.
    is_exact = values is not prepared.scaled and is_constant(values / 100 + np.nanmax(np.abs(prepared.scaled)))
    return values * 0 if is_exact else values
