"""Series from hidden models, for practice in reading correlograms."""

from dataclasses import dataclass
from itertools import count

import numpy as np
import pandas as pd

from engine.errors import whole_number
from engine.estimation.fitting import fit
from engine.identification.correlogram import Correlogram, sample_correlogram
from engine.learning.true_model import model_of
from engine.model import Model
from engine.preparation.differencing import difference
from engine.theory.process import Process
from engine.theory.roots import find_roots
from engine.theory.simulation import simulate

# For each level: the length, and the orders (p, d, q, P, D, Q) that it draws from.
LEVELS = {
    1: (400, ["100000", "200000", "001000", "002000"]),
    2: (250, ["101000", "101000", "300000", "002000", "010000", "110000", "011000", "210000", "012000", "111000"]),
    3: (240, ["000100", "000001", "100100", "001001", "100001", "011011", "100011", "110011", "001110", "011100"]),
}

# A unit root shows as an ACF that is still high at this lag, which is no multiple of a period, or three seasons on.
PERSISTENCE_LAG, PERSISTENCE_SEASONS = 6, 3
PERSISTENT_ACF, DECAYED_ACF = 0.6, 0.3
MIN_T_RATIO = 3  # standard errors from zero


@dataclass(frozen=True, eq=False)
class Exercise:
    y: pd.Series
    process: Process

    @property
    def model(self) -> Model:
        return self.model_with(*self.orders)

    @property
    def orders(self) -> tuple[int, ...]:
        """p, d, q, P, D and Q."""
        model = model_of(self.process)
        return (*model.order, *model.seasonal)

    def model_with(self, *orders: int) -> Model:
        p, d, q, seasonal_p, seasonal_d, seasonal_q = orders
        return Model((p, d, q), (seasonal_p, seasonal_d, seasonal_q), self.process.period, constant=False)

    def differenced(self, d: int, seasonal_d: int) -> pd.Series:
        values = difference(self.y.to_numpy(), d, seasonal_d, self.process.period)
        return pd.Series(values, self.y.index[len(self.y) - len(values) :], name="y").dropna()

    def correlogram(self, d: int, seasonal_d: int) -> Correlogram:
        period = self.process.period
        return sample_correlogram(
            self.differenced(d, seasonal_d), max(20, PERSISTENCE_SEASONS * period + 2), period=period
        )

    @property
    def persistence(self) -> tuple[float, float]:
        """The evidence for d and for D: the far ACF of the series with only the other kind of difference taken."""
        process = self.process
        short = self.correlogram(0, process.seasonal_d).acf[PERSISTENCE_LAG - 1]
        seasonal = self.correlogram(process.d, 0).acf[PERSISTENCE_SEASONS * process.period - 1]
        return float(short), float(seasonal)


def draw_exercise(level: int, number: int) -> Exercise:
    """The same series for the same level and number: the first drawn that leaves a fair trace of its model."""
    level = whole_number(level, "The level", 1, len(LEVELS))
    number = whole_number(number, "The series' number", 0, 2**32)
    n, shapes = LEVELS[level]
    random = np.random.default_rng([level, number])
    orders = [int(digit) for digit in random.choice(shapes)]
    period = 12 if any(orders[3:]) else 1
    if period > 1 and not any(orders[:3]):  # in a short season, ordinary terms would blur the seasonal lags
        period = int(random.choice([4, 12]))
    return next(filter(_is_identifiable, (_random_exercise(orders, period, n, random) for _ in count())))


def _random_exercise(orders: list[int], period: int, n: int, random: np.random.Generator) -> Exercise:
    p, d, q, seasonal_p, seasonal_d, seasonal_q = orders
    ar, ma, sar, sma = (
        _factor(order, sign, random) for order, sign in ((p, 1), (q, -1), (seasonal_p, 1), (seasonal_q, -1))
    )
    process = Process(ar, ma, sar, sma, period, d, seasonal_d)
    # A seasonal difference removes whatever pattern the series starts from, and real ones start from some.
    pattern = seasonal_d * np.resize(4 * random.standard_normal(period), n)
    return Exercise(pd.Series(simulate(process, n, random) + pattern, name="y"), process)


def _factor(order: int, sign: int, random: np.random.Generator) -> tuple[float, ...]:
    """Drawn through sizeable partial autocorrelations, which keeps every root outside the unit circle."""
    values = np.zeros(0)
    for partial in random.uniform(0.35, 0.8, order) * random.choice([-1, 1], order):
        values = np.append(values - partial * values[::-1], partial)
    return tuple(np.round(sign * values, 2).tolist())


def _is_identifiable(drawn: Exercise) -> bool:
    """Whether the differencing is plain to see, and the data clearly need the last term of each factor."""
    process, roots = drawn.process, find_roots(drawn.process)
    if max(factor.largest for factor in (roots.ar, roots.ma)) > 0.9:
        return False
    if process.ar and process.ma and process.ar[0] * process.ma[0] < 0:  # the two terms would largely cancel
        return False
    differences = [process.d, process.seasonal_d] if process.period > 1 else [process.d]
    if not all(
        acf > PERSISTENT_ACF if taken else acf < DECAYED_ACF
        for acf, taken in zip(drawn.persistence, differences, strict=False)
    ):
        return False
    factors = {"ar": process.ar, "ma": process.ma, "sar": process.sar, "sma": process.sma}
    last = fit(drawn.y, drawn.model).coefficients.loc[[f"{name}{len(c)}" for name, c in factors.items() if c]]
    return bool((last["estimate"].abs() > MIN_T_RATIO * last["std_error"]).all())
