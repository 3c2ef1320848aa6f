"""`cross_correlation`: at which lags an input and a response move together (Box and Jenkins, section 11.2)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from engine.arrays import FloatArray, as_series
from engine.display import Displayable, Part, Table
from engine.errors import InputError, whole_number
from engine.estimation.fitting import fit
from engine.estimation.result import Fit
from engine.inputs.own_models import input_window, own_fit
from engine.intervals import Z_95
from engine.likelihood.filtering import run_filter
from engine.model import Model
from engine.preparation.pipeline import prepare
from engine.timeline import Window, align
from engine.wording import counted

MIN_PAIRS = 10
MAX_LAGS = 2_000
FEEDBACK_LEVEL = 0.01


@dataclass(frozen=True, eq=False)
class CrossCorrelation(Displayable):
    """`table` has the `correlation` and its 95% `band` by lag. At a positive lag, the input `name` leads.

    `prewhitening` is the input's model, whose filter both series went through. `n` counts the pairs at lag 0.
    """

    table: pd.DataFrame
    name: str
    n: int
    prewhitening: Model | None
    notes: tuple[str, ...] = ()

    def clear_lags(self, lags: pd.Index, level: float = 0.05) -> list[int]:
        """Those of these lags that stand out even among so many, by Bonferroni's rule. The strongest is first."""
        z = (Z_95 * self.table["correlation"].abs() / self.table["band"]).loc[lags]
        return list(z[z > -ndtri(level / 2 / max(len(lags), 1))].sort_values(ascending=False).index)

    @property
    def leading_lags(self) -> list[int]:
        return self.clear_lags(self.table.loc[0:].index)

    @property
    def feedback(self) -> str:
        """A warning where the response seems to lead the input."""
        if self.prewhitening is None or not (lags := self.clear_lags(self.table.loc[:-1].index, FEEDBACK_LEVEL)):
            return ""
        return (
            f"The series seems to lead {self.name}, by {counted(-lags[0], 'step')} (correlation "
            f"{self.table.loc[lags[0], 'correlation']:.2f}). A transfer function assumes that the series does not act "
            "on its input. If it does, the estimated effect is biased, and scenarios of the input mislead."
        )

    def _parts(self) -> Iterator[Part]:
        how = "not prewhitened" if self.prewhitening is None else f"prewhitened by {self.prewhitening}"
        yield f"Cross-correlation with {self.name}, {how}, from {self.n:,} pairs. At a positive lag {self.name} leads."
        yield Table(self.table, "{:.3f}")
        yield self.feedback
        yield from self.notes


def cross_correlation(
    y: Any, x: Any, prewhiten: Model | str | None = None, lags: int | None = None
) -> CrossCorrelation:
    """The correlation of a response with an input at each lag, from which to read a transfer function's delay.

    Args:
        y: The response: a Series or any sequence of numbers, with NaN for gaps.
        x: The input, matched to `y` as a regressor is.
        prewhiten: A `Model` for `x`, or "auto" to choose one. Both series go through the filter that turns `x` into
            white noise, so that the correlations trace the impulse response. None takes them as they are.
        lags: The last lag on each side. None takes 10 log₁₀ n.

    Returns:
        The cross-correlation. Its `table` has one row a lag, with the `correlation` of y at t + lag with x at t, and
        the 95% `band` for unrelated series. At a positive lag `x` leads.

    Example:
        >>> import boxjenkins as bj
        >>> sales, lead = bj.example("sales_lead"), bj.example("sales_lead", "lead")
        >>> found = bj.cross_correlation(sales, lead, prewhiten=bj.Model((0, 1, 1), constant=True))
        >>> int(found.table["correlation"].idxmax())
        3
    """
    given = as_series(x)
    name = "x" if given.name is None else str(given.name)
    window = align(y, given.rename(name))
    own = input_window(window, name)
    if isinstance(prewhiten, Model):
        found = prewhitened(window, fit(own, prewhiten), lags)
    elif isinstance(prewhiten, str) and prewhiten == "auto":
        found = prewhitened(window, own_fit(own), lags)
    elif prewhiten is None:
        found = _plain(window.y.to_numpy(), own.y.to_numpy(), name, lags)
    else:
        raise InputError(f"prewhiten cannot be {prewhiten!r}. Give an engine.Model for x, 'auto' or None.")
    return replace(found, notes=(*window.notes, *found.notes))


