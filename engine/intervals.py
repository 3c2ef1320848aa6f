"""What all confidence and prediction intervals share: their width in standard errors, and the digits to print."""

import math

from scipy.special import ndtri, stdtrit

MAX_DIGITS = 17  # these tell any two floats apart


def critical_value(level: float, df: float = math.inf) -> float:
    """The standard errors on each side that cover `level` per cent: the normal quantile, or Student's with `df`."""
    share = 0.5 + level / 200
    return float(ndtri(share) if df == math.inf else stdtrit(df, share))


Z_95 = critical_value(95)


def interval_digits(lower: float, upper: float, least: int = 4) -> int:
    """The significant digits that show an interval's width to about two figures, and so keep its ends apart."""
    if not 0 < (width := upper - lower) < math.inf:
        return least
    needed = math.floor(math.log10(max(abs(lower), abs(upper)))) - math.floor(math.log10(width)) + 2
    return min(max(least, needed), MAX_DIGITS)
