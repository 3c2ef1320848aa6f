"""Whether residuals are normal: the Jarque-Bera test, Q-Q points and a histogram."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import betaincinv, ndtr, ndtri

from engine.arrays import FloatArray
from engine.identification.hypothesis import HypothesisTest
from engine.identification.samples import as_values, observed, standardised

MAX_QQ_POINTS = 1_000
MAX_BINS = 60


def _standard_scores(residuals: Any) -> FloatArray:
    return observed(standardised(as_values(residuals), "The Jarque-Bera test", 4)[0])


def skewness_and_kurtosis(residuals: Any) -> tuple[float, float]:
    """Both are 0 for a normal distribution: the kurtosis is the excess over 3."""
    z = _standard_scores(residuals)
    squares = z * z
    return float(np.mean(squares * z)), float(np.mean(squares * squares) - 3)


def jarque_bera(residuals: Any) -> HypothesisTest:
    """Test the skewness and kurtosis together."""
    from scipy import stats  # slow to load, and `import engine` reaches this module

    statistic, p_value = stats.jarque_bera(_standard_scores(residuals))
    hypotheses = ("The residuals are normal", "The residuals are skewed, or their tails are not normal")
    return HypothesisTest("Jarque-Bera", float(statistic), float(p_value), *hypotheses, df=2)


def qq_points(standardised_residuals: Any) -> pd.DataFrame:
    """`sample` against `theoretical` standard normal quantiles, with a pointwise 95% band from `lower` to `upper`.

    A long series is thinned evenly along the axis, which keeps the extremes.
    """
    sample = np.sort(observed(as_values(standardised_residuals)))
    n, offset = len(sample), 3 / 8 if len(sample) <= 10 else 1 / 2  # R's plotting positions
    ranks = np.arange(1, n + 1)
    if n > MAX_QQ_POINTS:
        ranks = np.unique(np.rint(n * ndtr(np.linspace(1, -1, MAX_QQ_POINTS) * ndtri(0.5 / n)) + 0.5).astype(np.int64))
    lower, upper = (ndtri(betaincinv(ranks, n + 1 - ranks, tail)) for tail in (0.025, 0.975))
    theoretical = ndtri((ranks - offset) / (n + 1 - 2 * offset))
    return pd.DataFrame({"theoretical": theoretical, "sample": sample[ranks - 1], "lower": lower, "upper": upper})


def histogram(standardised_residuals: Any) -> pd.DataFrame:
    """One row a bin: `centre`, `width`, `count`, `density`, and the standard `normal` density at the centre."""
    values = observed(as_values(standardised_residuals))
    reach = max(3.0, np.abs(values).max(initial=0))
    bins = int(np.clip(2 * reach * len(values) ** (1 / 3) / 2.7, 6, MAX_BINS))  # Freedman and Diaconis, for a normal
    counts, edges = np.histogram(values, bins, (-reach, reach))
    centres, width = (edges[1:] + edges[:-1]) / 2, 2 * reach / bins
    normal = np.exp(-(centres**2) / 2) / np.sqrt(2 * np.pi)
    density = counts / (max(len(values), 1) * width)
    return pd.DataFrame({"centre": centres, "width": width, "count": counts, "density": density, "normal": normal})