def prewhitened(y: Window, own: Fit, lags: int | None = None, period: int = 1) -> CrossCorrelation:
    """The response loses its own share of the input model's terms, such as the mean, and takes the same filter."""
    steps = replace(own.model, transform=None)
    values = prepare(y.y, steps, remove_pattern=own.problem.prepared.pattern is not None).values
    filtered, *terms = (run_filter(row + 0 * values, own.process).residuals for row in (values, *own.problem.design))
    if terms and (seen := ~np.isnan(filtered)).any():
        design = np.array(terms)
        design /= np.maximum(np.abs(design[:, seen]).max(axis=1, keepdims=True), 1e-300)
        filtered = filtered - np.linalg.lstsq(design[:, seen].T, filtered[seen])[0] @ design
    name = str(own.window.y.name)
    table, n = correlations(filtered, own.innovations.to_numpy(), name, lags, period)
    return CrossCorrelation(table, name, n, own.model)


def correlations(
    y: FloatArray, x: FloatArray, name: str, lags: int | None, period: int = 1
) -> tuple[pd.DataFrame, int]:
    """The table where one series is white noise, and the number of pairs. The divisor is n at every lag, as in R."""
    both = np.flatnonzero(~np.isnan(y + x))
    if (n := len(both)) < MIN_PAIRS:
        raise InputError(
            f"A cross-correlation needs {MIN_PAIRS} steps where both the series and {name!r} have a value, after any "
            f"differences, and there are {n}. Add data."
        )
    span = slice(both[0], both[-1] + 1)
    usual = min(max(int(10 * np.log10(n)), min(period + 2, 60)), n // 4)
    last = usual if lags is None else whole_number(lags, "The number of lags", 1, min(n - 1, MAX_LAGS))
    (y, y_seen), (x, x_seen) = _standardised(y[span], "The series"), _standardised(x[span], repr(name))
    shifts = np.arange(-last, last + 1)
    pairs, possible = _products(y_seen, x_seen, shifts), len(y) - np.abs(shifts)
    with np.errstate(divide="ignore", invalid="ignore"):
        shrink = possible / len(y)
        table = {"correlation": np.clip(_products(y, x, shifts) / pairs * shrink, -1, 1)}
        table["band"] = Z_95 / np.sqrt(pairs / shrink)
    return pd.DataFrame(table, pd.Index(shifts, name="lag")), n


def _plain(y: FloatArray, x: FloatArray, name: str, lags: int | None) -> CrossCorrelation:
    table, n = correlations(y, x, name, lags)
    # Bartlett's variance for unrelated series, with Bartlett's window to keep it positive.
    own = [correlations(values, values, name, n // 4 if n < 400 else 100)[0]["correlation"] for values in (y, x)]
    taper = 1 - np.abs(own[0].index) / (own[0].index[-1] + 1)
    table["band"] *= np.sqrt(max((taper * own[0] * own[1]).sum(), 1))
    note = (
        "Without prewhitening, each series' own autocorrelation smears the correlations over neighbouring lags, and "
        "trends make unrelated series look related. Read a delay only after prewhitening."
    )
    return CrossCorrelation(table, name, n, None, (note,))


def _standardised(values: FloatArray, subject: str) -> tuple[FloatArray, FloatArray]:
    """With zero in each gap, and a flag for each value."""
    seen = ~np.isnan(values)
    values = values / max(np.abs(values[seen]).max(), 1e-300)
    if not (spread := values[seen].std()) > 1e-12:
        raise InputError(f"{subject} does not vary, once any filter is applied, so it has no cross-correlation.")
    return np.where(seen, (values - values[seen].mean()) / spread, 0.0), seen.astype(np.float64)


def _products(y: FloatArray, x: FloatArray, shifts: np.ndarray) -> FloatArray:
    n = len(y)
    return np.array([y[max(k, 0) : n + min(k, 0)] @ x[max(-k, 0) : n - max(k, 0)] for k in shifts])
