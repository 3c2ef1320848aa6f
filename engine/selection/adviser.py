"""The one adviser: the transform, seasons, terms and differences that a series needs, each with its reason."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from engine import limits
from engine.arrays import FloatArray
from engine.errors import InputError, whole_number
from engine.estimation.design import past_design
from engine.estimation.problem import build_problem
from engine.model import Model, Transform
from engine.preparation.transforms import transform_name, transformed
from engine.selection.arma_part import has_regression, regression_errors
from engine.selection.calendar import choose_calendar
from engine.selection.preparation import Choice, choose_d, choose_seasonal_d, choose_transform, repeats_closely
from engine.selection.recent import recent_window
from engine.selection.seasons import arima_period, choose_fourier
from engine.terms.calendar.holidays import MAX_HOLIDAY_COLUMNS
from engine.terms.fourier import Fourier
from engine.timeline import Window

NO_TERMS = Model((0, 0, 0))


@dataclass(frozen=True)
class Advice:
    """`model` has no AR or MA terms yet. `terms` explains each kind of term that was weighed, by its field in Model."""

    model: Model
    transform: Choice[Transform]
    terms: dict[str, str]
    seasonal_d: Choice[int]
    d: Choice[int]
    omissions: tuple[str, ...]

    @property
    def reasons(self) -> tuple[str, ...]:
        """In the order of the choices."""
        return self.transform.reason, *self.terms.values(), self.seasonal_d.reason, self.d.reason, *self.omissions


def advise(
    whole: Window,
    cycles: tuple[float, ...],
    given: Model = NO_TERMS,
    *,
    transform: Transform | Literal["auto"] = "auto",
    seasonal_d: int | None = None,
    d: int | None = None,
    keep_fourier: bool = False,
    country: str | None = None,
) -> Advice:
    """Judge the latest stretch, and choose only what the whole series can bear.

    The terms of `given` are kept, as is any choice passed by keyword. `keep_fourier` rules out adding Fourier terms.
    With the code of a `country`, calendar terms are weighed too.
    """
    window, period = recent_window(whole, (*cycles, *(term.period for term in given.fourier))), arima_period(cycles)
    keep_fourier = keep_fourier or bool(given.fourier)
    if cycles and (seasonal_d or given.seasonal_means or (keep_fourier and not given.fourier)):
        # The caller has left the season to the ARIMA part, however long it is.
        period = round(cycles[0])
        cycles = (period, *(cycle for cycle in cycles[1:] if cycle % period))
    if isinstance(transform, str) and transform == "auto":
        scale = advise_transform(whole, cycles)
    else:
        asked = Model((0, 0, 0), transform=transform).transform
        scale = Choice(asked, f"Model the series on the {transform_name(asked)}, as asked.")
    model = replace(given.preparation, order=(0, 0, 0), seasonal=(0, 0, 0), period=period, transform=scale.value)

    # Each kind of term that the adviser may add is chosen here, since the differences are judged on what they leave.
    terms = {}
    adds_fourier, spared = not keep_fourier and period == arima_period(cycles), MAX_HOLIDAY_COLUMNS if country else 0
    waves = _fourier(whole, window, model, cycles, spared) if adds_fourier else None
    if country:
        seasonal_model = replace(model, fourier=waves.value) if waves else model
        calendar = choose_calendar(whole, window, seasonal_model.on(whole.timeline), country)
        model, terms["calendar"] = replace(model, calendar=(*model.calendar, *calendar.terms)), calendar.reason
        if waves:  # high harmonics may only have been tracing the holidays
            waves = _fourier(whole, window, model, cycles, effects=calendar.effects)
    if waves:
        model, terms["fourier"] = replace(model, fourier=waves.value), waves.reason

    model = model.on(whole.timeline)
    seasonal, ordinary = _differences(window, model, cycles, seasonal_d, d)
    model = replace(model, order=(0, ordinary.value, 0), seasonal=(0, seasonal.value, 0))
    model, omissions = with_omissions(whole, model)
    return Advice(model, scale, terms, seasonal, ordinary, omissions)


def own_terms(model: Model) -> Model:
    """The model's period and the terms that only its author can choose: the rest is for `advise`."""
    plain = replace(model.preparation, order=(0, 0, 0), seasonal=(0, 0, 0), transform=None)
    dates = tuple(term for term in model.calendar if term.is_effect)
    return replace(plain, trend=0, seasonal_means=False, fourier=(), calendar=dates, omitted=())


