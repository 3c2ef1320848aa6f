"""The result of a search: every model tried, in order of merit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from engine.display import Displayable, Part, Table
from engine.estimation.cautions import AR_BOUNDARY, MA_BOUNDARY
from engine.estimation.result import Fit
from engine.forecasting.forecast import check_option
from engine.model import Model
from engine.theory.roots import find_roots

Criterion = Literal["aicc", "aic", "bic"]

# Each criterion, and its label for a reader.
CRITERIA = {"aicc": "AICc", "aic": "AIC", "bic": "BIC"}
# The data give about equal support to models this close in a criterion (Burnham and Anderson, 2002).
EQUAL_SUPPORT_GAP = 2.0
# From this many observations, roots that lie close together can still be told apart.
MIN_N_TO_SEPARATE_ROOTS = 500

_VERDICTS = {True: "pass", False: "fail", None: "untested"}


@dataclass(frozen=True)
class Candidate:
    """One model of a search. `adequate` says whether its residuals pass Ljung-Box, or is None where untested.

    `set_aside` is the reason why it cannot be chosen, if there is one. A model that could not be fitted has NaN
    scores. `remark` warns where `engine.fit` gives other figures than these.
    """

    model: Model
    loglik: float = np.nan
    aicc: float = np.nan
    aic: float = np.nan
    bic: float = np.nan
    adequate: bool | None = None
    set_aside: str = ""
    remark: str = ""


@dataclass(frozen=True, eq=False)
class Search(Displayable):
    """`candidates` run from the best by `criterion` to the worst, and then those set aside.

    `reasons` explain the transform, the seasons and the differences. `notes` say how the search was limited.
    """

    candidates: tuple[Candidate, ...]
    criterion: Criterion
    reasons: tuple[str, ...]
    notes: tuple[str, ...]
    _winners: dict[str, Fit]

    @property
    def best(self) -> Fit:
        """The fit of the first candidate."""
        return self._winners[self.criterion]

    def ranked_by(self, criterion: Criterion) -> "Search":
        """The same search in another order, with nothing fitted again."""
        check_option(criterion, "criterion", CRITERIA)
        ranked = sorted(self.candidates, key=lambda candidate: ranking_key(candidate, criterion))
        return replace(self, candidates=tuple(ranked), criterion=criterion)

    @property
    def table(self) -> pd.DataFrame:
        """One row a candidate, by rank from 1. `delta` is the criterion less that of the best."""
        columns = ["model", "delta", *CRITERIA, "loglik", "residuals", "set_aside", "remark"]
        rows = [
            (str(c.model), self._delta(c), c.aicc, c.aic, c.bic, c.loglik, _VERDICTS[c.adequate], c.set_aside, c.remark)
            for c in self.candidates
        ]
        return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="rank"), columns)

    @property
    def best_by_order(self) -> dict[tuple[int, int], Candidate]:
        """For each (p, q), the best candidate over the seasonal orders and the constant."""
        return {(c.model.order[0], c.model.order[2]): c for c in reversed(self.candidates)}

    @property
    def order_table(self) -> pd.DataFrame:
        """The `delta` of `best_by_order`, with p down and q across. NaN where every model was set aside."""
        deltas = {order: np.nan if c.set_aside else self._delta(c) for order, c in self.best_by_order.items()}
        return pd.Series(deltas).rename_axis(["p", "q"]).unstack()

    @property
    def conclusion(self) -> str:
        """The winner, how clear its lead is and whether its residuals pass, in plain words."""
        best, *others = [c for c in self.candidates if not c.set_aside] or self.candidates[:1]
        if best.loglik == np.inf:
            return f"{best.model} describes the series exactly, so it needs no AR or MA terms."
        text = f"{best.model} has the lowest {CRITERIA[self.criterion]} of the {len(self.candidates)} models tried"
        aside = len(self.candidates) - len(others) - 1
        text += f", with {aside} set aside." if aside else "."
        if close := sum(self._delta(c) < EQUAL_SUPPORT_GAP for c in others):
            text += f" The data support {'one other' if close == 1 else f'{close} others'} about as well."
        if best.adequate is False:
            passing = next((c for c in others if c.adequate), None)
            text += " Its residuals are still autocorrelated"
            text += f"; the best that passes is {passing.model}." if passing else ", as are those of all the others."
        return text

    def _delta(self, candidate: Candidate) -> float:
        own, best = getattr(candidate, self.criterion), getattr(self.candidates[0], self.criterion)
        return 0.0 if own == best else own - best

    def _parts(self) -> Iterator[Part]:
        yield "\n".join(self.reasons)
        yield Table(self.table.head(10).drop(columns=["set_aside", "remark"]), "{:.2f}")
        yield self.conclusion
        yield from self.notes


def ranking_key(candidate: Candidate, criterion: str) -> tuple[bool, float, int]:
    """Lower is better. Between equal scores the smaller model wins."""
    score, model = getattr(candidate, criterion), candidate.model
    size = model.arma_count + bool(model.constant_name)
    return bool(candidate.set_aside), np.inf if np.isnan(score) else score, size


def rejection_reason(fit: Fit) -> str:
    """Why a fit should not be chosen whatever its score, or "" where it can be.

    A seasonal MA root on the boundary is allowed: it only says that the seasonal pattern is fixed.
    """
    if not fit.model.arma_count:
        return ""
    if fit.aicc == np.inf:
        return "It has too many coefficients for so few observations."
    roots = find_roots(fit.process)
    if max(roots.ar.largest, roots.sar.largest) > AR_BOUNDARY:
        return "An AR root is on the unit circle, so it stands in for a difference."
    if roots.ma.largest > MA_BOUNDARY:
        return "An MA root is on the unit circle, so it undoes a difference or fits noise."
    if roots.cancelling and fit.n_used < MIN_N_TO_SEPARATE_ROOTS:
        return "Its AR and MA parts nearly cancel, so a smaller model says the same."
    return ""
