"""The one test that passes or fails a model, cheap enough to run on every fit of a search."""

from engine.errors import InputError
from engine.estimation.result import Fit
from engine.identification.hypothesis import HypothesisTest
from engine.identification.portmanteau import ljung_box, portmanteau_lags

MIN_RESIDUALS = 8
# Autocorrelation that explains less than this share of the variance is not worth a larger model, however certain.
NEGLIGIBLE_VARIANCE_SHARE = 0.005
# A long series shows up every flaw, and this much changes a prediction interval's width by only 1%.
LONG_SERIES, NEGLIGIBLE_SHARE_WHEN_LONG = 2_000, 0.02


def whiteness(fit: Fit) -> HypothesisTest | None:
    """The Ljung-Box test at the default lag, or None where the residuals are too few or do not vary."""
    n, fitted = int(fit.innovations.count()), fit.model.arma_count
    if n < MIN_RESIDUALS:
        return None
    try:
        return ljung_box(fit.innovations, portmanteau_lags(n, fit.model.period, fitted), fitted)
    except InputError:
        return None


def is_adequate(fit: Fit) -> bool | None:
    """Whether the residuals pass, as the full verdict has it, or None where they cannot be tested."""
    test = whiteness(fit)
    return None if test is None else passes(test, fit.n_used)


def passes(test: HypothesisTest, n: int) -> bool:
    negligible = NEGLIGIBLE_SHARE_WHEN_LONG if n >= LONG_SERIES else NEGLIGIBLE_VARIANCE_SHARE
    return not test.rejects or unexplained_share(test, n) < negligible


def unexplained_share(test: HypothesisTest, n: int) -> float:
    """Chance alone gives a statistic near its df; the excess over n estimates the share of variance left to explain."""
    return (test.statistic - (test.df or 0)) / n
