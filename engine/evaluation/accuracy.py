"""The result of a backtest: past forecasts beside what happened, their measures, and who won."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import bdtr

from engine.arrays import FloatArray
from engine.display import Displayable, Part, Table
from engine.forecasting.baselines import BASELINES
from engine.identification.samples import observed
from engine.wording import listed

MODEL = "Model"
# Errors that differ by less than this share are called close.
SIMILAR_ERROR_SHARE = 0.05


class Untested(NamedTuple):
    """A term that was left out at an origin. It `mattered` if it then changed within the horizon."""

    name: str
    origin: Any
    mattered: bool


@dataclass(frozen=True, eq=False)
class Backtest(Displayable):
    """`forecasts` has a row for each method, origin and step.

    Its columns are `method`, `origin` (the last time known), `step`, `time`, `actual`, `forecast`, `lower` and `upper`
    (at `level` per cent), and `scale`, the naive error before the origin that MASE divides by.

    `untested` lists each event or regressor that could not be estimated, once for each origin. `season`
    is the period of the baselines.
    """

    forecasts: pd.DataFrame
    level: float
    notes: tuple[str, ...]
    untested: tuple[Untested, ...] = ()
    season: int = 1

    @property
    def origins(self) -> int:
        table = self.forecasts
        return int(((table["method"] == MODEL) & (table["step"] == 1)).sum())

    @property
    def holdout(self) -> "Backtest":
        """The latest origin alone."""
        last = self.forecasts.groupby("method", sort=False).tail(self.forecasts["step"].max())
        return replace(
            self, forecasts=last, untested=tuple(one for one in self.untested if one.origin == last["origin"].iloc[0])
        )

    @property
    def summary(self) -> pd.DataFrame:
        """One row a method, the model first: `mae`, `rmse`, `mape`, `mase` and `coverage`.

        MAPE and coverage are percentages. MAPE is NaN unless every outcome is positive, and MASE is NaN where the
        series had not changed before an origin.
        """
        return self._measures(["method"])

    @property
    def by_horizon(self) -> pd.DataFrame:
        """The same measures, one row for each method and step."""
        return self._measures(["method", "step"])

    @property
    def winning_baseline(self) -> str | None:
        """The name that `baseline_forecast` takes, where the verdict is that a baseline wins."""
        errors = self._errors()
        if errors.idxmin() == MODEL or _is_tie(errors[MODEL], errors.min()):
            return None
        return next(name for name, label in BASELINES.items() if label == errors.idxmin())

    @property
    def verdict(self) -> str:
        """Who won by mean absolute error, and whether the model's prediction intervals held, in plain words."""
        summary, errors = self.summary, self._errors()
        is_fair = not any(one.mattered for one in self.untested)
        text = "No baseline suits this series."
        if len(errors) > 1:
            text = _comparison_with_baselines(errors[MODEL], errors.drop(MODEL), is_fair)
        text = " ".join([*self._untested_sentences(is_fair), text])
        coverage = summary.loc[MODEL, "coverage"]
        text += f" The model's {self.level:g}% prediction intervals held {coverage:.0f}% of the outcomes"
        # Errors from one origin move together, so the evidence is counted in origins and not in steps.
        trials = 2 * self.origins
        too_few = bdtr(np.round(trials * coverage / 100), trials, self.level / 100) < 0.05
        text += ", so they are too narrow." if too_few and self.origins > 1 else "."
        return text + (" One hold-out is thin evidence, and more origins would tell more." if self.origins == 1 else "")

    def _errors(self) -> pd.Series:
        errors = self.summary["mae"]
        return errors.where(errors > 1e-12 * self.forecasts["actual"].abs().max(), 0.0)

    def _untested_sentences(self, is_fair: bool) -> list[str]:
        counts, sentences = Counter(one.name for one in self.untested), []
        for count in sorted(set(counts.values()), reverse=True):
            names = listed([name for name in counts if counts[name] == count])
            where = "any origin" if count == self.origins else f"{count} of the {self.origins} origins"
            sentences.append(f"The effect of {names} could not be estimated at {where}, and was left out there.")
        if not is_fair:
            sentences.append("So the model forecast without knowing of a change that came, and this understates it.")
        return sentences

    def _measures(self, by: list[str]) -> pd.DataFrame:
        table = self.forecasts[self.forecasts["actual"].notna()]
        actual = table["actual"]
        error, slack = (actual - table["forecast"]).abs(), 1e-12 * actual.abs()
        terms = {
            "mae": error,
            "rmse": error**2,
            "mape": 100 * error / actual if (actual > 0).all() else np.nan,
            "mase": error / table["scale"] if (table["scale"] > 0).all() else np.nan,
            "coverage": 100.0 * actual.between(table["lower"] - slack, table["upper"] + slack),
        }
        means = pd.DataFrame(terms).groupby([table[key] for key in by], sort=False).mean()
        means = means.assign(rmse=np.sqrt(means["rmse"]))
        return means.sort_index(level="step").loc[table["method"].unique()] if len(by) > 1 else means

    def _parts(self) -> Iterator[Part]:
        yield Table(self.summary)
        yield self.verdict
        yield from self.notes


def naive_scale(values: FloatArray, period: int) -> float:
    """The mean absolute change over a season, or over a step where no season repeats (Hyndman and Koehler, 2006)."""
    changes = observed(values[period:] - values[:-period])
    changes = changes if len(changes) else np.diff(observed(values))
    return float(np.abs(changes).mean()) if len(changes) else np.nan


def _is_tie(own: float, rival: float) -> bool:
    return abs(own - rival) <= 0.005 * max(own, rival)


def _comparison_with_baselines(own: float, baselines: pd.Series, is_fair: bool) -> str:
    name, rival = baselines.idxmin(), baselines.min()
    if _is_tie(own, rival):
        return f"The model ties with the best baseline ({name})."
    gap = 1 - min(own, rival) / max(own, rival)
    narrowly = " narrowly" if gap < SIMILAR_ERROR_SHARE else ""
    if own < rival:
        return f"The model{narrowly} beats every baseline: its error is {gap:.0%} below that of the best ({name})."
    advice = "" if narrowly or not is_fair else " Try another model, or use the baseline."
    return f"A baseline{narrowly} wins ({name}): its error is {gap:.0%} below the model's.{advice}"
