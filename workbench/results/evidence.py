"""What the Transform and Identify steps look at, cached by the data and its preparation."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

import engine
from engine import InputError, Model
from engine.estimation.spectrum import Periodogram, periodogram
from engine.identification import correlogram as correlograms
from engine.identification.decomposition import Decomposition, stl
from engine.identification.distributions import Deterministic
from engine.identification.extended_acf import ExtendedAcf, extended_acf
from engine.identification.suggestions import Suggestion, suggest_orders
from engine.identification.unit_roots import UnitRootTests, unit_root_tests
from engine.preparation.guerrero import guerrero_lambda
from engine.preparation.pipeline import stationary_series
from engine.selection import stationarity as checks
from engine.selection.adviser import Advice, advise, own_terms
from engine.selection.arma_part import arma_part
from engine.selection.preparation import over_differencing
from engine.selection.recommendation import suggest_models
from engine.selection.seasons import seasonal_cycles
from engine.timeline import Window, align
from workbench.results import prepared_series, selection, series
from workbench.server.cache import cached
from workbench.state.analysis import Dataset
from workbench.text.formatting import capitalised


def recommendation(data: Dataset, model: Model) -> Advice:
    """For the model's period. The differences are chosen for what the regressors and its own terms leave."""
    return _recommendation(data, own_terms(model))


@cached
def _recommendation(data: Dataset, given: Model) -> Advice:
    window = _window(data)
    advice = advise(window, seasonal_cycles(window, given.period), given, country=data.country)
    # Fourier terms may take over the season, but the plots and the baselines still want the visitor's period.
    return replace(advice, model=replace(advice.model, period=given.period))


@cached
def trend_stationary_reading(data: Dataset, steps: Model) -> str | None:
    return checks.trend_stationary_reading(_window(data), steps, recommendation(data, steps).model)


@cached
def is_adequately_prepared(data: Dataset, steps: Model) -> bool:
    return checks.is_adequately_prepared(_window(data), steps, recommendation(data, steps).model)


@cached
def needs_preparation(data: Dataset, steps: Model) -> bool:
    return checks.needs_preparation(_window(data), steps, recommendation(data, steps).model)


def lacks_a_model(data: Dataset, model: Model) -> bool:
    """Whether nothing has been chosen yet, for a series that calls for more than its mean."""
    if model != Model((0, 0, 0), period=model.period):
        return False
    try:
        return suggestions(data, recommendation(data, model).model)[0].model != model
    except InputError:
        return False


@cached
def best_lambda(data: Dataset, period: int) -> float:
    return round(guerrero_lambda(series(data), period), 2)


@cached
def unit_roots(data: Dataset, steps: Model, deterministic: Deterministic) -> UnitRootTests:
    return unit_root_tests(net_of_regression(data, steps), deterministic)


@cached
def net_of_regression(data: Dataset, steps: Model) -> pd.Series:
    """The prepared series, without the effects of any regressors, Fourier terms and events."""
    if not has_regression(data, steps):
        return prepared_series(data, steps)
    errors, rest = _arma_part(data, steps)
    return stationary_series(errors.set_axis(series(data).index), rest)


def stationarity(data: Dataset, steps: Model) -> str:
    """What the tests make of the prepared series, or why they cannot be run."""
    try:
        return unit_roots(data, steps, "constant").summary
    except InputError as error:
        return str(error)


def shortfall(data: Dataset, steps: Model) -> str:
    """What keeps the prepared series from being ready. The unit-root tests see neither its spread nor its season."""
    left = checks.untreated(steps, recommendation(data, steps).model)
    return f"{capitalised(' and '.join(left))}." if left else stationarity(data, steps)


@cached
def too_many_differences(data: Dataset, steps: Model) -> str | None:
    return over_differencing(*_arma_part(data, steps))


@cached
def decomposition(data: Dataset, steps: Model, robust: bool) -> Decomposition:
    """Of the transformed series, before anything is removed."""
    return stl(prepared_series(data, Model((0, 0, 0), transform=steps.transform)), steps.period, robust=robust)


@cached
def correlogram(
    data: Dataset,
    steps: Model,
    lags: int | None = None,
    divisor: correlograms.Divisor = "n",
    bands: correlograms.Bands = "white-noise",
) -> correlograms.Correlogram:
    y, rest = _arma_part(data, steps)
    return engine.correlogram(y, replace(rest, period=steps.period), lags, divisor=divisor, bands=bands)


@cached
def spectrum(data: Dataset, steps: Model, **options: Any) -> Periodogram:
    return periodogram(stationary_series(*_arma_part(data, steps)), **options)


@cached
def extended(data: Dataset, steps: Model) -> ExtendedAcf:
    return extended_acf(stationary_series(*_arma_part(data, steps)))


@cached
def suggestions(data: Dataset, steps: Model) -> tuple[Suggestion, ...]:
    with suppress(InputError):  # the Estimate step says what is wrong with the regressors
        return suggest_models(_window(data), steps)
    return suggest_orders(series(data), steps)


def has_regression(data: Dataset, model: Model) -> bool:
    return bool(data.regressors or model.terms)


@cached
def _arma_part(data: Dataset, steps: Model) -> tuple[pd.Series, Model]:
    with suppress(InputError):  # the Estimate step says what is wrong with the regressors
        return arma_part(_window(data), steps)[:2]
    return series(data), steps


def _window(data: Dataset) -> Window:
    y, regressors, _ = selection(data)
    return align(y, regressors)
