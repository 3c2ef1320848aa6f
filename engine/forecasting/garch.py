"""GARCH(1,1) on a fit's residuals (Bollerslev, 1986): h(t) = ω + α e(t - 1)² + β h(t - 1)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.compiled import kernel
from engine.display import Displayable, Part, Table
from engine.errors import InputError
from engine.estimation.result import Fit
from engine.intervals import Z_95

MIN_RESIDUALS = 100
MAX_PERSISTENCE = 0.9999
# A gain in log-likelihood below this is chance: half the 90% point of chi-squared with two degrees of freedom.
MIN_GAIN = 2.3
# Each: α + β, and α's share of it.
_STARTS = ((0.5, 0.6), (0.9, 0.12), (0.99, 0.04))
_NAMES = ("omega", "alpha1", "beta1")
SECOND_STEP = (
    "The volatility is fitted in a second step, to the residuals. The model's own estimates and standard errors still "
    "assume a constant variance."
)


@dataclass(frozen=True, eq=False)
class Volatility(Displayable):
    """`std_dev` is each shock's standard deviation given the earlier ones, on the modelling scale.

    `next_variance` is that of the first shock ahead. `loglik` is the residuals' Gaussian log-likelihood.
    """

    coefficients: pd.DataFrame
    std_dev: pd.Series
    residuals: pd.Series
    next_variance: float
    loglik: float
    notes: tuple[str, ...]

    @property
    def persistence(self) -> float:
        """α + β: the share of a stormy spell's extra variance that is left one step later."""
        return float(self.coefficients["estimate"].iloc[1:].sum())

    @property
    def settles(self) -> bool:
        """Whether the variance has a level to return to."""
        return self.persistence < MAX_PERSISTENCE - 1e-9

    @property
    def long_run_variance(self) -> float:
        return float(self.coefficients["estimate"].iloc[0]) / (1 - self.persistence)

    @property
    def summary(self) -> str:
        if not self.persistence:
            return "The residuals show no stormy and calm spells, so their variance is taken as constant."
        if not self.settles:
            return (
                "The variance does not settle: α + β reaches 1, so it has no level to return to, and only the first "
                "steps' prediction intervals can be trusted. If it grows with the series, try the log. If it changed "
                "for good, use only the recent dates."
            )
        ratio, half_life = np.sqrt(self.next_variance / self.long_run_variance), np.log(0.5) / np.log(self.persistence)
        fading = "within a step or two" if half_life < 2 else f"in about {half_life:,.0f} steps"
        return (
            f"The next shock's standard deviation is {ratio:.2f} times its long-run value. "
            f"A stormy or calm spell is half over {fading}."
        )

    def variances(self, horizon: int) -> FloatArray:
        """The expected variance of each shock ahead."""
        settled = self.long_run_variance
        return settled + (self.next_variance - settled) * self.persistence ** np.arange(horizon)

    def shocks(self, standard: FloatArray) -> FloatArray:
        """Future shocks from draws of variance 1, one future a row. Each large one makes the next more variable."""
        omega, alpha, beta = self.coefficients["estimate"]
        shocks, variance = np.empty_like(standard), np.full(len(standard), self.next_variance)
        for step in range(standard.shape[1]):
            shocks[:, step] = standard[:, step] * np.sqrt(variance)
            variance = omega + alpha * shocks[:, step] ** 2 + beta * variance
        return shocks

    def _parts(self) -> Iterator[Part]:
        yield f"GARCH(1,1) of {self.residuals.count():,} residuals, log-likelihood {self.loglik:.2f}"
        yield Table(self.coefficients)
        yield from dict.fromkeys([self.summary, *self.notes])


def volatility(fit: Fit) -> Volatility:
    """Fit a GARCH(1,1) to the residuals, for a series with stormy and calm spells.

    Args:
        fit: What `fit` returned. It needs at least 100 residuals.

    Returns:
        The volatility. `coefficients` has the rows `omega`, `alpha1` and `beta1`. Its `std_error` assumes normal
        shocks; `robust_std_error` does not, and gives `lower` and `upper`. `std_dev` is the standard deviation by date.

    Example:
        >>> import boxjenkins as bj
        >>> dax = bj.fit(bj.example("stock_indices"), bj.Model((0, 1, 0), transform="log", constant=True))
        >>> bj.volatility(dax).coefficients.loc[["alpha1", "beta1"], "estimate"].round(2).tolist()
        [0.07, 0.89]
    """
    if not isinstance(fit, Fit):
        raise InputError(f"volatility needs the result of engine.fit, not a {type(fit).__name__}. Fit a model first.")
    residuals = fit.innovations
    if (n := int(residuals.count())) < MIN_RESIDUALS or not fit.sigma2:
        cause = f"needs at least {MIN_RESIDUALS} residuals, and this fit has {n}" if fit.sigma2 else "needs some noise"
        raise InputError(f"Telling stormy spells from calm ones {cause}. Keep a constant variance, or add data.")
    unit = float((residuals**2).mean())
    squares = residuals.to_numpy() ** 2 / unit
    estimates = _maximum_likelihood(squares)
    deviance, _, _, variances = _recursion(estimates, squares)
    errors, units = _standard_errors(estimates, squares), np.array([unit, 1, 1])
    table = {"estimate": estimates * units, "std_error": errors[0] * units, "robust_std_error": errors[1] * units}
    table["lower"] = np.maximum(table["estimate"] - Z_95 * table["robust_std_error"], 0)
    table["upper"] = table["estimate"] + Z_95 * table["robust_std_error"]
    std_dev = pd.Series(np.sqrt(unit * variances[:-1]), residuals.index, name="std_dev").where(residuals.notna())
    notes = [SECOND_STEP]
    if np.isnan(errors).any():
        notes.append("An estimate lies on the boundary of its range, where it has no standard error.")
    loglik = float(-(deviance + n * np.log(2 * np.pi * unit)) / 2)
    found = Volatility(pd.DataFrame(table, _NAMES), std_dev, residuals, unit * variances[-1], loglik, tuple(notes))
    return found if found.settles else replace(found, notes=(found.summary, *notes))


