"""What a Monte Carlo experiment shows: each one's sampling distribution, bias, precision and coverage."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.intervals import Z_95
from engine.learning.experiment import Batch, Estimator, Experiment, Replications
from engine.learning.true_model import coefficients_of
from engine.theory.asymptotics import asymptotic_covariance

BINS, CURVE_POINTS = 48, 161


class Distributions(NamedTuple):
    """Densities of one coefficient's estimates, a column an estimator. `histograms` has a row for each bin's left edge.

    `normal` is the large-sample density of an efficient estimate, and is NaN where that theory does not hold.
    """

    true: float
    histograms: pd.DataFrame
    normal: pd.DataFrame
    means: pd.Series


@dataclass(frozen=True, eq=False)
class ExperimentResult:
    """`summary` is indexed by `n`, `coefficient` and `estimator`.

    `bias` (with its simulation error `bias_error`), `std_dev` and `rmse` use every fit that gave an estimate.
    `coverage` is the share of the 95% intervals given that hold the true value. `efficiency` is the lowest mean squared
    error of any estimator over this one's. `unstable` and `failed` are shares of all replications.
    """

    experiment: Experiment
    trials: Batch
    summary: pd.DataFrame

    @property
    def coefficients(self) -> list[str]:
        return list(self.summary.index.unique("coefficient"))

    def scores(self, n: int, coefficient: str) -> pd.DataFrame:
        """The summary's rows for one length and coefficient, by estimator."""
        return self.summary.xs((n, coefficient), level=("n", "coefficient"))

    def distributions(self, n: int, coefficient: str) -> Distributions:
        rows, samples = self.scores(n, coefficient), {}
        for estimator in self.experiment.estimators:
            if coefficient in (names := estimator.model.arma_names):
                values = self.trials[n, estimator].estimates[:, names.index(coefficient)]
                samples[estimator.label] = values[~np.isnan(values)]
        true, spreads = float(rows["true"].iloc[0]), rows["asymptotic"].to_numpy()
        # A few wild estimates must not squeeze the rest into one bin.
        ends = [np.quantile(values, [0.004, 0.996]) for values in samples.values() if len(values)]
        reach = np.clip(3.2 * np.fmax.reduce(spreads, initial=0), 1e-3, 1)
        low, high = np.min([*ends, [true - reach] * 2]), np.max([*ends, [true + reach] * 2])
        edges = np.linspace(low, high + (high - low) / BINS, BINS + 1)
        histograms = {
            label: np.append(np.histogram(values, edges)[0], 0) / max(len(values), 1) / (edges[1] - edges[0])
            for label, values in samples.items()
        }
        x = np.linspace(edges[0], edges[-1], CURVE_POINTS)
        normal = np.exp(-(((x[:, None] - true) / spreads) ** 2) / 2) / (spreads * np.sqrt(2 * np.pi))
        return Distributions(
            true, pd.DataFrame(histograms, edges), pd.DataFrame(normal, x, rows.index), true + rows["bias"]
        )


def summarise(experiment: Experiment, batches: list[Batch]) -> ExperimentResult:
    trials = {
        key: Replications(*map(np.concatenate, zip(*(one[key] for one in batches), strict=True))) for key in batches[0]
    }
    parts = [_scores(n, one, trials[n, one]) for n in experiment.lengths for one in experiment.estimators]
    summary = pd.concat(parts).set_index(["n", "coefficient", "estimator"])
    best = summary["rmse"].groupby(level=["n", "coefficient"]).transform("min")
    return ExperimentResult(experiment, trials, summary.assign(efficiency=(best / summary["rmse"]) ** 2))


def _scores(n: int, estimator: Estimator, trials: Replications) -> pd.DataFrame:
    true = pd.Series(coefficients_of(estimator.truth))
    deviations = pd.DataFrame(trials.estimates, columns=true.index) - true
    errors = pd.DataFrame(trials.errors, columns=true.index)
    scores = {
        "n": n,
        "coefficient": true.index,
        "estimator": estimator.label,
        "true": true,
        "bias": deviations.mean(),
        "bias_error": deviations.sem(),
        "std_dev": deviations.std(),
        "asymptotic": _asymptotic_errors(estimator, n),
        "rmse": (deviations**2).mean() ** 0.5,
        "coverage": (deviations.abs() <= Z_95 * errors).sum() / errors.count(),
        "unstable": trials.unstable.mean(),
        "failed": deviations.isna().mean(),
    }
    return pd.DataFrame(scores)


def _asymptotic_errors(estimator: Estimator, n: int) -> FloatArray:
    try:
        return np.sqrt(asymptotic_covariance(estimator.truth, n).diagonal())
    except InputError:  # an MA root on the unit circle, or factors that cancel
        return np.full(estimator.model.arma_count, np.nan)
