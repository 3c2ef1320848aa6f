"""The ADF, Phillips-Perron and KPSS tests. Gaps are closed up, which leaves their null distributions unchanged."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import FloatArray
from engine.display import Displayable, Part, Table
from engine.errors import InputError, whole_number
from engine.identification.distributions import Deterministic, dickey_fuller_p_value, kpss_p_value
from engine.identification.hypothesis import HypothesisTest, results_table
from engine.identification.samples import as_values, long_run_variance, observed, standardised
from engine.timeline import align

MIN_VALUES = 8
MAX_ADF_LAGS = 48

_UNIT_ROOT = "The series has a unit root"
_STATIONARY = {"constant": "The series is stationary", "trend": "The series is stationary about a straight line"}


@dataclass(frozen=True)
class UnitRootTests(Displayable):
    """The three tests of one series."""

    adf: HypothesisTest
    phillips_perron: HypothesisTest
    kpss: HypothesisTest
    deterministic: Deterministic
    notes: tuple[str, ...] = ()

    @property
    def tests(self) -> tuple[HypothesisTest, ...]:
        return (self.adf, self.phillips_perron, self.kpss)

    @property
    def table(self) -> pd.DataFrame:
        return results_table(self.tests)

    @property
    def stationary(self) -> bool | None:
        """Whether the series is stationary, or None where the tests do not settle it."""
        votes = self.adf.rejects + self.phillips_perron.rejects
        if self.kpss.rejects:
            return None if self.adf.rejects else False
        return True if votes else None

    @property
    def summary(self) -> str:
        """What the tests say together, given that KPSS has the opposite null hypothesis to the other two."""
        rejecting = [test.name for test in (self.adf, self.phillips_perron) if test.rejects]
        unit_root = {
            0: "neither ADF nor Phillips-Perron rejects a unit root",
            1: f"{''.join(rejecting)} alone rejects a unit root",
            2: "ADF and Phillips-Perron reject a unit root",
        }[len(rejecting)]
        evidence = f"{unit_root}, and KPSS {'rejects' if self.kpss.rejects else 'does not reject'} stationarity"
        if self.stationary:
            if self.deterministic == "trend":
                return f"The series looks stationary about a line: {evidence}. Removing the trend is enough."
            return f"The series looks stationary: {evidence}. It needs no further difference."
        if self.stationary is False:
            return f"The series does not look stationary: {evidence}. Take a difference."
        if self.kpss.rejects:
            return (
                f"The tests conflict: {evidence}. A level shift, a trend or a slowly wandering mean does this. "
                "Look at the plot; a difference is the more cautious choice for forecasts."
            )
        return (
            f"The data cannot settle it: {evidence}. Difference if the plot wanders and the ACF dies away slowly, "
            "or else compare forecasts with and without."
        )

    def _parts(self) -> Iterator[Part]:
        yield Table(self.table[["statistic", "p_value", "lags", "null"]].rename_axis(None), "{:.3f}")
        yield self.summary
        yield from self.notes


def unit_root_tests(y: Any, deterministic: Deterministic = "constant") -> UnitRootTests:
    """Test whether a series needs a difference, by the ADF, Phillips-Perron and KPSS tests.

    Args:
        y: A Series or any sequence of numbers, with NaN for gaps.
        deterministic: What a stationary series would move about: a "constant" or a linear "trend".

    Returns:
        The tests. `table` has the rows ADF, Phillips-Perron and KPSS, with `statistic` and `p_value`. KPSS has the
        opposite null hypothesis to the other two, so `summary` reads them together, and `stationary` is True, False,
        or None where they do not settle it.

    Example:
        >>> import boxjenkins as bj
        >>> y = bj.example("co2")
        >>> bj.unit_root_tests(y).stationary, bj.unit_root_tests(y.diff()).stationary
        (False, True)
    """
    window = align(y)
    tests = adf(window.y, deterministic), phillips_perron(window.y, deterministic), kpss(window.y, deterministic)
    return UnitRootTests(*tests, deterministic, window.notes)


def adf(y: Any, deterministic: Deterministic = "constant", lags: int | None = None) -> HypothesisTest:
    """The augmented Dickey-Fuller test. By default AIC chooses the lagged differences, up to 12 (n/100)^¼."""
    values = _detrended(y, deterministic, "The ADF test")
    fixed = 2 if deterministic == "trend" else 1
    most = min((len(values) - fixed - 3) // 3, MAX_ADF_LAGS)
    if lags is None:
        most = min(most, int(np.ceil(12 * (len(values) / 100) ** 0.25)))
        factor, rows = _cholesky(_moments(values, fixed, most)), len(values) - 1 - most
        # The last row of the factor holds what each regressor in turn adds to the explained sum of squares.
        unexplained = np.cumsum(factor[-1, ::-1] ** 2)[::-1][fixed + 1 :]
        lags = int(np.argmin(rows * np.log(unexplained) + 2 * np.arange(most + 1)))
    lags = whole_number(lags, "The number of lags", 0, most)
    order = [*range(fixed), *range(fixed + 1, fixed + 1 + lags), fixed, -1]  # the level last among the regressors
    factor = _cholesky(_moments(values, fixed, lags)[np.ix_(order, order)])
    statistic = float(factor[-1, -2] / factor[-1, -1] * np.sqrt(len(values) - 2 - 2 * lags - fixed))
    p_value = dickey_fuller_p_value(statistic, deterministic)
    return HypothesisTest("ADF", statistic, p_value, _UNIT_ROOT, _STATIONARY[deterministic], lags)


def phillips_perron(y: Any, deterministic: Deterministic = "constant", lags: int | None = None) -> HypothesisTest:
    """The Z-tau test: Dickey-Fuller without lags, corrected by a long-run variance over 4 (n/100)^¼ lags."""
    values = _detrended(y, deterministic, "The Phillips-Perron test")
    n = len(values) - 1
    lags = int(4 * (n / 100) ** 0.25) if lags is None else whole_number(lags, "The number of lags", 0, n - 1)
    level, change = (
        _remove_linear_trend(values[:-1], deterministic),
        _remove_linear_trend(np.diff(values), deterministic),
    )
    spread = float(level @ level)
    residuals = change - level * (level @ change) / max(spread, 1e-300)
    squares = float(residuals @ residuals)
    if min(spread, squares) < 1e-20 * n:
        raise _exact_pattern()
    t = level @ change / np.sqrt(spread * squares / (n - (3 if deterministic == "trend" else 2)))
    short_run, long_run = squares / n, long_run_variance(residuals, lags)
    statistic = float(t * np.sqrt(short_run / long_run) - n * (long_run - short_run) / (2 * np.sqrt(long_run * spread)))
    p_value = dickey_fuller_p_value(statistic, deterministic)
    return HypothesisTest("Phillips-Perron", statistic, p_value, _UNIT_ROOT, _STATIONARY[deterministic], lags)


def kpss(y: Any, deterministic: Deterministic = "constant", lags: int | None = None) -> HypothesisTest:
    """The KPSS test, whose null hypothesis is stationarity. The default of 3√n / 13 lags is that of R's ndiffs."""
    values = _detrended(y, deterministic, "The KPSS test", needed=4)
    n = len(values)
    lags = int(3 * np.sqrt(n) / 13) if lags is None else whole_number(lags, "The number of lags", 0, n - 1)
    sums = np.cumsum(values)
    statistic = float(sums @ sums / n**2 / long_run_variance(values, lags))
    p_value = kpss_p_value(statistic, deterministic)
    return HypothesisTest("KPSS", statistic, p_value, _STATIONARY[deterministic], _UNIT_ROOT, lags)


