"""Every method on the same model and data, side by side."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from engine.display import Displayable, Part, Table
from engine.errors import InputError
from engine.estimation.fitting import fit_problem
from engine.estimation.methods import METHODS, given_options
from engine.estimation.problem import build_problem
from engine.estimation.result import Fit
from engine.model import Model
from engine.progress import Progress, checked_progress


@dataclass(frozen=True, eq=False)
class Comparison(Displayable):
    """Each method is in `fits`, or has its reason in `unsuitable` or `failed`."""

    fits: dict[str, Fit]
    unsuitable: dict[str, str]
    failed: dict[str, str]

    @property
    def table(self) -> pd.DataFrame:
        """The estimates, with one row a fitted method and one column a coefficient."""
        rows = {name: fit.coefficients["estimate"] for name, fit in self.fits.items()}
        return pd.DataFrame(rows).T.rename_axis("method")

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

    def _parts(self) -> Iterator[Part]:
        yield f"{next(iter(self.fits.values())).model} by each method, with the exact log-likelihood at its estimates"
        scores = self.summary.loc[list(self.fits), ["sigma2", "loglik"]]
        yield Table(pd.concat([self.table, scores], axis=1), "{:.6g}")
        if self.unsuitable:
            yield f"Not suited to this model: {', '.join(self.unsuitable)}."
        yield from (f"{name}: {reason}" for name, reason in self.failed.items())
        yield from (f"{name}: {' '.join(fit.notes)}" for name, fit in self.fits.items() if fit.notes)


def compare_methods(
    y: Any,
    model: Model,
    regressors: Any = None,
    *,
    depth: int | None = None,
    refine: bool = True,
    progress: Progress | None = None,
) -> Comparison:
    """Fit one model by every estimator that suits it.

    Args:
        y: A Series or any sequence of numbers, with NaN for gaps.
        model: What to fit.
        regressors: A table of exogenous variables, with one row an observation.
        depth, refine: As in `fit`. They go to the methods that take them.
        progress: Called as `progress(done, total)` before each method. An exception from it stops the work.

    Returns:
        The comparison. `table` has one row a method and one column a coefficient. `summary` has the exact
        log-likelihood at each method's estimates, or why it was left out, and `fits` has each `Fit` by method.

    Example:
        >>> import boxjenkins as bj
        >>> table = bj.compare_methods(bj.example("lake_huron"), bj.Model((2, 0, 0))).table
        >>> table.loc[["yule-walker", "burg", "ml"], "ar1"].round(3).tolist()
        [1.054, 1.045, 1.044]
    """
    options, report = given_options(depth, refine), checked_progress(progress)
    problem = build_problem(y, model, regressors)
    fits, unsuitable, failed = {}, {}, {}
    for done, (name, method) in enumerate(METHODS.items()):
        report(done, len(METHODS))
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
