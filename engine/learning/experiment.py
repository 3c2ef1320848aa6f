"""A Monte Carlo experiment on estimators: each fits the same seeded replications of a known process."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from engine import limits
from engine.arrays import FloatArray
from engine.errors import InputError, whole_number
from engine.estimation.fitting import fit_problem
from engine.estimation.methods import METHODS, Family
from engine.estimation.problem import Problem, build_problem
from engine.learning.true_model import FACTORS, model_of
from engine.likelihood.polynomials import to_partials
from engine.model import Model
from engine.theory.process import Process
from engine.theory.roots import find_roots
from engine.theory.simulation import simulate

Extra = Literal["none", "ar", "ma"]

MIN_REPLICATIONS = 50
BATCHES = 10
# A search for an MA root on the unit circle stops just short of it.
UNIT_ROOT_THRESHOLD = 0.999


class Estimator(NamedTuple):
    """A method and the model that it fits. `truth` is the process with a zero for any needless term."""

    label: str
    method: str
    model: Model
    truth: Process


@dataclass(frozen=True)
class Experiment:
    """Build one with `design_experiment`. `notes` says how it differs from what was asked."""

    process: Process
    estimators: tuple[Estimator, ...]
    lengths: tuple[int, ...]
    replications: int
    seed: int
    notes: tuple[str, ...]

    @property
    def batches(self) -> list[range]:
        """The replications in a few runs, between which a caller can show progress or stop."""
        edges = [self.replications * k // BATCHES for k in range(BATCHES + 1)]
        return [range(*pair) for pair in pairwise(edges)]


class Replications(NamedTuple):
    """One estimator's fits at one length, a row a replication. A failed fit is NaN, as is a missing standard error."""

    estimates: FloatArray
    errors: FloatArray
    unstable: FloatArray


Batch = dict[tuple[int, Estimator], Replications]


def design_experiment(
    process: Process,
    methods: tuple[str, ...],
    lengths: tuple[int, ...],
    replications: int,
    seed: int,
    *,
    extra: Extra = "none",
    mean: bool = False,
) -> Experiment:
    """Each method that suits the process fits its true orders, and with `extra` one AR or MA term more as well.

    The true mean is zero, and is estimated only if `mean` is set. Replications are cut to keep within the limit.
    """
    _check(process, methods)
    replications = whole_number(replications, "The replications", MIN_REPLICATIONS, limits.MAX_REPLICATIONS)
    truths = [process] if extra == "none" else [process, _with_extra_term(process, extra)]
    path, estimators, notes = simulate(process, min(lengths), seed), [], []
    for truth in truths:
        problem = build_problem(path, model_of(truth, mean))
        orders = f", {_orders(problem.model)}" if len(truths) > 1 else ""
        for name in methods:
            if METHODS[name].why_not(problem):
                notes.append(f"{METHODS[name].label} cannot fit {_orders(problem.model)}, so it is left out.")
            else:
                estimators.append(Estimator(METHODS[name].label + orders, name, problem.model, truth))
    if not estimators:
        raise InputError(f"No method chosen can fit {_orders(model_of(process))}. Add maximum likelihood.")
    affordable = int(limits.MAX_LAB_EFFORT / sum(_relative_cost(one, n) for one in estimators for n in lengths))
    if affordable < MIN_REPLICATIONS:
        raise InputError("This experiment would take too long. Choose fewer methods, fewer terms or a shorter series.")
    if affordable < replications:
        replications = affordable // MIN_REPLICATIONS * MIN_REPLICATIONS
        notes.append(
            f"The experiment is cut to {replications:,} replications. For more, choose fewer methods or values."
        )
    return Experiment(process, tuple(estimators), lengths, replications, seed, tuple(notes))


def run_batch(experiment: Experiment, replications: range) -> Batch:
    """Each replication has its own random stream, so the results do not depend on how the batches are cut."""
    batch: Batch = {}
    for n in experiment.lengths:
        streams = (np.random.default_rng([experiment.seed, n, k]) for k in replications)
        paths = [simulate(experiment.process, n, stream) for stream in streams]
        for model in dict.fromkeys(estimator.model for estimator in experiment.estimators):
            problems = [build_problem(path, model) for path in paths]
            for estimator in experiment.estimators:
                if estimator.model == model:
                    batch[n, estimator] = _fit_replications(estimator, problems)
    return batch


def _fit_replications(estimator: Estimator, problems: list[Problem]) -> Replications:
    count = estimator.model.arma_count
    blank = np.full((len(problems), count), np.nan)
    trials = Replications(blank, blank.copy(), np.zeros(len(problems)))
    for row, problem in enumerate(problems):
        try:
            fit = fit_problem(problem, estimator.method)
        except InputError:
            continue
        trials.estimates[row], trials.unstable[row] = fit.estimate.arma, not _is_stable(fit.process)
        if not isinstance(covariance := fit.estimate.covariance(), str):
            trials.errors[row] = np.sqrt(covariance.diagonal()[:count])
    return trials


def _is_stable(process: Process) -> bool:
    for factor in FACTORS:
        values = np.array(getattr(process, factor), np.float64)
        if factor.endswith("ma"):
            values /= -(UNIT_ROOT_THRESHOLD ** np.arange(1, len(values) + 1))
        if not to_partials(values):
            return False
    return True


def _check(process: Process, methods: tuple[str, ...]) -> None:
    roots = find_roots(process)
    if not model_of(process).arma_count:
        raise InputError("White noise has no coefficient to estimate. Add an AR or MA term.")
    if not roots.causal:
        raise InputError(
            "An AR root lies on or inside the unit circle, and the estimators assume a causal model. "
            "Make the AR coefficients smaller."
        )
    if max(roots.ma.largest, roots.sma.largest) > 1 + 1e-6:
        raise InputError(
            "An MA root lies inside the unit circle. Every estimator would find the invertible model with the same "
            "ACF instead of this one. Make the MA coefficients smaller."
        )
    if not methods or not set(methods) <= set(METHODS):
        raise InputError("Choose at least one method to compare, such as maximum likelihood.")


def _with_extra_term(process: Process, extra: Extra) -> Process:
    return replace(process, ar=(*process.ar, 0.0)) if extra == "ar" else replace(process, ma=(*process.ma, 0.0))


def _orders(model: Model) -> str:
    p, _, q = model.order
    if any(model.seasonal):
        return str(replace(model, constant=False))
    return f"ARMA({p},{q})" if p and q else f"AR({p})" if p else f"MA({q})"


def _relative_cost(estimator: Estimator, n: int) -> float:
    """The work of one fit, in units of a small one. A search grows with the terms, the length and the longest lag."""
    model, base = estimator.model, 1 + n / 2000
    if METHODS[estimator.method].family is not Family.ITERATIVE:
        return base * (1 + model.arma_count / 4)
    restarts = 3 if min(model.order[0], model.order[2]) > 1 else 1
    return base / 2 + restarts * model.arma_count**2.5 * (0.07 + n / 1e4) * max(1, model.longest_lag / 8)
