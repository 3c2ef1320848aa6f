"""The settings of each Learn page, as plain hashable values, and the range that each may take."""

from dataclasses import dataclass
from typing import Any, get_args

from engine import limits
from engine.learning.exercises import LEVELS
from engine.learning.experiment import MIN_REPLICATIONS, Extra
from engine.theory.process import Process

MAX_TERMS = {"ar": 6, "ma": 6, "sar": 2, "sma": 2}
MAX_COEFFICIENT = 25
MAX_METHODS = 6
EXTRAS = get_args(Extra)
RANGES: dict[str, tuple[Any, Any]] = {
    "d": (0, 2),
    "D": (0, 1),
    "period": (2, 52),
    "n": (20, 2_000),
    "seed": (0, 999_999),
    "constant": (-1e6, 1e6),
    "variance": (1e-6, 1e6),
    "reps": (MIN_REPLICATIONS, limits.MAX_REPLICATIONS),
    "level": (1, len(LEVELS)),
    "series": (1, 999_999),
}
LENGTH_MULTIPLES = (1, 4, 16)


@dataclass(frozen=True)
class Simulation:
    """What the playground and the lab share. A field's name is its name in a link."""

    ar: tuple[float, ...] = ()
    ma: tuple[float, ...] = ()
    sar: tuple[float, ...] = ()
    sma: tuple[float, ...] = ()
    period: int = 12
    n: int = 200
    seed: int = 1


@dataclass(frozen=True)
class Playground(Simulation):
    seed: int = 8  # chosen so that every preset's first sample is a typical one
    d: int = 0
    D: int = 0
    constant: float = 0.0
    variance: float = 1.0

    @property
    def process(self) -> Process:
        return Process(self.ar, self.ma, self.sar, self.sma, self.period, self.d, self.D, self.variance)

    @property
    def takes_constant(self) -> bool:
        return self.d + self.D < 2

    @property
    def used_constant(self) -> float:
        return self.constant if self.takes_constant else 0.0


@dataclass(frozen=True)
class Lab(Simulation):
    methods: tuple[str, ...] = ("ml",)
    reps: int = 1_000
    extra: Extra = "none"
    grow: bool = False
    mean: bool = False

    @property
    def process(self) -> Process:
        return Process(self.ar, self.ma, self.sar, self.sma, self.period)

    @property
    def lengths(self) -> tuple[int, ...]:
        return tuple(self.n * times for times in LENGTH_MULTIPLES) if self.grow else (self.n,)


@dataclass(frozen=True)
class Practice:
    level: int = 1
    series: int = 1
