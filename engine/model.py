"""The specification of a model: everything that is chosen rather than estimated."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace
from numbers import Real
from typing import Any, Literal

from engine import limits
from engine.errors import InputError, whole_number
from engine.terms.calendar.days import CalendarTerm
from engine.terms.constant import Constant
from engine.terms.event import Event
from engine.terms.fourier import Fourier
from engine.terms.term import Term
from engine.terms.transfer import Transfer
from engine.timeline import Timeline

Order = tuple[int, int, int]
Transform = Literal["log", "sqrt"] | float | None


@dataclass(frozen=True)
class Model:
    """A seasonal ARIMA model, or a regression with such errors. It is frozen, and valid once built.

    Args:
        order: (p, d, q).
        seasonal: (P, D, Q), at lag `period`.
        period: The steps in a season.
        transform: None, "log", "sqrt" or a Box-Cox lambda. Forecasts undo it.
        constant: Adds a mean, a drift per step where there is one difference, or the mean of the differenced series
            where there are more. None is a mean where nothing is differenced, else no constant.
        zeros: AR and MA coefficients that are held at zero, such as "ar3".
        trend: The degree of a polynomial trend.
        seasonal_means: Adds a mean for each season. Alone, these two are removed by least squares before the fit.
            Beside any other regression term, they are estimated with them.
        events: Interventions, each an `Event`.
        fourier: Fixed seasons, each a `Fourier`.
        calendar: Calendar effects, each a `Holidays`, `TradingDays`, `Easter` or `RecurringDates`.
        transfers: Regressors that act with a delay or die away, each a `Transfer`.
        omitted: Regression coefficients to leave out, by name, such as a regressor that the differences would remove.

    Example:
        >>> import boxjenkins as bj
        >>> print(bj.Model((0, 1, 1), (0, 1, 1), 12, "log"))
        ARIMA(0,1,1)(0,1,1)[12]
    """

    order: Order
    seasonal: Order = (0, 0, 0)
    period: int = 1
    transform: Transform = None
    constant: bool | None = None
    _: KW_ONLY
    zeros: tuple[str, ...] = ()
    trend: int = 0
    seasonal_means: bool = False
    events: tuple[Event, ...] = ()
    fourier: tuple[Fourier, ...] = ()
    calendar: tuple[CalendarTerm, ...] = ()
    transfers: tuple[Transfer, ...] = ()
    omitted: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        vars(self).update(
            order=_order(self.order, "order", "pdq", limits.MAX_ORDER, limits.MAX_DIFFERENCES),
            seasonal=_order(
                self.seasonal, "seasonal", "PDQ", limits.MAX_SEASONAL_ORDER, limits.MAX_SEASONAL_DIFFERENCES
            ),
            period=whole_number(self.period, "The seasonal period", 1, limits.MAX_PERIOD),
            transform=checked_transform(self.transform),
            constant=None if self.constant is None else _flag(self.constant, "constant"),
            zeros=_items(self.zeros, str, "zeros"),
            trend=whole_number(self.trend, "The degree of the trend", 0, limits.MAX_TREND_DEGREE),
            seasonal_means=_flag(self.seasonal_means, "seasonal_means"),
            events=_items(self.events, Event, "events"),
            fourier=_items(self.fourier, Fourier, "fourier"),
            calendar=_items(self.calendar, CalendarTerm, "calendar"),
            transfers=_items(self.transfers, Transfer, "transfers"),
            omitted=_items(self.omitted, str, "omitted"),
        )
        inputs = [transfer.regressor for transfer in self.transfers]
        if repeated := [name for name in inputs if inputs.count(name) > 1]:
            raise InputError(f"{repeated[0]!r} has two transfer functions. Keep one, with enough lags for both.")
        if self.period == 1 and (any(self.seasonal) or self.seasonal_means):
            raise InputError(
                "Seasonal terms need a period of 2 or more. Set the period, such as 12 for months, or drop them."
            )
        if self.longest_lag > limits.MAX_LAG:
            raise InputError(
                f"{self} reaches back {self.longest_lag:,} steps, and the limit is {limits.MAX_LAG:,}. "
                "Lower the seasonal orders, or describe the season with Fourier terms."
            )
        if self.zeros:
            names = self.arma_names
            if unknown := [name for name in self.zeros if name not in names]:
                raise InputError(
                    f"{self} has no coefficient {unknown[0]!r} to hold at zero. "
                    f"Its coefficients are: {', '.join(names) or 'none'}."
                )
            vars(self)["zeros"] = tuple(name for name in names if name in self.zeros)

    @property
    def differences(self) -> int:
        """d + D."""
        return self.order[1] + self.seasonal[1]

    @property
    def lost(self) -> int:
        """The number of observations that differencing uses up."""
        return self.order[1] + self.seasonal[1] * self.period

    @property
    def longest_lag(self) -> int:
        (p, _, q), (sp, _, sq) = self.order, self.seasonal
        return max(p + sp * self.period + self.lost, q + sq * self.period)

    @property
    def constant_name(self) -> str | None:
        """The name of the constant, "mean", "drift" or "constant", or None where the model has none."""
        has_constant = self.constant or (self.constant is None and not self.differences)
        return self.constant_term.name if has_constant else None

    @property
    def constant_term(self) -> Constant:
        """The constant that goes with these differences, whether or not the model has it."""
        return Constant(self.order[1], self.seasonal[1], self.period)

    @property
    def terms(self) -> tuple[Term, ...]:
        """The regression terms that were given as objects."""
        return (*self.events, *self.fourier, *self.calendar, *self.transfers)

    @property
    def preparation(self) -> "Model":
        """The same transform, differences and terms, with no AR or MA part."""
        order, seasonal = (0, self.order[1], 0), (0, self.seasonal[1], 0)
        return replace(self, order=order, seasonal=seasonal, constant=None, zeros=())

    def on(self, timeline: Timeline) -> "Model":
        """With its periods in the timeline's steps: a season of 24 hours is one of 9 where only 9 are ever open."""
        periods = [self.period, *(term.period for term in self.fourier)]
        period, *cycles = steps = [timeline.in_open_steps(length) for length in periods]
        if steps == periods:
            return self
        harmonics = [min(term.harmonics, int(cycle / 2)) for term, cycle in zip(self.fourier, cycles, strict=True)]
        return replace(self, period=round(period), fourier=tuple(map(Fourier, cycles, harmonics)))

    @property
    def arma_names(self) -> list[str]:
        """The ARMA coefficients in the order of every coefficient vector, those held at zero included."""
        (p, _, q), (sp, _, sq) = self.order, self.seasonal
        groups = (("ar", p), ("ma", q), ("sar", sp), ("sma", sq))
        return [f"{prefix}{lag}" for prefix, count in groups for lag in range(1, count + 1)]

    @property
    def arma_count(self) -> int:
        """The number of ARMA coefficients that are estimated."""
        return self.order[0] + self.order[2] + self.seasonal[0] + self.seasonal[2] - len(self.zeros)

    def __str__(self) -> str:
        text = "ARIMA({},{},{})".format(*self.order)
        if any(self.seasonal):
            text += "({},{},{})[{}]".format(*self.seasonal, self.period)
        return f"{text} with {self.constant_name}" if self.constant_name else text