def _detrended(y: Any, deterministic: Deterministic, purpose: str, needed: int = MIN_VALUES) -> FloatArray:
    if not isinstance(deterministic, str) or deterministic not in get_args(Deterministic):
        raise InputError(f"The tests cannot allow for {deterministic!r}. Choose 'constant' or 'trend'.")
    values = _remove_linear_trend(standardised(as_values(y), purpose, needed)[0], deterministic)
    if np.abs(values).max() < 1e-12:
        raise _exact_pattern()
    return values


def _remove_linear_trend(values: FloatArray, deterministic: Deterministic) -> FloatArray:
    """The observed values less their mean, or less their least-squares line in true time."""
    centred = observed(values)
    centred -= centred.mean()
    if deterministic == "trend":
        time = np.flatnonzero(~np.isnan(values)).astype(np.float64)
        time -= time.mean()
        centred -= time * (time @ centred) / (time @ time)
    return centred


def _moments(values: FloatArray, fixed: int, lags: int) -> FloatArray:
    """Cross-products of the fixed terms, the last level, the lagged differences and the difference, in that order."""
    windows, levels = sliding_window_view(np.diff(values), lags + 1), values[lags:-1]
    time = np.linspace(-1, 1, len(levels))
    moments = np.zeros((fixed + lags + 2, fixed + lags + 2))
    for start in range(0, len(levels), 4096):  # in blocks, so that memory does not grow with n times the lags
        rows = slice(start, start + 4096)
        terms = [np.ones(len(time[rows])), time[rows]][:fixed]
        block = np.column_stack([*terms, levels[rows], windows[rows, :-1][:, ::-1], windows[rows, -1]])
        moments += block.T @ block
    return moments


def _cholesky(moments: FloatArray) -> FloatArray:
    try:
        factor = np.linalg.cholesky(moments).astype(np.float64)
    except np.linalg.LinAlgError:
        raise _exact_pattern() from None
    if (np.diag(factor) ** 2 < 1e-13 * np.diag(moments)).any():
        raise _exact_pattern()
    return factor


def _exact_pattern() -> InputError:
    return InputError(
        "The series follows an exact pattern with almost no noise, so a unit-root test does not apply. "
        "Choose the differences from the plot."
    )
