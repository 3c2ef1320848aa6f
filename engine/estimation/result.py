"""The Fit that every method returns."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from engine.arrays import BoolArray, FloatArray
from engine.display import Displayable, Part, Table
from engine.errors import InputError
from engine.estimation.applying import applied_notes, applied_problem
from engine.estimation.cautions import cautions
from engine.estimation.collinearity import ROUNDING
from engine.estimation.equation import equation_text
from engine.estimation.groups import joint_tests, ungrouped
from engine.estimation.problem import Estimate, Problem
from engine.intervals import Z_95, interval_digits
from engine.lazy import lazy
from engine.likelihood.filtering import Filtered, run_filter
from engine.model import Model
from engine.preparation.transforms import transform_name, untransformed
from engine.theory.process import Process, model_process
from engine.timeline import Window

_COLUMNS = ("estimate", "std_error", "lower", "upper", "p_value")


class Fit(Displayable):
    """A fitted model. `fit` makes it, and each result is worked out when it is first read.

    Attributes:
        coefficients: One row a coefficient: `estimate`, `std_error`, the 95% confidence interval and `p_value`.
        covariance: Of the coefficients, or None where there are no standard errors.
        sigma2, loglik, aic, aicc, bic, n_used: The noise variance, the exact log-likelihood, the information
            criteria, and the number of observations in the likelihood.
        residuals, standardised_residuals, fitted: One-step errors and predictions, on the caller's rows.
        notes: Whatever to know before trusting the numbers.
        model, method, y, regressors: What was fitted.
        is_applied: Whether `apply` made it, so that the estimates come from other data.
        options: The `depth` and `refine` that were given, where they are not the defaults.
        problem, window, estimate, process, filtered, innovations, regression_errors: For the engine's own use.

    Example:
        >>> import boxjenkins as bj
        >>> fit = bj.fit(bj.example("lake_huron"), bj.Model((2, 0, 0)))
        >>> round(fit.aic, 2), fit.n_used
        (215.27, 98)
    """

    def __init__(
        self, method: str, problem: Problem, estimate: Estimate, options: dict[str, Any] | None = None
    ) -> None:
        self.method = method
        self.options = options or {}
        self.problem = problem.at(estimate.deltas)
        self.estimate = estimate

    @property
    def model(self) -> Model:
        return self.problem.model

    @property
    def window(self) -> Window:
        return self.problem.window

    @property
    def is_applied(self) -> bool:
        return self.problem.original is not None

    def apply(self, y: Any, regressors: Any = None) -> "Fit":
        """Run these estimates over other data, without estimating again, as R's `Arima(model=)` does.

        Args:
            y: Another stretch of the series, or a longer one. Events, trends, seasons and calendar terms stay on
                their dates wherever it starts.
            regressors: Their values for `y`, where the model has any.

        Returns:
            A `Fit` with the same coefficients, standard errors and noise variance, to diagnose and forecast.

        Example:
            >>> import boxjenkins as bj
            >>> y = bj.example("air_passengers")
            >>> later = bj.fit(y[:"1959"], bj.Model((0, 1, 1), (0, 1, 1), 12, "log")).apply(y)
            >>> round(float(bj.forecast(later, 1).loc["1961-01-01", "forecast"]))
            450
        """
        problem = applied_problem(self.problem.estimated, y, regressors)
        applied = Fit(self.method, problem, replace(self.estimate, loglik=None), self.options)
        residuals = applied.filtered.residuals
        if not problem.is_exact:
            return applied
        if np.nanmax(np.abs(residuals)) > ROUNDING * np.nanmax(np.abs(problem.prepared.scaled)) * len(residuals):
            raise InputError("The fitted series had no noise, and these data leave its pattern. Fit the model again.")
        return Fit(self.method, problem, self.estimate, self.options)

    @lazy
    def y(self) -> pd.Series:
        return self.window.on_given_rows(self.window.y)

    @lazy
    def regressors(self) -> pd.DataFrame | None:
        return None if self.window.regressors is None else self.window.on_given_rows(self.window.regressors)

    @lazy
    def coefficients(self) -> pd.DataFrame:
        """Each estimated coefficient with its standard error, 95% confidence interval and p-value."""
        table = np.full((len(_COLUMNS), len(self._names)), np.nan)
        values = self.estimate.arma, self.estimate.regression, self.estimate.deltas
        estimate = table[0] = np.concatenate(values)[self._estimated]
        if not isinstance(self._covariance, str):
            error = table[1] = np.sqrt(self._covariance.diagonal()[self._estimated])
            table[2], table[3] = estimate - Z_95 * error, estimate + Z_95 * error
            table[4] = 2 * ndtr(-np.abs(estimate / error))
        return pd.DataFrame(table.T, _labels(self._names).view(), _labels(_COLUMNS).view(), copy=False)

    @lazy
    def covariance(self) -> pd.DataFrame | None:
        """The covariance of the coefficients, or None where there is none; `notes` then says why."""
        if isinstance(self._covariance, str):
            return None
        return pd.DataFrame(self._covariance[self._estimated][:, self._estimated], self._names, self._names)

    @property
    def sigma2(self) -> float:
        """The noise variance, on the modelling scale."""
        return float(self.estimate.sigma2)

    @property
    def n_used(self) -> int:
        """The number of observations in the likelihood: those observed, less those that differencing uses up."""
        return self.problem.used

    @lazy
    def loglik(self) -> float:
        """The exact Gaussian log-likelihood of the differences. NaN where the estimates are not causal."""
        return self.filtered.loglik if self.estimate.loglik is None else self.estimate.loglik

    @property
    def aic(self) -> float:
        return -2 * self.loglik + 2 * self._parameters

    @property
    def aicc(self) -> float:
        """Infinite where there are too few observations for the correction."""
        k = self._parameters
        return self.aic + 2 * k * (k + 1) / (self.n_used - k - 1) if self.n_used > k + 1 else np.inf

    @property
    def bic(self) -> float:
        return float(-2 * self.loglik + np.log(self.n_used) * self._parameters)

    @lazy
    def innovations(self) -> pd.Series:
        """One-step errors on the modelling scale, each scaled to have variance `sigma2`, as in R: one a step."""
        residuals = self.filtered.residuals
        return pd.Series(residuals * 0 if self.problem.is_exact else residuals, self.problem.y.index, name="residual")

    @property
    def standardised_innovations(self) -> pd.Series:
        return self.innovations / (np.sqrt(self.sigma2) or 1)

    @lazy
    def residuals(self) -> pd.Series:
        """The innovations on the caller's own rows."""
        return self.window.on_given_rows(self.innovations)

    @property
    def standardised_residuals(self) -> pd.Series:
        return self.residuals / (np.sqrt(self.sigma2) or 1)

    @lazy
    def fitted(self) -> pd.Series:
        """One-step predictions in the data's units."""
        scaled = (
            self.filtered.predictions + self._regression + self.problem.prepared.removed(np.arange(len(self.window)))
        )
        values = untransformed(scaled, self.model.transform)
        return self.window.on_given_rows(pd.Series(values, self.problem.y.index, name="fitted"))

    @lazy
    def notes(self) -> tuple[str, ...]:
        """Whatever the reader should know before trusting the numbers, in sentences."""
        absent = (self._covariance,) if isinstance(self._covariance, str) else ()
        applied = applied_notes(self.problem) if self.is_applied else ()
        warnings = cautions(self.process, self.problem.estimated)
        return (*applied, *self.problem.notes, *warnings, *self.estimate.notes, *absent)

    @lazy
    def process(self) -> Process:
        return model_process(self.model, self.estimate.arma.tolist(), self.sigma2)

    @lazy
    def filtered(self) -> Filtered:
        return run_filter(self.regression_errors, self.process)

    @property
    def regression_errors(self) -> FloatArray:
        """The prepared series less the regression: what the differences and the AR and MA terms describe."""
        return self.problem.prepared.values - self._regression

    @property
    def _regression(self) -> FloatArray:
        return np.einsum("i,ij->j", self.estimate.regression, self.problem.design)  # not BLAS, which starts threads

    @lazy
    def _covariance(self) -> FloatArray | str:
        return self.estimate.covariance()

    @lazy
    def _names(self) -> tuple[str, ...]:
        arma = (name for name in self.model.arma_names if name not in self.model.zeros)
        return (*arma, *self.problem.terms, *self.problem.delta_names)

    @property
    def _estimated(self) -> slice | BoolArray:
        if not self.model.zeros:
            return slice(None)
        return np.concatenate([self.problem.sample.objective.free, np.ones(self.problem.regression_count, bool)])

    @property
    def _parameters(self) -> int:
        """The coefficients and the variance, as R counts them."""
        return self.model.arma_count + self.problem.regression_count + 1

    def _parts(self) -> list[Part]:
        scale = f" on the {transform_name(self.model.transform)}" if self.model.transform is not None else ""
        single, groups = ungrouped(self), joint_tests(self)
        tables: list[Part] = [Table(printed_coefficients(single))] if len(single) else []
        if len(groups):
            tables += ["Joint tests of groups, whose own numbers are in .coefficients:", Table(groups)]
        method = ", ".join([self.method, *(f"{name}={value}" for name, value in self.options.items())])
        applied = f", applied to {self.n_used:,}" if self.is_applied else ""
        criteria = f"log-likelihood {self.loglik:.2f}, AIC {self.aic:.2f}, AICc {self.aicc:.2f}, BIC {self.bic:.2f}"
        return [
            f"{self.model}{scale}, by {method}, from {self.problem.estimated.used:,} observations{applied}",
            equation_text(self.problem, self.estimate, self.process),
            *(tables or ["No coefficients."]),
            f"sigma2 {self.sigma2:.4g}, {criteria}",
            *self.notes,
        ]


def printed_coefficients(coefficients: pd.DataFrame) -> pd.DataFrame:
    """As text, with four digits, or as many more as a narrow confidence interval needs."""
    rows = []
    for estimate, error, lower, upper, p_value in coefficients.to_numpy():
        digits = interval_digits(lower, upper)
        cells = (estimate, digits), (error, 4), (lower, digits), (upper, digits), (p_value, 4)
        rows.append(["NaN" if np.isnan(value) else f"{value:.{count}g}" for value, count in cells])
    return pd.DataFrame(rows, coefficients.index, coefficients.columns)


@lru_cache(maxsize=256)
def _labels(names: tuple[str, ...]) -> pd.Index:
    """Cached, because building an index of text takes as long as a small fit."""
    return pd.Index(names, dtype="str")