def checked_transform(transform: Any) -> Transform:
    if transform is None or (isinstance(transform, str) and transform in ("log", "sqrt")):
        return transform  # type: ignore[return-value]
    if isinstance(transform, Real) and not isinstance(transform, bool) and abs(float(transform)) <= limits.MAX_LAMBDA:
        return float(transform)
    raise InputError(
        f"{transform!r} is not a transform. Choose None, 'log', 'sqrt', "
        f"or a Box-Cox lambda from -{limits.MAX_LAMBDA:g} to {limits.MAX_LAMBDA:g}."
    )


def _order(value: Any, name: str, letters: str, most_terms: int, most_differences: int) -> Order:
    try:
        ar, differences, ma = value
    except (TypeError, ValueError):
        raise InputError(f"{name} must be three whole numbers ({', '.join(letters)}), not {value!r}.") from None
    return (
        whole_number(ar, letters[0], 0, most_terms),
        whole_number(differences, letters[1], 0, most_differences),
        whole_number(ma, letters[2], 0, most_terms),
    )


def _flag(value: Any, name: str) -> bool:
    if type(value) is not bool and (isinstance(value, Iterable) or value not in (True, False)):
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def _items(value: Any, kind: type, name: str) -> tuple:
    if type(value) is tuple and not value:  # the usual case, in each of a search's many models
        return value
    if isinstance(value, tuple | list | set | frozenset) and all(isinstance(item, kind) for item in value):
        return tuple(dict.fromkeys(value))
    raise InputError(f"{name} must be a tuple of {kind.__name__} items, not {value!r}.")
