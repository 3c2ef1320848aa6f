"""Every method on the same model and data, side by side."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.estimation.fitting import fit_problem
from engine.estimation.methods import METHODS, given_options
from engine.estimation.problem import pose
from engine.estimation.result import Fit
from engine.model import Model


@dataclass(frozen=True, eq=False)
class Comparison:
    """Each method is in `fits`, or has its reason in `unsuitable` or `failed`."""

    fits: dict[str, Fit]
    unsuitable: dict[str, str]
    failed: dict[str, str]

    @property
    def estimates(self) -> pd.DataFrame:
        """One row a method and coefficient: `method`, `label`, `coefficient`, then `Fit.coefficients`' columns."""
        tables = {(name, METHODS[name].label): fit.coefficients for name, fit in self.fits.items()}
        return pd.concat(tables, names=["method", "label", "coefficient"]).reset_index()

    @property
    def summary(self) -> pd.DataFrame:
        """One row a method: `label`, `status`, `sigma2`, `loglik`, how far that is `below_best`, `aicc` and `notes`.

        The status is "fitted", "unsuitable" or "failed", and for the last two `notes` is the reason.
        """
        best = np.fmax.reduce([fit.loglik for fit in self.fits.values()])
        rows = []
        for name, method in METHODS.items():
            if fit := self.fits.get(name):
                below = 0.0 if fit.loglik == best else best - fit.loglik
                rows.append((method.label, "fitted", fit.sigma2, fit.loglik, below, fit.aicc, " ".join(fit.notes)))
            else:
                status, reasons = ("failed", self.failed) if name in self.failed else ("unsuitable", self.unsuitable)
                rows.append((method.label, status, np.nan, np.nan, np.nan, np.nan, reasons[name]))
        columns = ["label", "status", "sigma2", "loglik", "below_best", "aicc", "notes"]
        return pd.DataFrame(rows, pd.Index(METHODS, name="method"), columns)


def compare_methods(
    y: Any, model: Model, regressors: Any = None, *, depth: int | None = None, refine: bool = True
) -> Comparison:
    """Fit by every suitable method. Each log-likelihood is the exact one at that method's estimates.

    `depth` and `refine` are as in `fit`, and go to the methods that take them.
    """
    options = given_options(depth, refine)
    problem = pose(y, model, regressors)
    fits, unsuitable, failed = {}, {}, {}
    for name, method in METHODS.items():
        if reason := method.why_not(problem):
            unsuitable[name] = reason
            continue
        try:
            fit = fit_problem(problem, name, **{key: options[key] for key in method.options if key in options})
            _ = fit.loglik  # worked out lazily, and gaps can make that fail
            fits[name] = fit
        except InputError as error:
            failed[name] = str(error)
    if not fits:
        raise InputError(failed["ml"])
    return Comparison(fits, unsuitable, failed)
