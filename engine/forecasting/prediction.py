"""The distribution of a fitted model's future, on the modelling scale."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine import limits
from engine.arrays import FloatArray
from engine.errors import InputError, whole_number
from engine.estimation.problem import Problem
from engine.estimation.result import Fit
from engine.forecasting.garch import Volatility
from engine.forecasting.inputs import FutureInputs, input_values, response_to, shock_factor
from engine.intervals import critical_value
from engine.likelihood.filtering import run_filter, whiten
from engine.terms.term import Steps
from engine.theory.process import Process
from engine.theory.weights import lag_filter
from engine.wording import counted

_NUDGE = 1e-6
_GROUPS = ("ar", "ma", "sar", "sma")


@dataclass(frozen=True, eq=False)
class Prediction:
    """The future is `mean`, plus future shocks weighted by `psi`, plus `loadings` times errors of covariance `errors`.

    Those errors are what is unknown today. The first are in the filter's final state, and make the forecast exact in
    finite samples: they are not zero after a short series, a recent gap or an MA root near the unit circle. Any others
    are in the estimates. `freedom` is the degrees of freedom of `sigma2`, infinite where it is taken as known.

    Where inputs are forecast, each of `input_psi` weights a further stream of independent shocks, of variance 1.
    """

    mean: FloatArray
    psi: FloatArray
    loadings: FloatArray
    errors: FloatArray
    sigma2: float
    freedom: float = np.inf
    garch: Volatility | None = None  # where the shocks' variance changes, in place of `sigma2`
    input_psi: tuple[FloatArray, ...] = ()

    @property
    def std_error(self) -> FloatArray:
        known_today = np.sum((self.loadings @ self.errors) * self.loadings, axis=1)
        shocks = self.sigma2 * np.cumsum(self.psi**2)
        if self.garch is not None:
            shocks = np.convolve(self.psi**2, self.garch.variances(len(self.psi)))[: len(self.psi)]
        shocks = shocks + sum(np.cumsum(psi**2) for psi in self.input_psi)
        return np.sqrt(shocks + np.maximum(known_today, 0))

    def multiple(self, level: float) -> float:
        """How many standard errors the interval's bounds at this percentage lie from the mean."""
        return critical_value(level, self.freedom)

    def accumulated(self) -> "Prediction":
        """The distribution of the running total."""
        mean, psi, input_psi = self.mean.cumsum(), self.psi.cumsum(), tuple(psi.cumsum() for psi in self.input_psi)
        return replace(self, mean=mean, psi=psi, loadings=self.loadings.cumsum(axis=0), input_psi=input_psi)

    def with_errors(self, loadings: FloatArray, covariance: FloatArray) -> "Prediction":
        """The same, with further errors that are independent of the rest."""
        size = len(self.errors)
        errors = np.zeros((size + len(covariance), size + len(covariance)))
        errors[:size, :size], errors[size:, size:] = self.errors, covariance
        return replace(self, loadings=np.hstack([self.loadings, loadings]), errors=errors)


def predict(fit: Fit, horizon: int, regressors: Any = None) -> Prediction:
    """The estimates are treated as the true values."""
    steps = _steps_ahead(fit, horizon, regressors)
    return _with_input_errors(_plug_in(fit, fit.problem.design_at(steps)), fit, regressors, predict)


def predict_with_estimation_error(fit: Fit, horizon: int, regressors: Any = None) -> Prediction:
    """Allow for error in the variance, the regression terms and the AR and MA coefficients.

    For white noise about a regression this is the textbook's exact t interval. The AR and MA part is by the delta
    method, and is left out where the fit has no standard errors.
    """
    steps = _steps_ahead(fit, horizon, regressors)
    prediction = _with_estimation_error(fit, steps, fit.problem.design_at(steps), arma=True)
    return _with_input_errors(prediction, fit, regressors, predict_with_estimation_error)


def predict_each(fits: Iterable[Fit], horizon: int, regressors: Any) -> Iterator[Prediction]:
    """The same for given regressors, but with the AR and MA coefficients taken as true. Like terms are built once."""
    futures: dict[tuple[Any, ...], tuple[Steps, FloatArray]] = {}
    for fit in fits:
        problem = fit.problem
        if (key := (problem.window, problem.terms, problem.owners, *problem.deltas)) not in futures:
            steps = _steps_ahead(fit, horizon, regressors)
            futures[key] = steps, problem.design_at(steps)
        yield _with_estimation_error(fit, *futures[key], arma=False)