def advise_transform(whole: Window, cycles: tuple[float, ...]) -> Choice[Transform]:
    y = recent_window(whole, cycles).y
    scale = choose_transform(y, min(round(cycles[0]), limits.MAX_PERIOD, max(len(y) // 4, 1)) if cycles else 1)
    if scale.value and (lowest := whole.y.min()) < 0:
        return Choice(None, "No transform: some early values are negative, and have no log or square root.")
    if scale.value == "log" and lowest == 0:
        return Choice("sqrt", "Take the square root: the swings grow with the level, and early zeros rule out the log.")
    return scale


def with_omissions(whole: Window, model: Model) -> tuple[Model, tuple[str, ...]]:
    """The model without the effects that its differences or its other terms leave nothing of, and why."""
    if has_regression(whole, model):
        with suppress(InputError):  # no omission mends it, and the fit will name the cause
            problem = build_problem(replace(whole, drops_terms=True), model)
            lost = [one for one in problem.left_out if one.term.is_effect and one.name in problem.model.omitted]
            return problem.model, tuple(f"Leave out {one.name!r}: it {one.reason}." for one in lost)
    return model, ()


def _fourier(
    whole: Window,
    window: Window,
    model: Model,
    cycles: tuple[float, ...],
    spared: int = 0,
    effects: FloatArray | float = 0.0,
) -> Choice[tuple[Fourier, ...]] | None:
    """For the series less these effects, leaving room for so many other columns."""
    if all(cycle == model.period for cycle in cycles):
        return None
    taken = len(past_design(model, window).names)
    room = min(limits.MAX_REGRESSORS, limits.MAX_REGRESSOR_CELLS // len(whole)) - taken - spared
    return choose_fourier(transformed(window.y, model.transform) - effects, cycles, max(room // 2, 0))


def _differences(
    window: Window, model: Model, cycles: tuple[float, ...], seasonal_d: int | None, d: int | None
) -> tuple[Choice[int], Choice[int]]:
    errors, period = regression_errors(window, model), model.period
    if seasonal_d is not None:
        seasonal_d = whole_number(seasonal_d, "D", 0, limits.MAX_SEASONAL_DIFFERENCES)
        seasonal = Choice(seasonal_d, f"D = {seasonal_d}, as asked.")
    elif objection := _against_seasonal_difference(errors, model, cycles):
        seasonal = Choice(0, f"No seasonal difference: {objection}.")
    else:
        seasonal = choose_seasonal_d(errors, period)
        if d is None and not (seasonal.value or model.fourier) and repeats_closely(errors, period):
            return (
                Choice(1, "Take a seasonal difference: there are few cycles, but each closely repeats the one before."),
                Choice(0, "No ordinary difference: the seasonal one leaves too few values to call for another."),
            )
    return seasonal, choose_d(errors, seasonal.value, period) if d is None else Choice(d, f"d = {d}, as asked.")


def _against_seasonal_difference(errors: FloatArray, model: Model, cycles: tuple[float, ...]) -> str:
    period = model.period
    if period == 1 and cycles and not model.fourier:
        return f"a cycle of {cycles[0]:g} steps is better left to Fourier terms, where the data show one"
    if any(term.period % period == 0 or period == 1 for term in model.fourier):
        return "the Fourier terms describe the season"
    if 1 < period < len(errors) and len(set(np.flatnonzero(~np.isnan(errors)) % period)) < period:
        return "one of the seasons is never observed"
    return ""
