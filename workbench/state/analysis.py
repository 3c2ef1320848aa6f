"""The data and every choice made about it, as plain hashable values. All results derive from these."""

import hashlib
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from engine import InputError, Model
from engine.estimation.methods import METHODS, given_options
from engine.forecasting.forecast import Uncertainty
from engine.reading.options import ReadOptions
from engine.selection.ranking import Criterion
from engine.terms.calendar.countries import checked_country
from engine.terms.event import Event
from engine.timeline.spells import Spell
from engine.updating.track_record import IssuedForecast
from workbench.examples import EXAMPLES, Example, example_bytes
from workbench.state.updates import Review, Update

MAX_SCENARIOS, MAX_SCENARIO_NAME = 3, 40


@dataclass(frozen=True)
class Source:
    """A file's bytes, or an example's name. Hashing and comparing use the digest, so a large file costs nothing."""

    name: str
    upload: bytes | None = field(default=None, compare=False, repr=False)
    digest: str = field(init=False)

    def __post_init__(self) -> None:
        if self.upload is None and self.name not in EXAMPLES:
            raise InputError(f"There is no example {self.name!r}. Choose one of: {', '.join(EXAMPLES)}.")
        object.__setattr__(self, "digest", "" if self.upload is None else hashlib.sha256(self.upload).hexdigest())

    @property
    def example(self) -> Example | None:
        return EXAMPLES[self.name] if self.upload is None else None

    @property
    def content(self) -> bytes:
        return example_bytes(self.name) if self.upload is None else self.upload

    @property
    def title(self) -> str:
        return self.example.title if self.example else self.name


@dataclass(frozen=True)
class Dataset:
    """Which series to take from a source. A `column` of None leaves that to the reader.

    `categorical` names the regressors whose numbers are codes, which get an effect each as text does.
    `left_out` holds the spells whose values every result takes for gaps. `updates` hold the rows that came later.
    `country` is the code of the one whose calendar the adviser weighs.
    """

    source: Source
    options: ReadOptions = field(default_factory=ReadOptions)
    column: str | None = None
    regressors: tuple[str, ...] = ()
    categorical: tuple[str, ...] = ()
    left_out: tuple[Spell, ...] = ()
    country: str | None = None
    updates: tuple[Update, ...] = ()

    def __post_init__(self) -> None:
        if self.country is not None:
            object.__setattr__(self, "country", checked_country(self.country))

    @property
    def skipped(self) -> int:
        """The observations of an undated file that come before its range."""
        start = self.options.start or ""
        return max(int(start) - 1, 0) if start.isdecimal() else 0

    def before(self, count: int) -> "Dataset":
        """As it was before so many of its latest updates."""
        if not count:
            return self
        return replace(self, options=replace(self.options, end=self.updates[-count].end), updates=self.updates[:-count])


@dataclass(frozen=True)
class Baseline:
    """A simple method, by its name in `BASELINES`, and the length of its season."""

    name: str
    period: int = 1


@dataclass(frozen=True)
class Scenario:
    """A named future of the regressors. The other fields are as in Analysis."""

    name: str
    future: tuple[tuple[int, str, float | str], ...] = ()
    forecast_inputs: tuple[str, ...] = ()


@dataclass(frozen=True)
class Analysis:
    """Build one with `changes.analysis_of`, and alter it only with `changes.changed`.

    `start` names where an iterative method's starting values come from; None is the method's own choice.
    `depth` and `refine` are as in `engine.fit`. A change to a method that does not take them drops them.
    `future` holds the regressor values that the visitor typed, as (steps ahead from 0, regressor, value).
    `forecast_inputs` names the regressors that their own models forecast instead, and `scenarios` keeps other futures.
    `backtest_inputs` says what a backtest knows of their future.
    `truth` holds the model that made a simulated series, as (name, value). Any change of data drops it.

    `automatic` says that the model was chosen automatically, for seasons of the lengths in `cycles`, and which forecast
    is shown. Any change of data, model or method drops both. `uncertainty` applies to a single model.
    `spikes` holds the events that an automatic forecast added itself. It is given the model's other events.
    `baseline` is forecast from in place of either, until the data, the model or the method changes.
    `detected` holds the events that outlier detection found, which a backtest from `origins` must find again.
    `searched` holds the highest p, q and seasonal order that the search tries, and `criterion` ranks them.

    `held` counts the latest updates that the estimates have not seen. Any change of data, model or method estimates
    again. `record` holds the forecasts that were issued, and `is_issued` says that the last of them is the present one.
    """

    data: Dataset
    model: Model
    method: str = "ml"
    start: str | None = None
    horizon: int = 12
    levels: tuple[float, ...] = (80, 95)
    point: Literal["median", "mean"] = "median"
    future: tuple[tuple[int, str, float | str], ...] = ()
    truth: tuple[tuple[str, float], ...] = ()
    automatic: Literal["combined", "single"] | None = None
    cycles: tuple[float, ...] = ()
    uncertainty: Uncertainty = "plug-in"
    paths: int = 0
    origins: int = 10
    detected: tuple[Event, ...] = ()
    searched: tuple[int, int, int] = (3, 3, 2)
    criterion: Criterion = "aicc"
    pinned: tuple[Model, ...] = ()
    depth: int | None = None
    refine: bool = True
    spikes: tuple[Event, ...] = ()
    baseline: Baseline | None = None
    held: int = 0
    record: tuple[IssuedForecast, ...] = ()
    is_issued: bool = False
    forecast_inputs: tuple[str, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    backtest_inputs: Literal["known", "hold", "forecast"] = "known"
    review: Review | None = None

    @property
    def method_options(self) -> dict[str, Any]:
        """The keywords for `engine.fit` that the method takes, and that are not at their defaults."""
        given = given_options(self.depth, self.refine)
        return {name: value for name, value in given.items() if name in METHODS[self.method].options}

    @property
    def inputs_to_forecast(self) -> tuple[str, ...]:
        """None in the automatic combination, whose intervals could not include their error."""
        return () if self.combined else self.forecast_inputs

    @property
    def combined(self) -> bool:
        """Whether the forecast is the automatic combination, and not the model's own."""
        return self.automatic == "combined"


def example_dataset(name: str) -> Dataset:
    source = Source(name)
    return Dataset(source, regressors=EXAMPLES[name].regressors, country=EXAMPLES[name].country)