def _with_estimation_error(fit: Fit, steps: Steps, design: FloatArray, arma: bool) -> Prediction:
    horizon = steps.stop - steps.start
    prediction = _plug_in(fit, design)
    if fit.problem.is_exact:
        return prediction
    past, future = _linear_terms(fit, fit.problem, steps, design)
    estimated = fit.model.arma_count
    if len(past):
        loadings, covariance = _regression_errors(fit, past, future, prediction.loadings)
        prediction, estimated = prediction.with_errors(loadings, covariance), estimated + len(covariance)
    if arma and fit.model.arma_count and fit.covariance is not None:
        count = fit.model.arma_count
        prediction = prediction.with_errors(_arma_slopes(fit, horizon), fit.covariance.to_numpy()[:count, :count])
    freedom = max(fit.problem.estimated.used - estimated, 1)
    unbias = fit.problem.estimated.used / freedom
    return replace(prediction, errors=prediction.errors * unbias, sigma2=fit.sigma2 * unbias, freedom=freedom)


def innovation_loadings(fit: Fit) -> FloatArray:
    """What error in the regression's estimates adds to the standardised innovations, in independent rows."""
    past, _ = _linear_terms(fit, fit.problem)
    if not len(past):
        return past
    whitened, _ = _filtered_columns(past, fit.problem, fit.process)
    directions, strengths = _independent_directions(fit, whitened)
    return (directions / np.sqrt(strengths)).T @ whitened


def checked_horizon(horizon: Any) -> int:
    return whole_number(horizon, "The horizon", 1, limits.MAX_HORIZON)


def _steps_ahead(fit: Fit, horizon: int, regressors: Any) -> Steps:
    if not isinstance(fit, Fit):
        raise InputError("A forecast needs the result of engine.fit. Fit a model first.")
    return fit.problem.steps_ahead(checked_horizon(horizon), input_values(regressors))[0]


def _with_input_errors(
    prediction: Prediction, fit: Fit, regressors: Any, predictor: Callable[[Fit, int], Prediction]
) -> Prediction:
    """Each input's own forecast error, passed through its transfer function. It is independent of the noise."""
    fits = regressors.fits if isinstance(regressors, FutureInputs) else {}
    if not (names := [name for name in fits if name in fit.problem.inputs]):
        return prediction
    responses = []
    for name in names:
        if not fits[name].window.future_index(1).equals(fit.window.future_index(1)):
            raise InputError(f"{name!r} was forecast from another date than this fit's last. Forecast it again.")
        own = predictor(fits[name], len(prediction.mean))
        loadings = np.transpose([response_to(fit, name, column) for column in own.loadings.T])
        prediction = prediction.with_errors(loadings, own.errors)
        responses.append(np.sqrt(own.sigma2) * response_to(fit, name, own.psi))
    return replace(prediction, input_psi=tuple(shock_factor([fits[name] for name in names]).T @ responses))


def _plug_in(fit: Fit, design: FloatArray) -> Prediction:
    horizon, filtered = design.shape[1], fit.filtered
    loadings = state_loadings(fit.process, horizon, len(filtered.state))
    size = loadings.shape[1]
    ma = fit.process.ma_polynomial[:size]
    noise = np.concatenate([ma, np.zeros(size - len(ma))])
    errors = fit.sigma2 * (filtered.state_covariance[:size, :size] - np.outer(noise, noise))
    removed = fit.problem.prepared.removed(np.arange(len(fit.window), len(fit.window) + horizon))
    mean = loadings @ filtered.state[:size] + fit.estimate.regression @ design + removed
    return Prediction(mean, loadings @ noise, loadings, errors, fit.sigma2)


def state_loadings(process: Process, horizon: int, state_size: int) -> FloatArray:
    """The effect on each future step of each element of the final state that bears on the horizon."""
    polynomial = np.convolve(process.ar_polynomial, process.difference_polynomial)
    response = lag_filter(np.ones(1), polynomial, np.eye(1, horizon)[0])
    if not np.abs(response).max() < 1e50:
        raise InputError(
            f"This unstable model explodes within {counted(horizon, 'step')}. Shorten the horizon, or difference."
        )
    elapsed = np.arange(horizon)[:, None] - np.arange(min(horizon, state_size))
    return np.where(elapsed >= 0, response[elapsed], 0.0)


