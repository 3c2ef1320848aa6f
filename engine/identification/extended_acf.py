"""The extended autocorrelation table, which shows the orders of a mixed model (Tsay and Tiao, 1984)."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import BoolArray, FloatArray
from engine.errors import InputError, whole_number
from engine.identification.samples import as_values, lagged_products, standardised, trimmed


@dataclass(frozen=True, eq=False)
class ExtendedAcf:
    """Rows are p and columns q. An ARMA(p, q) leaves a wedge of small values whose upper left corner is (p, q)."""

    values: pd.DataFrame
    significant: pd.DataFrame
    corner: tuple[int, int] | None

    @property
    def symbols(self) -> pd.DataFrame:
        """The usual display: x for a significant value, o for a small one."""
        return self.significant.map(lambda large: "x" if large else "o")


def extended_acf(y: Any, max_ar: int = 7, max_ma: int = 13) -> ExtendedAcf:
    """The table up to the given orders, or as far as a short series allows. It cannot be computed across gaps."""
    values, _ = standardised(trimmed(as_values(y)), "The extended ACF", 20)
    if np.isnan(values).any():
        raise InputError(
            "The extended ACF cannot be computed across gaps. Use the ACF and PACF, or a stretch with none."
        )
    n = len(values)
    max_ar = min(whole_number(max_ar, "The highest AR order", 0, 20), n // 10)
    max_ma = min(whole_number(max_ma, "The highest MA order", 0, 20), n // 6)
    filters = _least_squares_filters(values, max_ar + max_ma + 1)
    table, errors = np.empty((2, max_ar + 1, max_ma + 1))
    for q in range(max_ma + 1):
        # One more round of the iterated regressions, from those of this order and the next.
        with np.errstate(divide="ignore", invalid="ignore"):
            filters = [
                higher[:-1] - np.append(0, lower[:-1]) * higher[-1] / lower[-1] for lower, higher in pairwise(filters)
            ]
        for p in range(max_ar + 1):
            rest = np.convolve(values, filters[p], "valid")
            products = lagged_products(rest - rest.mean(), q + 1)
            with np.errstate(invalid="ignore"):
                acf = products[1:] / products[0]
            # With the right AR filter the rest is an MA(q), so its next autocorrelation has Bartlett's variance.
            table[p, q], errors[p, q] = acf[q], np.sqrt((1 + 2 * acf[:q] @ acf[:q]) / (n - p - q - 1))
    if not np.isfinite(table).all():
        raise InputError("The series follows an exact pattern, so it has no extended ACF. Use the ACF and PACF.")
    rows, columns = pd.RangeIndex(max_ar + 1, name="p"), pd.RangeIndex(max_ma + 1, name="q")
    large = np.abs(table) > 2 * errors
    return ExtendedAcf(pd.DataFrame(table, rows, columns), pd.DataFrame(large, rows, columns), _corner(large))


def _least_squares_filters(values: FloatArray, most: int) -> list[FloatArray]:
    """The AR polynomials of orders 0 … `most`, each fitted to all the rows that it can use."""
    padded = sliding_window_view(np.pad(values, most), most + 1)[:, ::-1]
    products, lags = lagged_products(values, most), np.arange(most + 1)
    # The autocovariance matrix counts rows that overhang the ends, so take those out again.
    moments = products[np.abs(lags[:, None] - lags)] - padded[len(values) :].T @ padded[len(values) :]
    filters = []
    for order in range(most + 1):
        slopes = np.linalg.lstsq(moments[1 : order + 1, 1 : order + 1], moments[1 : order + 1, 0])[0]
        filters.append(np.append(1, -slopes))
        moments = moments - np.outer(padded[order], padded[order])
    return filters


def _corner(large: BoolArray) -> tuple[int, int] | None:
    """The simplest orders at which the tip of the wedge, three cells each way, is clear but for one stray."""
    for p, q in sorted(np.ndindex(large.shape), key=sum):
        tip = np.triu(large[p : p + 3, q : q + 3])
        if not tip[0, :2].any() and tip.sum() <= 1 and not np.diag(tip)[:2].any():
            return p, q
    return None
