"""Tests of randomness that use only the order of the values (Brockwell and Davis, section 1.6).

Each statistic is a count, standardised to be normal under the null hypothesis. Gaps are closed up.
"""

from typing import Any

import numpy as np

from engine.arrays import BoolArray, FloatArray
from engine.identification.hypothesis import HypothesisTest, two_sided
from engine.identification.samples import as_values, observed, standardised

_RANDOM = "The residuals come in random order"


def turning_point(residuals: Any) -> HypothesisTest:
    """Count the peaks and troughs: too few mean that neighbours are alike, and too many that they alternate."""
    rises = _rises(residuals, "The turning-point test")
    n, turns = len(rises) + 1, np.count_nonzero(rises[1:] != rises[:-1])
    z = float((turns - 2 * (n - 2) / 3) / np.sqrt((16 * n - 29) / 90))
    return HypothesisTest("Turning point", z, two_sided(z), _RANDOM, "The residuals turn too often or too seldom")


def difference_sign(residuals: Any) -> HypothesisTest:
    """Count the rises, which finds a steep trend, or slow climbs with sudden falls."""
    rises = _rises(residuals, "The difference-sign test")
    n = len(rises) + 1
    z = float((np.count_nonzero(rises) - (n - 1) / 2) / np.sqrt((n + 1) / 12))
    return HypothesisTest("Difference sign", z, two_sided(z), _RANDOM, "Rises and falls are not equally common")


def rank_test(residuals: Any) -> HypothesisTest:
    """Count the pairs whose later value is the larger (Kendall's tau against time), which finds even a gentle trend."""
    from scipy.stats import kendalltau  # slow to load, and `import engine` reaches this module

    values, tie_breaks = _with_tie_breaks(residuals, "The rank test")
    times, n = np.argsort(values), len(values)
    if not np.diff(values[times]).all():  # sorting by two keys takes several times as long
        times = np.lexsort((tie_breaks, values))
    tau = kendalltau(np.arange(n), times, method="asymptotic").statistic
    z = float(tau / np.sqrt(2 * (2 * n + 5) / (9 * n * (n - 1))))
    return HypothesisTest("Rank", z, two_sided(z), _RANDOM, "The residuals have a trend")


def _with_tie_breaks(residuals: Any, purpose: str) -> tuple[FloatArray, FloatArray]:
    """The values, and fixed random numbers that settle ties, which keeps the null distributions right for counts."""
    values = observed(standardised(as_values(residuals), purpose, 4)[0])
    return values, np.random.default_rng(0).random(len(values))


def _rises(residuals: Any, purpose: str) -> BoolArray:
    changes, tie_breaks = map(np.diff, _with_tie_breaks(residuals, purpose))
    return np.where(changes == 0, tie_breaks, changes) > 0
