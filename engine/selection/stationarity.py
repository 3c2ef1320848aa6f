"""How a preparation that someone has chosen stands against the tests and the advice."""

from contextlib import suppress
from dataclasses import replace

from engine.errors import InputError
from engine.identification.distributions import Deterministic
from engine.identification.unit_roots import UnitRootTests, unit_root_tests
from engine.model import Model
from engine.preparation.pipeline import stationary_series
from engine.selection.arma_part import arma_part
from engine.selection.preparation import over_differencing
from engine.timeline import Window


def untreated(steps: Model, advised: Model) -> list[str]:
    """What the advice deals with and these steps do not. The unit-root tests see neither the spread nor the season."""
    left = []
    if advised.transform is not None and steps.transform is None:
        left.append("the swings grow with the level")
    if (advised.seasonal[1] or advised.fourier) and not (steps.seasonal[1] or steps.seasonal_means or steps.fourier):
        left.append("the series has a clear season")
    if any(not term.is_effect for term in advised.calendar) and all(term.is_effect for term in steps.calendar):
        left.append("the calendar has a clear effect")
    return left


def is_adequately_prepared(window: Window, steps: Model, advised: Model) -> bool:
    """Whether it passes the tests with no difference to spare, and deals with the spread and the season."""
    if not untreated(steps, advised):
        with suppress(InputError):
            return bool(_tests(window, steps).stationary) and not over_differencing(*arma_part(window, steps)[:2])
    return False


def needs_preparation(window: Window, steps: Model, advised: Model) -> bool:
    """Whether the series is plainly not stationary yet, where following the advice would do more for it."""
    if untreated(steps, replace(advised, calendar=())):
        return True
    if steps.order[1] < advised.order[1]:
        with suppress(InputError):
            tests = _tests(window, steps)
            return tests.kpss.rejects and not tests.adf.rejects
    return False


def trend_stationary_reading(window: Window, steps: Model, advised: Model) -> str | None:
    """Why removing a straight line is another fair reading of a series that these steps difference once."""
    if (steps.order[1], steps.seasonal[1], steps.trend) != (1, 0, 0):
        return None
    level = replace(steps, order=(0, 0, 0))
    with suppress(InputError):
        about_line, as_it_is = _tests(window, level, "trend"), _tests(window, level)
        supported = about_line.adf.rejects or not about_line.kpss.rejects
        if supported and not as_it_is.stationary and is_adequately_prepared(window, replace(level, trend=1), advised):
            test = about_line.adf if about_line.adf.rejects else about_line.kpss
            return (
                "The tests cannot tell a unit root from a trend. With a difference, forecasts carry on from the last "
                "value and their prediction intervals keep widening. The series can also be read as stationary about "
                f"a straight line ({'ADF' if about_line.adf.rejects else 'KPSS'}, {test.p_text}). Forecasts then "
                "return to the line, with narrower prediction intervals that hold only if the line goes on."
            )
    return None


def _tests(window: Window, steps: Model, about: Deterministic = "constant") -> UnitRootTests:
    return unit_root_tests(stationary_series(*arma_part(window, steps)[:2]), about)
