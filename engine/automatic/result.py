"""What `auto_forecast` returns."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import FloatArray
from engine.automatic.combination import Combination
from engine.display import Displayable, Part, Table
from engine.errors import whole_number
from engine.estimation.result import Fit
from engine.forecasting.forecast import DRAWS, SIMULATED_CELLS, simulated_intervals
from engine.model import Model
from engine.preparation.transforms import transform_name


@dataclass(frozen=True, eq=False)
class AutoForecast(Displayable):
    """`forecast` is the table that `engine.forecast` gives, except that `std_error` is in the data's units.

    `members` are the models that it combines, with their weights, heaviest first. `candidates` says how each choice
    of trend, season, scale and stretch did lately. `best` is the single model to inspect, fitted to the observations
    from position `start` on. `reasons` explain the choices, and `notes` say what to know before trusting the result.
    """

    forecast: pd.DataFrame
    best: Fit
    members: tuple[tuple[Model, float], ...]
    reasons: tuple[str, ...]
    notes: tuple[str, ...]
    start: int
    candidates: pd.DataFrame
    _combination: Combination = field(repr=False)
    _levels: tuple[float, ...] = field(repr=False)
    _floor: float = field(repr=False)

    @property
    def model(self) -> Model:
        """The best single model, which is right for the whole series too."""
        return self.best.model

    @property
    def weights(self) -> pd.DataFrame:
        """`members` as a table, with the columns model, scale and weight."""
        rows = [(model_label(model), transform_name(model.transform), weight) for model, weight in self.members]
        return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1), ["model", "scale", "weight"])

    def paths(self, count: int, seed: int = 0) -> pd.DataFrame:
        """Simulated futures that agree with the prediction intervals, as the columns `path_1`, `path_2` and so on."""
        count = whole_number(count, "The number of paths", 0, limits.MAX_PATHS)
        futures = np.maximum(self._futures(seed)[:count], self._floor)
        return pd.DataFrame(futures.T, self.forecast.index, [f"path_{i + 1}" for i in range(count)])

    def total(self, seed: int = 0) -> pd.DataFrame:
        """The forecast table of the running total, so that the last row is the total over the horizon.

        Its forecast is the sum of the forecasts, and its prediction intervals are simulated.
        """
        # Stopping each step at zero would add to every sum, so only the sums stop there.
        sums, centre = self._futures(seed).cumsum(axis=1), self.forecast["forecast"].to_numpy().cumsum()
        bounds = simulated_intervals(np.maximum(sums, self._floor), centre, list(self._levels))
        size = np.abs(sums).max() or 1  # so that squares cannot overflow
        table = {"forecast": centre, **bounds, "std_error": size * (sums / size).std(axis=0)}
        return pd.DataFrame(table, self.forecast.index)

    def _futures(self, seed: int) -> FloatArray:
        draws = max(limits.MAX_PATHS, min(DRAWS, SIMULATED_CELLS // len(self.forecast)))
        with np.errstate(over="ignore", invalid="ignore"):
            return self._combination.simulate(draws, whole_number(seed, "The seed", 0, 2**63 - 1))

    def _parts(self) -> Iterator[Part]:
        yield "\n".join(self.reasons)
        shown = self.candidates[self.candidates["weight"] >= 0.005]
        percentages = {name: shown[name].map("{:.0%}".format) for name in ("prior", "weight")}
        yield Table(shown.assign(**percentages), "{:.4g}")
        yield Table(self.forecast, "{:.7g}")
        yield from self.notes


def model_label(model: Model) -> str:
    return f"{model} + Fourier terms" if model.fourier else str(model)
