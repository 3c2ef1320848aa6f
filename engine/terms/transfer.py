"""A regressor that acts after a delay, over several steps, and may die away (Box and Jenkins, chapters 10 and 11)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import BoolArray, FloatArray
from engine.errors import InputError, whole_number
from engine.terms.denominator import divided
from engine.terms.term import Steps, Term
from engine.timeline import Timeline, Window
from engine.wording import counted, listed


@dataclass(frozen=True)
class Transfer(Term):
    """A transfer function, for `Model(transfers=...)`. It takes the place of the regressor's plain slope.

    The effect is (ω₀ + ω₁B + … + ωₛBˢ) Bᵇ xₜ / (1 − δ₁B − … − δᵣBʳ). The filter starts in its steady state at the
    input's first value, and the first b + s responses are left out of the likelihood.

    Args:
        regressor: The name of the input, a column of numbers among the regressors.
        delay: b, the steps before it has any effect.
        numerator: s, the further lags with a weight of their own. The rows are "NAME lag b" to "NAME lag b+s".
        denominator: r. With 1 the effect dies away, and with 2 it may swell or swing first. The rows are
            "NAME delta1" on.

    Example:
        >>> import boxjenkins as bj
        >>> sales, lead = bj.example("sales_lead"), bj.example("sales_lead", "lead")
        >>> model = bj.Model((0, 1, 1), constant=True, transfers=(bj.Transfer("lead", delay=3, denominator=1),))
        >>> fit = bj.fit(sales, model, regressors=lead)
        >>> fit.coefficients.loc[["lead lag 3", "lead delta1"], "estimate"].round(2).tolist()
        [4.69, 0.73]
    """

    regressor: str
    delay: int = 0
    numerator: int = 0
    denominator: int = 0

    group = "regressors"
    is_effect = True
    has_like_columns = False

    def __post_init__(self) -> None:
        if not isinstance(self.regressor, str):
            raise InputError(f"A transfer's regressor is the name of a column, as text, not {self.regressor!r}.")
        vars(self).update(
            delay=whole_number(self.delay, "The delay", 0, limits.MAX_DELAY),
            numerator=whole_number(self.numerator, "The numerator's order", 0, limits.MAX_NUMERATOR),
            denominator=whole_number(self.denominator, "The denominator's order", 0, limits.MAX_DENOMINATOR),
        )

    @property
    def lags(self) -> dict[str, int]:
        """The lag of each weight in the numerator, by the name of its coefficient."""
        return {f"{self.regressor} lag {lag}": lag for lag in range(self.delay, self.delay + self.numerator + 1)}

    def label(self, timeline: Timeline) -> str:
        return self.regressor

    def width(self) -> int:
        return self.numerator + 1

    def inputs(self) -> dict[str, int]:
        return {self.regressor: self.delay}

    def columns(self, steps: Steps) -> dict[str, FloatArray]:
        count, first = steps.stop - steps.start, 0 if steps.earlier is None else len(steps.earlier)
        values = self._input(steps.regressors if steps.earlier is None else steps.earlier)
        if steps.earlier is not None:
            if np.isnan(values[-1]):
                raise InputError(
                    f"The input {self.regressor!r} has no value at the last step of the data, which the forecast rests "
                    "on. Fill it in, or end the data where the input ends."
                )
            ahead = np.full(count, np.nan)  # the delay spares the last of them
            if steps.regressors is not None and self.regressor in steps.regressors:
                ahead = steps.regressors[self.regressor].to_numpy()
            values = np.concatenate([values, ahead])
        values, reach = _without_gaps(values), self.delay + self.numerator
        padded = divided(np.concatenate([np.full(reach, values[0]), values]), steps.deltas_of(self), values[0])
        return {name: padded[reach + first - lag :][:count] for name, lag in self.lags.items()}

    def unknown(self, window: Window) -> BoolArray:
        absent = np.concatenate([np.ones(self.delay + self.numerator, bool), self._absent(window)])
        return np.any([absent[shift:][: len(window)] for shift in range(self.numerator + 1)], axis=0)

    def note(self, window: Window) -> str:
        absent = self._absent(window)
        absent[: absent.argmin()] = False
        if not absent.any():
            return ""
        text = (
            f"The input {self.regressor!r} lacks {counted(int(absent.sum()), 'value')}, first at "
            f"{window.label(int(absent.argmax()))}. The responses that rest directly on them are left out"
        )
        return text + (", and a straight line stands in for their lingering effect." if self.denominator else ".")

    def _absent(self, window: Window) -> BoolArray:
        return np.isnan(self._input(window.regressors))

    def _input(self, regressors: pd.DataFrame | None) -> FloatArray:
        names = [] if regressors is None else regressors.columns
        if regressors is None or self.regressor not in names:
            remedy = f"Choose one of {listed(list(names))}" if len(names) else "Give it among the regressors"
            raise InputError(f"The model has a transfer function of {self.regressor!r}, which is absent. {remedy}.")
        column = regressors[self.regressor]
        if isinstance(column.dtype, pd.CategoricalDtype):
            raise InputError(
                f"The regressor {self.regressor!r} holds labels, and a transfer function needs numbers. "
                "Code it as 0 and 1, or keep it as a plain regressor."
            )
        values = column.to_numpy()
        if not (finite := np.isfinite(values)).all() and (np.isinf(values).any() or not finite.any()):
            fault = "an infinite value" if np.isinf(values).any() else "no values"
            raise InputError(f"The regressor {self.regressor!r} has {fault}. Correct it, or drop it.")
        return values


def _without_gaps(values: FloatArray) -> FloatArray:
    if not (absent := np.isnan(values)).any():
        return values
    return np.interp(np.arange(len(values)), np.flatnonzero(~absent), values[~absent])
