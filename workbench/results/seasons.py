"""Long, fractional and several seasons: which a series has, and the Fourier terms that describe them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine import Fourier, InputError, Model, limits
from engine.identification.recommendation import Choice, Recommendation, choose_transform
from engine.preparation.transforms import transformed
from engine.selection.recent import recent_window
from engine.selection.seasons import LONGEST_ARIMA_SEASON, MAX_CYCLES, arima_period, choose_fourier, seasonal_cycles
from engine.selection.setting import choose_setting
from engine.terms.fourier import fourier_columns
from engine.timeline import align


@dataclass(frozen=True)
class FourierRecommendation(Recommendation):
    fourier: Choice[tuple[Fourier, ...]]

    @property
    def model(self) -> Model:
        return replace(super().model, fourier=self.fourier.value)


def cycles(y: pd.Series, model: Model) -> tuple[float, ...]:
    """The Fourier terms' cycles, the period, and the calendar's cycles that go with it. 52.18 stands for 52."""
    lengths = [*seasonal_cycles(y, model.period), *(term.period for term in model.fourier)]
    return tuple(sorted({round(length): float(length) for length in lengths}.values())[:MAX_CYCLES])


def arma_period(model: Model) -> int:
    """The lag for seasonal AR and MA terms: none where Fourier terms alone describe a long season."""
    is_left = model.fourier and model.period > LONGEST_ARIMA_SEASON and not (model.seasonal[1] or model.seasonal_means)
    return 1 if is_left else model.period


def fourier_recommendation(y: pd.Series, given: Model, regressors: pd.DataFrame | None) -> FourierRecommendation | None:
    """The preparation that an automatic forecast would use, where that has Fourier terms which the series can bear."""
    period, lengths = given.period, seasonal_cycles(y, given.period)
    if set(lengths) <= {arima_period(lengths)}:
        return None
    window = recent_window(align(y, regressors), lengths)
    recent = window.y
    transform = choose_transform(recent, min(period, max(len(recent) // 4, 1)))
    terms = choose_fourier(transformed(recent, transform.value), lengths)
    if not (terms and terms.value) or _columns(terms.value) * len(y) > limits.MAX_REGRESSOR_CELLS:
        return None
    if transform.value is not None and y.min() < recent.min() and y.min() <= 0:
        transform = Choice(None, "No transform: some of the earlier values are not positive.")
    model, (*_, seasonal, ordinary) = choose_setting(
        window, lengths, transform=transform.value, fourier=terms.value, events=given.events
    )
    if model.period == 1:
        seasonal = "No seasonal difference: Fourier terms describe so long a season with far fewer numbers."
    differences = Choice(model.seasonal[1], seasonal), Choice(model.order[1], ordinary)
    return FourierRecommendation(transform, *differences, period, terms)


def with_term(model: Model, period: float, harmonics: int) -> tuple[Fourier, ...]:
    """The model's terms, with this cycle's number of harmonics set. Zero removes the cycle."""
    terms = [term for term in model.fourier if term.period != period]
    terms += [Fourier(period, harmonics)] if harmonics else []
    if len(terms) > MAX_CYCLES:
        raise InputError(f"A model can have Fourier terms for {MAX_CYCLES} cycles. Set one to no harmonics first.")
    return tuple(sorted(terms, key=lambda term: term.period))


def _columns(terms: tuple[Fourier, ...]) -> int:
    return len(fourier_columns(terms, np.arange(1))) + 1