def _maximum_likelihood(squares: FloatArray) -> FloatArray:
    """ω, α and β for squares of mean 1. The search is over log ω, α + β and α's share, whose ranges form a box."""
    from scipy.optimize import minimize  # slow to load

    n = np.count_nonzero(~np.isnan(squares))

    def coefficients(point: FloatArray) -> FloatArray:
        return np.array([np.exp(point[0]), point[1] * point[2], point[1] * (1 - point[2])])

    def objective(point: FloatArray) -> tuple[float, FloatArray]:
        deviance, slope, _, _ = _recursion(coefficients(point), squares)
        _, persistence, share = point
        chain = [[np.exp(point[0]), 0, 0], [0, share, 1 - share], [0, persistence, -persistence]]
        return deviance / n, np.array(chain) @ slope / n

    bounds, options = [(-25, 2), (0, MAX_PERSISTENCE), (0, 1)], {"ftol": 1e-13, "gtol": 1e-8}
    starts = [[np.log(1 - persistence), persistence, share] for persistence, share in _STARTS]
    found = [
        minimize(objective, start, method="L-BFGS-B", jac=True, bounds=bounds, options=options) for start in starts
    ]
    best = min(found, key=lambda result: result.fun)
    # Without clustering, β is not identified and may take any value.
    if n * (1 - best.fun) / 2 < MIN_GAIN:
        return np.array([1.0, 0.0, 0.0])
    return coefficients(best.x)


def _standard_errors(estimates: FloatArray, squares: FloatArray) -> FloatArray:
    """From the observed information, and by Bollerslev and Wooldridge's sandwich. NaN for an estimate of zero."""
    errors, free = np.full((2, 3), np.nan), np.flatnonzero(estimates > 1e-8)
    steps = 1e-5 * np.diag(estimates)[free]
    slopes = [_recursion(estimates + step, squares)[1] - _recursion(estimates - step, squares)[1] for step in steps]
    information = (np.array(slopes) / (4 * steps.sum(axis=1, keepdims=True)))[:, free]
    if np.linalg.eigvalsh(information + information.T)[0] > 0:
        covariance, scores = np.linalg.inv(information), _recursion(estimates, squares)[2][np.ix_(free, free)] / 4
        errors[:, free] = np.sqrt([covariance.diagonal(), (covariance @ scores @ covariance).diagonal()])
    return errors


@kernel
def _recursion(coefficients: FloatArray, squares: FloatArray) -> tuple[float, FloatArray, FloatArray, FloatArray]:
    """Σ log h + e²/h, its gradient, the sum of its terms' outer gradients, and each h to one step past the end.

    The square and the variance before the start are 1, their mean. At a gap, h stands in for the square.
    """
    omega, alpha, beta = coefficients[0], coefficients[1], coefficients[2]
    variances, gradient, outer = np.empty(len(squares) + 1), np.zeros(3), np.zeros((3, 3))
    variance, slope, deviance, started = omega + alpha + beta, np.ones(3), 0.0, False
    for t in range(len(squares)):
        variances[t], square, carried = variance, squares[t], beta
        if np.isnan(square):
            if not started:
                continue
            square, carried = variance, alpha + beta
        else:
            started = True
            deviance += np.log(variance) + square / variance
            weight = (1 - square / variance) / variance
            for i in range(3):
                gradient[i] += weight * slope[i]
                for j in range(3):
                    outer[i, j] += weight * weight * slope[i] * slope[j]
        slope[0], slope[1], slope[2] = (
            1 + carried * slope[0],
            square + carried * slope[1],
            variance + carried * slope[2],
        )
        variance = omega + alpha * square + beta * variance
    variances[-1] = variance
    return deviance, gradient, outer, variances