def _linear_terms(
    fit: Fit, problem: Problem, ahead: Steps | None = None, design: FloatArray | None = None
) -> tuple[FloatArray, FloatArray]:
    """The past and future values of every term that enters linearly, a removed trend and season included.

    For small errors a delta does so too, by the derivative of the effect. `design` is that of the steps `ahead`.
    """
    design = problem.design[:, :0] if design is None else design
    if len(problem.deltas):
        past = np.vstack([problem.design, problem.delta_slopes(fit.estimate.regression)])
        if ahead is None:
            return past, past[:, :0]
        return past, np.vstack([design, problem.delta_slopes(fit.estimate.regression, ahead)])
    model, n, known = problem.model, len(problem.window), problem.estimated.window
    if problem.prepared.pattern is None:
        return problem.design, design
    first = problem.offset + problem.window.start - known.start
    positions, seasons = first + np.arange(n + design.shape[1]), model.period if model.seasonal_means else 1
    if (seasons + model.trend) * n > limits.MAX_REGRESSOR_CELLS:
        raise InputError(
            f"The error in {seasons} seasonal means over {n:,} observations is too much to work out. "
            "Choose plug-in prediction intervals: with so much data they are nearly the same."
        )
    # Differencing leaves nothing of the lowest powers of time, and a seasonal difference nothing of the means.
    powers = [(2 * positions / len(known) - 1) ** k for k in range(model.differences, model.trend + 1)]
    levels = [positions % seasons == season for season in range(1, 1 if model.seasonal[1] else seasons)]
    pattern = np.array(powers + levels, np.float64).reshape(-1, len(positions))
    return np.vstack([problem.design, pattern[:, :n]]), np.vstack([design, pattern[:, n:]])


def _regression_errors(
    fit: Fit, past: FloatArray, future: FloatArray, loadings: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """An error in a coefficient matters by as much as the term's future differs from the model's forecast of it."""
    whitened, states = _filtered_columns(past, fit.problem, fit.process)
    surprises = future - states[:, : loadings.shape[1]] @ loadings.T
    directions, strengths = _independent_directions(fit, whitened)
    return surprises.T @ directions, np.diag(fit.sigma2 / strengths)


def _filtered_columns(columns: FloatArray, problem: Problem, process: Process) -> tuple[FloatArray, FloatArray]:
    """Each one's innovations, which are 0 where the series has none, and its final state."""
    return whiten(np.where(np.isnan(problem.prepared.values), np.nan, columns), process)


def _independent_directions(fit: Fit, whitened: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The combinations of the linear terms whose estimates err independently, and the information on each."""
    if original := fit.problem.original:
        whitened, _ = _filtered_columns(_linear_terms(fit, original)[0], original, fit.process)
    information = whitened @ whitened.T
    sizes = np.sqrt(information.diagonal())[:, None]
    # A removed trend repeats the model's own constant, so only the independent directions count.
    strengths, directions = np.linalg.eigh(information / sizes / sizes.T)
    kept = strengths > 1e-13
    return directions[:, kept] / sizes, strengths[kept]


def _arma_slopes(fit: Fit, horizon: int) -> FloatArray:
    """The derivative of the forecasts by each estimated AR and MA coefficient, one a column."""
    errors = fit.problem.prepared.values - np.einsum("i,ij->j", fit.estimate.regression, fit.problem.design)

    def ahead(process: Process) -> tuple[FloatArray, bool]:
        filtered = run_filter(errors, process)
        loadings = state_loadings(process, horizon, len(filtered.state))
        return loadings @ filtered.state[: loadings.shape[1]], filtered.exact

    (centre, exact), slopes = ahead(fit.process), []
    for group in _GROUPS:
        values = getattr(fit.process, group)
        for i in (i for i in range(len(values)) if f"{group}{i + 1}" not in fit.model.zeros):
            for nudge in (_NUDGE, -_NUDGE):  # the other way, where this one crosses the edge of stationarity
                changed: dict[str, Any] = {group: (*values[:i], values[i] + nudge, *values[i + 1 :])}
                moved, moved_exact = ahead(replace(fit.process, **changed))
                if moved_exact == exact:
                    break
            slopes.append((moved - centre) / nudge)
    return np.transpose(slopes)
