"""`diagnose`: every residual check of a fit, and the verdict."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import pandas as pd

from engine.diagnostics.normality import histogram, jarque_bera, qq_points
from engine.diagnostics.randomness import difference_sign, rank_test, turning_point
from engine.diagnostics.verdict import Verdict, judge, untested
from engine.display import Displayable, Part, Table
from engine.errors import InputError
from engine.estimation.result import Fit
from engine.identification.correlogram import Correlogram, default_lags, sample_correlogram
from engine.identification.hypothesis import HypothesisTest, results_table
from engine.identification.portmanteau import box_pierce, ljung_box_by_lag, mcleod_li
from engine.inputs.residual_check import InputCheck, check_input, checkable_inputs
from engine.lazy import lazy
from engine.selection.adequacy import whiteness


class Diagnosis(Displayable):
    """The checks of one fit, each worked out when it is first read.

    Where the residuals cannot be tested, the verdict says why, `tests` is empty and `correlogram` is None.
    """

    def __init__(self, fit: Fit) -> None:
        self.fit = fit
        self._whiteness = whiteness(fit)

    @lazy
    def residuals(self) -> pd.Series:
        """The standardised residuals."""
        return self.fit.standardised_innovations

    @lazy
    def verdict(self) -> Verdict:
        if self.correlogram is None:
            return untested(self.fit)
        return judge(self.fit, {test.name: test for test in self.tests}, self.correlogram, self.transfer_checks)

    @lazy
    def transfer_checks(self) -> tuple[InputCheck, ...]:
        """Of each transfer function whose input has a correlogram."""
        checks, inputs = [], [transfer.regressor for transfer in self.fit.model.transfers]
        for name in (name for name in checkable_inputs(self.fit) if name in inputs) if inputs else ():
            with suppress(InputError):  # too few residuals for its lags
                checks.append(check_input(self.fit, name))
        return tuple(checks)

    @lazy
    def tests(self) -> tuple[HypothesisTest, ...]:
        if not (self._whiteness and (lags := self._whiteness.lags)):
            return ()
        tests = [self._whiteness, box_pierce(self.residuals, lags, self.fit.model.arma_count)]
        for test in (partial(mcleod_li, lags=lags), turning_point, difference_sign, rank_test, jarque_bera):
            with suppress(InputError):  # residuals that are all of one size have constant squares
                tests.append(test(self.residuals.to_numpy()))
        return (*tests, *(check.test for check in self.transfer_checks))

    @property
    def table(self) -> pd.DataFrame:
        """One row a test."""
        return results_table(self.tests)

    @lazy
    def correlogram(self) -> Correlogram | None:
        if not (self._whiteness and (lags := self._whiteness.lags)):
            return None
        period = self.fit.model.period
        return sample_correlogram(
            self.residuals, max(lags, default_lags(self.residuals.count(), period)), period=period
        )

    @lazy
    def ljung_box_by_lag(self) -> pd.DataFrame:
        """The columns statistic, df and p_value, by lag."""
        if self.correlogram is None:
            return pd.DataFrame(columns=["statistic", "df", "p_value"], dtype=float)
        return ljung_box_by_lag(self.residuals, len(self.correlogram.lags), self.fit.model.arma_count)

    @lazy
    def qq(self) -> pd.DataFrame:
        """The columns theoretical, sample, lower and upper."""
        return qq_points(self.residuals.to_numpy())

    @lazy
    def histogram(self) -> pd.DataFrame:
        """The columns centre, width, count, density and normal."""
        return histogram(self.residuals.to_numpy())

    def _parts(self) -> Iterator[Part]:
        yield f"Residuals of {self.fit.model}"
        yield str(self.verdict)
        if self.tests:
            yield Table(self.table[["statistic", "p_value", "null"]].rename_axis(None), "{:.3f}")


def diagnose(fit: Fit) -> Diagnosis:
    """Test whether a fit's residuals are white noise.

    Args:
        fit: What `fit` returned.

    Returns:
        The checks. `table` has one row a test. `verdict` has a `status`, a `headline`, `advice` and, where there is
        one to try, a `next_model`.

    Example:
        >>> import boxjenkins as bj
        >>> checks = bj.diagnose(bj.fit(bj.example("lake_huron"), bj.Model((0, 0, 0))))
        >>> checks.verdict.status
        'inadequate'
    """
    if not isinstance(fit, Fit):
        raise InputError(f"diagnose needs the result of engine.fit, not a {type(fit).__name__}. Fit a model first.")
    return Diagnosis(fit)
