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
from engine.identification.recommendation import (
    Recommendation,
    choose_transform,
    over_differencing,
    recommend_preparation,
)
from engine.identification.suggestions import Suggestion, suggest_orders
from engine.identification.unit_roots import UnitRootTests, unit_root_tests
from engine.preparation.guerrero import guerrero_lambda
from engine.preparation.pipeline import stationary_series
from engine.selection.setting import regression_errors
from engine.timeline import align
from workbench.results import fit_of, prepared_series, seasons, selection, series
from workbench.server.cache import cached
from workbench.state.analysis import Dataset
from workbench.text.formatting import capitalised


def recommendation(data: Dataset, model: Model) -> Recommendation:
    """For the model's period. The differences are chosen for what the regressors and its events leave."""
    return _recommendation(data, Model((0, 0, 0), period=model.period, events=model.events))


@cached
def _recommendation(data: Dataset, given: Model) -> Recommendation:
    y, regressors, _ = selection(data)
    if found := seasons.fourier_recommendation(y, given, regressors):
        return found
    errors = None
    if has_regression(data, given):
        with suppress(InputError):  # the Estimate step says what is wrong with the regressors
            errors = regression_errors(
                align(y, regressors), replace(given, transform=choose_transform(y, given.period).value)
            )
    return recommend_preparation(y, given.period, errors)


def trend_instead(data: Dataset, steps: Model) -> str | None:
    """Why removing a straight line is another fair reading of a series that these steps difference once."""
    if (steps.order[1], steps.seasonal[1], steps.trend) != (1, 0, 0):
        return None
    level = replace(steps, order=(0, 0, 0))
    with suppress(InputError):
        about_line, as_it_is = (unit_roots(data, level, about) for about in ("trend", "constant"))
        if about_line.adf.rejects and not as_it_is.stationary and will_do(data, replace(level, trend=1)):
            return (
                f"The series can also be read as stationary about a straight line (ADF, {about_line.adf.p_text}). "
                "Forecasts then return to the line, "
                "with narrower prediction intervals that hold only if the line goes on."
            )
    return None


@cached
def best_lambda(data: Dataset, period: int) -> float:
    return round(guerrero_lambda(series(data), period), 2)


@cached
def unit_roots(data: Dataset, steps: Model, deterministic: Deterministic) -> UnitRootTests:
    return unit_root_tests(left_over(data, steps), deterministic)


@cached
def left_over(data: Dataset, steps: Model) -> pd.Series:
    """The prepared series, without the effects of any regressors, Fourier terms and events."""
    if not has_regression(data, steps):
        return prepared_series(data, steps)
    errors, rest = _arima_part(data, steps)
    return stationary_series(errors.set_axis(series(data).index), rest)


def stationarity(data: Dataset, steps: Model) -> str:
    """What the tests make of the prepared series, or why they cannot be run."""
    try:
        return unit_roots(data, steps, "constant").summary
    except InputError as error:
        return str(error)


def shortfall(data: Dataset, steps: Model) -> str:
    """What keeps the prepared series from being ready. The unit-root tests see neither its spread nor its season."""
    return f"{capitalised(' and '.join(left))}." if (left := _untreated(data, steps)) else stationarity(data, steps)


def will_do(data: Dataset, steps: Model) -> bool:
    """Whether a preparation passes the tests, and deals with the spread and the season where they call for it."""
    if _untreated(data, steps):
        return False
    try:
        return bool(unit_roots(data, steps, "constant").stationary) and not too_many_differences(data, steps)
    except InputError:
        return False


def _untreated(data: Dataset, steps: Model) -> list[str]:
    advice, left = recommendation(data, steps), []
    if advice.transform.value is not None and steps.transform is None:
        left.append("the swings grow with the level")
    has_season = advice.seasonal_d.value or advice.model.fourier
    if has_season and not (steps.seasonal[1] or steps.seasonal_means or steps.fourier):
        left.append("the series has a clear season")
    return left


@cached
def too_many_differences(data: Dataset, steps: Model) -> str | None:
    return over_differencing(*_arima_part(data, steps))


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
    y, rest = _arima_part(data, steps)
    return engine.correlogram(y, replace(rest, period=steps.period), lags, divisor=divisor, bands=bands)


@cached
def spectrum(data: Dataset, steps: Model, **options: Any) -> Periodogram:
    return periodogram(stationary_series(*_arima_part(data, steps)), **options)


@cached
def extended(data: Dataset, steps: Model) -> ExtendedAcf:
    return extended_acf(stationary_series(*_arima_part(data, steps)))


@cached
def suggestions(data: Dataset, steps: Model) -> tuple[Suggestion, ...]:
    return tuple(
        replace(
            one, model=replace(steps, order=one.model.order, seasonal=one.model.seasonal, constant=one.model.constant)
        )
        for one in suggest_orders(*_arima_part(data, steps))
    )


def has_regression(data: Dataset, model: Model) -> bool:
    return bool(data.regressors or model.events or model.fourier)


def _arima_part(data: Dataset, steps: Model) -> tuple[pd.Series, Model]:
    """What the AR and MA terms must describe, and the steps that it still needs: a regression's effects go first."""
    if has_regression(data, steps):
        with suppress(InputError):  # the Estimate step says what is wrong with the regressors
            errors = fit_of(data, steps, "ml", None).regression_errors
            return pd.Series(errors), Model(steps.order, steps.seasonal, seasons.arma_period(steps))
    return series(data), steps
