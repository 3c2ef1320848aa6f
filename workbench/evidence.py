"""What the Transform and Identify steps look at, cached by the data and its preparation."""

from dataclasses import replace

from engine import Model
from engine.identification import correlogram as correlograms
from engine.identification.decomposition import Decomposition, stl
from engine.identification.distributions import Deterministic
from engine.identification.extended_acf import ExtendedAcf, extended_acf
from engine.identification.periodogram import Periodogram, periodogram
from engine.identification.recommendation import Recommendation, over_differencing, recommend_preparation
from engine.identification.suggestions import Suggestion, suggest_orders
from engine.identification.unit_roots import UnitRootTests, unit_root_tests
from engine.preparation.guerrero import guerrero_lambda
from workbench.analysis import Analysis, Dataset
from workbench.cache import cached
from workbench.results import preparation, prepared_series, series


@cached
def recommendation(data: Dataset, period: int) -> Recommendation:
    return recommend_preparation(series(data), period)


@cached
def best_lambda(data: Dataset, period: int) -> float:
    return round(guerrero_lambda(series(data), period), 2)


@cached
def unit_roots(data: Dataset, steps: Model, deterministic: Deterministic) -> UnitRootTests:
    return unit_root_tests(prepared_series(data, steps), deterministic)


@cached
def too_many_differences(data: Dataset, steps: Model) -> str | None:
    return over_differencing(series(data), steps)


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
    values = prepared_series(data, steps)
    return correlograms.correlogram(values, lags, period=steps.period, divisor=divisor, bands=bands)


@cached
def spectrum(data: Dataset, steps: Model) -> Periodogram:
    return periodogram(prepared_series(data, steps))


@cached
def extended(data: Dataset, steps: Model) -> ExtendedAcf:
    return extended_acf(prepared_series(data, steps))


def suggestions(analysis: Analysis) -> list[Suggestion]:
    """Each keeps the analysis's events and Fourier terms."""
    model = analysis.model
    found = _suggestions(analysis.data, preparation(model))
    return [replace(one, model=replace(one.model, events=model.events, fourier=model.fourier)) for one in found]


@cached
def _suggestions(data: Dataset, steps: Model) -> tuple[Suggestion, ...]:
    return suggest_orders(series(data), steps)
