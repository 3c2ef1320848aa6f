"""The table of estimation methods: what each is for, and which models and data it suits."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from engine import limits
from engine.errors import InputError, whole_number
from engine.estimation.estimators import iterative
from engine.estimation.estimators.burg import burg
from engine.estimation.estimators.durbin import durbin
from engine.estimation.estimators.hannan_rissanen import hannan_rissanen
from engine.estimation.estimators.innovations import innovations
from engine.estimation.estimators.least_squares import least_squares
from engine.estimation.estimators.modified_covariance import modified_covariance
from engine.estimation.estimators.moments import moments
from engine.estimation.estimators.preliminary import Solver, estimate_with
from engine.estimation.estimators.yule_walker import yule_walker
from engine.estimation.problem import Estimate, Problem
from engine.identification.samples import trimmed


class Family(StrEnum):
    AUTOREGRESSIVE = "Autoregressive"
    PRELIMINARY = "Preliminary ARMA"
    ITERATIVE = "Iterative"


@dataclass(frozen=True)
class Method:
    """`use` says when to choose it. `solve` is a non-iterative method's core, which also gives starting values.

    `options` names the keywords of `fit` that it takes, of "depth" and "refine".
    """

    label: str
    family: Family
    use: str
    estimate: Callable[..., Estimate]
    solve: Solver | None = None
    takes_gaps: bool = False
    takes_zeros: bool = True
    options: tuple[str, ...] = ()
    takes_denominators: bool = False

    def why_not(self, problem: Problem) -> str | None:
        """Why the method does not suit this model and data, or None where it does."""
        model = problem.model
        if len(problem.deltas) and not self.takes_denominators:
            return (
                f"{self.label} cannot estimate {problem.delta_names[0]!r}, the rate at which an effect builds up or "
                "dies away. Choose maximum likelihood."
            )
        if self.family is not Family.ITERATIVE:
            if model.seasonal[0] or model.seasonal[2]:
                return (
                    f"{self.label} cannot estimate seasonal AR or MA terms, which multiply the others. "
                    "Choose maximum likelihood, which can start from it."
                )
            if self.family is Family.AUTOREGRESSIVE and model.order[2]:
                return f"{self.label} estimates only AR terms. Drop the MA terms, or choose maximum likelihood."
            if self.family is Family.PRELIMINARY and not model.order[2]:
                return f"{self.label} is for models with MA terms. For AR terms alone, choose Burg or Yule-Walker."
        if model.zeros and not self.takes_zeros:
            return (
                f"{self.label} finds all the coefficients together, and cannot hold {model.zeros[0]} at zero. "
                "Free it, or choose maximum likelihood."
            )
        if problem.has_gaps and not self.takes_gaps and np.isnan(trimmed(problem.prepared.values)).any():
            return f"{self.label} needs an unbroken series, and this one has gaps. Choose maximum likelihood."
        return None


def _direct(
    label: str,
    family: Family,
    solve: Solver,
    use: str,
    *,
    gaps: bool = False,
    zeros: bool = True,
    options: tuple[str, ...] = (),
) -> Method:
    return Method(label, family, use, partial(estimate_with, solve), solve, gaps, zeros, options)


METHODS = {
    "yule-walker": _direct(
        "Yule-Walker",
        Family.AUTOREGRESSIVE,
        yule_walker,
        "The classic, for long series. It understates roots near the unit circle.",
    ),
    "least-squares": _direct(
        "Least squares",
        Family.AUTOREGRESSIVE,
        least_squares,
        "A plain regression on past values. Less biased than Yule-Walker, but it can give an unstable model.",
        gaps=True,
    ),
    "modified-covariance": _direct(
        "Modified covariance",
        Family.AUTOREGRESSIVE,
        modified_covariance,
        "Predicts forwards and backwards. Good for sharp spectral peaks, but it can give an unstable model.",
        gaps=True,
    ),
    "burg": _direct(
        "Burg",
        Family.AUTOREGRESSIVE,
        burg,
        "The best quick choice for short series or roots near the unit circle. Always stable.",
        zeros=False,
    ),
    "moments": _direct(
        "Method of moments",
        Family.PRELIMINARY,
        moments,
        "Matches the first autocorrelations. Easy to follow, but imprecise, and it may have no solution.",
        zeros=False,
    ),
    "durbin": _direct(
        "Durbin",
        Family.PRELIMINARY,
        durbin,
        "One regression on the shocks that a long autoregression leaves. A quick first look at MA terms.",
        options=("depth",),
    ),
    "innovations": _direct(
        "Innovations",
        Family.PRELIMINARY,
        innovations,
        "Reads MA terms off the best one-step predictor. More precise than moments where they are large.",
        zeros=False,
        options=("depth",),
    ),
    "hannan-rissanen": _direct(
        "Hannan-Rissanen",
        Family.PRELIMINARY,
        hannan_rissanen,
        "The best quick choice with MA terms. On long series it is close to maximum likelihood.",
        options=("depth", "refine"),
    ),
    "css": Method(
        "Conditional least squares",
        Family.ITERATIVE,
        "Takes the first values as given. Close to maximum likelihood on long series, away from the unit circle.",
        iterative.conditional_least_squares,
    ),
    "uls": Method(
        "Unconditional least squares",
        Family.ITERATIVE,
        "Box and Jenkins's own criterion. It uses every value, but leans towards the unit circle.",
        iterative.unconditional_least_squares,
        takes_gaps=True,
    ),
    "ml": Method(
        "Maximum likelihood",
        Family.ITERATIVE,
        "The default, and the one to report. It suits every model, short series and gaps.",
        iterative.maximum_likelihood,
        takes_gaps=True,
        takes_denominators=True,
    ),
}


def given_options(depth: Any = None, refine: Any = True) -> dict[str, Any]:
    """The options that are not at their defaults, once checked."""
    if not isinstance(refine, bool | np.bool_):
        raise InputError(f"refine must be True or False, not {refine!r}.")
    options = {} if depth is None else {"depth": whole_number(depth, "The depth", 1, limits.MAX_DEPTH)}
    return options if refine else options | {"refine": False}


def method_options(method: Any, depth: Any = None, refine: Any = True) -> dict[str, Any]:
    """`given_options`, for a method that exists and takes them."""
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"There is no method {method!r}. Choose one of: {', '.join(METHODS)}.")
    options = given_options(depth, refine)
    for option in options:
        if option not in METHODS[method].options:
            takers = " or ".join(name for name, other in METHODS.items() if option in other.options)
            raise InputError(f"{METHODS[method].label} has no option {option}. Leave it out, or choose {takers}.")
    return options


def method_table(problem: Problem) -> pd.DataFrame:
    """One row a method: `label`, `family`, `use`, `suits`, and `why_not`, which is empty where it suits."""
    reasons = {name: method.why_not(problem) or "" for name, method in METHODS.items()}
    rows = [(m.label, m.family.value, m.use, not reasons[name], reasons[name]) for name, m in METHODS.items()]
    return pd.DataFrame(rows, pd.Index(METHODS, name="method"), ["label", "family", "use", "suits", "why_not"])
