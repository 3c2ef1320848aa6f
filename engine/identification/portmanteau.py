"""Tests of many residual autocorrelations at once."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from engine.arrays import FloatArray, IntArray
from engine.errors import InputError, whole_number
from engine.identification.correlogram import autocorrelations
from engine.identification.hypothesis import HypothesisTest
from engine.identification.samples import as_values, observed, standardised, trimmed

_UNCORRELATED = ("The residuals are uncorrelated", "The residuals are autocorrelated")


def portmanteau_lags(n: int, period: int = 1, fitted: int = 0) -> int:
    """10 lags or two seasons, within a fifth of the series, but at least 3 more than the fitted ARMA terms."""
    return min(max(min(max(10, 2 * period), n // 5), fitted + 3), n - 1)


def ljung_box(residuals: Any, lags: int, fitted: int = 0) -> HypothesisTest:
    """Q = n(n + 2) Σ r²ₖ / (n - k), on `lags` less `fitted` degrees of freedom."""
    return _test("Ljung-Box", _ljung_box_terms(residuals, lags, fitted), fitted, *_UNCORRELATED)


def box_pierce(residuals: Any, lags: int, fitted: int = 0) -> HypothesisTest:
    """Q = n Σ r²ₖ, the older form, which rejects too seldom in short series."""
    squares, size, _ = _squared_autocorrelations(residuals, lags, fitted)
    return _test("Box-Pierce", size * squares, fitted, *_UNCORRELATED)


def mcleod_li(residuals: Any, lags: int) -> HypothesisTest:
    """Ljung-Box on the squared residuals, which finds calm and stormy spells. Fitting costs it no degree of freedom."""
    values = as_values(residuals)
    squares = (values / max(np.abs(observed(values)).max(initial=0), 1e-300)) ** 2
    hypotheses = ("The variance of the residuals is steady", "Large residuals come in clusters")
    return _test("McLeod-Li", _ljung_box_terms(squares, lags, 0), 0, *hypotheses)


def ljung_box_by_lag(residuals: Any, lags: int, fitted: int = 0) -> pd.DataFrame:
    """The statistic, df and p_value for each number of lags that leaves a degree of freedom."""
    statistics, df = _accumulated(_ljung_box_terms(residuals, lags, fitted), fitted)
    first = np.count_nonzero(df <= 0)
    columns = {"statistic": statistics[first:], "df": df[first:], "p_value": chdtrc(df[first:], statistics[first:])}
    return pd.DataFrame(columns, pd.RangeIndex(first + 1, lags + 1, name="lag"))


def _squared_autocorrelations(residuals: Any, lags: int, fitted: int) -> tuple[FloatArray, FloatArray, FloatArray]:
    """r²ₖ, with the n and the n - k of the formulas. Across gaps both come from the number of complete pairs."""
    values, _ = standardised(trimmed(as_values(residuals)), "A portmanteau test", fitted + 3)
    lags = whole_number(lags, "The number of lags", fitted + 1, len(values) - 1)
    acf, pairs = autocorrelations(values, lags)
    return acf**2, pairs + np.arange(1, lags + 1), pairs


def _ljung_box_terms(residuals: Any, lags: int, fitted: int) -> FloatArray:
    squares, size, pairs = _squared_autocorrelations(residuals, lags, fitted)
    return size * (size + 2) * squares / np.maximum(pairs, 1)


def _accumulated(terms: FloatArray, fitted: int) -> tuple[FloatArray, IntArray]:
    """A lag with no complete pair adds neither to the statistic nor to its degrees of freedom."""
    return np.nancumsum(terms), np.cumsum(~np.isnan(terms)) - fitted


def _test(name: str, terms: FloatArray, fitted: int, null: str, alternative: str) -> HypothesisTest:
    statistic, df = (column[-1].item() for column in _accumulated(terms, fitted))
    if df < 1:
        raise InputError(
            f"The gaps leave too few pairs of residuals for the {name} test. Use a stretch with fewer gaps."
        )
    return HypothesisTest(name, statistic, float(chdtrc(df, statistic)), null, alternative, len(terms), df)
