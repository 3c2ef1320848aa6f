"""`search`: choose the preparation, then fit and rank a whole grid of orders."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from engine import limits
from engine.cancellation import ThreadPool
from engine.errors import InputError, whole_number
from engine.estimation.fitting import fit
from engine.estimation.result import Fit
from engine.forecasting.forecast import check_option
from engine.model import Model, Transform
from engine.progress import Progress, checked_progress
from engine.selection.adequacy import is_adequate
from engine.selection.adviser import advise, own_terms
from engine.selection.calendar import country_for
from engine.selection.grid import LOGLIK_TOLERANCE, Grid, OrderSpec, max_seasonal_order, order_grid
from engine.selection.ranking import CRITERIA, Candidate, Criterion, Search, ranking_key, rejection_reason
from engine.selection.recent import check_own_terms, recent_window
from engine.selection.seasons import seasonal_cycles
from engine.terms.calendar.days import CalendarTerm
from engine.terms.event import Event
from engine.terms.fourier import Fourier
from engine.terms.transfer import Transfer
from engine.timeline import align

MAX_THREADS = 4
# So many of the best by each criterion are fitted again as `engine.fit` would, with its multistart search.
REFITTED_MODELS = 5
MAX_OPERATIONS = 2e10  # multiplications: some seconds


def search(
    y: Any,
    period: Any = None,
    *,
    transform: Transform | Literal["auto"] = "auto",
    seasonal_d: int | None = None,
    d: int | None = None,
    constant: bool | None = None,
    trend: int = 0,
    seasonal_means: bool = False,
    events: tuple[Event, ...] = (),
    fourier: tuple[Fourier, ...] | None = None,
    transfers: tuple[Transfer, ...] = (),
    calendar: tuple[CalendarTerm, ...] = (),
    country: str | None = None,
    regressors: Any = None,
    max_p: int = 3,
    max_q: int = 3,
    max_seasonal: int = 2,
    criterion: Criterion = "aicc",
    progress: Progress | None = None,
) -> Search:
    """Choose the preparation, then fit every order up to the maxima and rank them.

    Args:
        y: A Series or any sequence of numbers, with NaN for gaps.
        period: The steps in a season, or in several. None takes it from the dates.
        transform: As in `Model`, or "auto" to choose it.
        seasonal_d, d: The numbers of seasonal and ordinary differences. None chooses them.
        constant: Whether the models have one. None tries both.
        trend, seasonal_means, events, calendar, transfers: As in `Model`.
        fourier: As in `Model`. None chooses them.
        country: A code such as "US" or "ES-MD". Its holidays, trading days and Easter are kept where they help.
        regressors: A table of exogenous variables, with one row an observation.
        max_p, max_q: The highest AR and MA orders.
        max_seasonal: Bounds P and Q, and their sum where that is over 2.
        criterion: What to rank by: "aicc", "aic" or "bic".
        progress: Called as `progress(done, total)` on the caller's thread. An exception from it stops the work.

    Returns:
        The ranking. `best` is the winner's `Fit`, `table` has one row a model, and `conclusion` says how clear the
        lead is. `reasons` explain the preparation.

    Example:
        >>> import boxjenkins as bj
        >>> print(bj.search(bj.example("internet_usage"), d=1, transform=None).best.model)
        ARIMA(3,1,0)
    """
    whole, report = align(y, regressors), checked_progress(progress)
    check_option(criterion, "criterion", CRITERIA)
    most_p = whole_number(max_p, "max_p", 0, limits.MAX_SEARCHED_ORDER)
    most_q = whole_number(max_q, "max_q", 0, limits.MAX_SEARCHED_ORDER)
    most_seasonal = whole_number(max_seasonal, "max_seasonal", 0, limits.MAX_SEASONAL_ORDER)
    cycles = seasonal_cycles(whole, period)
    given = Model(
        (0, 0, 0),
        constant=constant,
        events=events,
        calendar=calendar,
        transfers=transfers,
        fourier=() if fourier is None else fourier,
    )

    check_own_terms(whole, own_terms(given))
    window, notes = recent_window(whole, (*cycles, *(term.period for term in given.fourier))), []
    if window.start:
        notes.append(
            f"The search used the latest {len(window):,} of the {len(whole):,} observations. A model that you adopt is "
            "fitted to them all, so its figures will differ."
        )
    own = replace(given, period=round(cycles[0]) if cycles and seasonal_means else 1)
    own = replace(own, trend=trend, seasonal_means=seasonal_means)
    advice = advise(
        whole,
        cycles,
        own,
        transform=transform,
        seasonal_d=seasonal_d,
        d=d,
        keep_fourier=fourier is not None,
        country=country_for(whole.timeline, country),
    )
    base, reasons = advice.model, advice.reasons

    if (room := max_seasonal_order(base, window.y.count())) < most_seasonal and base.period > 1:
        limit = f"limited to order {room}" if room else "left out"
        notes.append(f"Seasonal AR and MA terms were {limit}: the series has too few cycles of {base.period} for more.")
    constants = [bool(given.constant)] if constant is not None else [False, True] if base.differences < 2 else [False]
    if constant is None and window.start and not base.differences:
        constants = [True]  # the stretch's own mean says nothing of the level before it
    grid = Grid(window, base)
    wanted = order_grid(most_p, most_q, min(room, most_seasonal), constants)
    if exact := grid.exact_spec(constants):
        wanted = [exact]
    elif len(affordable := grid.affordable(wanted, MAX_OPERATIONS)) < len(wanted):
        notes.append(
            f"Each fit is slow here, so only the {len(affordable)} simplest of the {len(wanted)} models were tried."
        )
        wanted = affordable

    pool = ThreadPool(min(os.cpu_count() or 1, MAX_THREADS))
    try:
        judged = _GridSearch(grid, wanted, lambda model: fit(window, model), pool.map, report).run()
    finally:
        pool.shutdown(cancel_futures=True)
    winners = {name: grid.fits[min(judged, key=lambda spec: ranking_key(judged[spec], name))] for name in CRITERIA}
    notes += winners[criterion].problem.notes
    return Search(tuple(judged.values()), criterion, reasons, tuple(notes), winners).ranked_by(criterion)


class _GridSearch:
    """Fits the grid from warm starts, and then makes sure that its leaders score as they will when adopted."""

    def __init__(
        self,
        grid: Grid,
        wanted: list[OrderSpec],
        adopt: Callable[[Model], Fit],
        run: Callable[..., Any],
        report: Progress,
    ) -> None:
        self._grid, self._wanted, self._adopt, self._run, self._report = grid, wanted, adopt, run, report
        self._judged: dict[OrderSpec, Candidate] = {}
        self._adopted: dict[OrderSpec, float] = {}  # the log-likelihood that `engine.fit` reaches
        self._total = 2 * len(wanted)  # the second half stands for the leaders, whose number is not known ahead

    def run(self) -> dict[OrderSpec, Candidate]:
        grid, half = self._grid, len(self._wanted)
        self._report(0, self._total)
        self._fill(self._wanted)
        if not grid.fits:
            raise InputError(grid.failures[min(self._wanted, key=sum)])
        while leaders := self._leaders():
            for spec, adopted in zip(leaders, self._run(self._try_adopting, leaders), strict=True):
                self._adopted[spec] = adopted.loglik
                if adopted.loglik > grid.fits[spec].loglik - LOGLIK_TOLERANCE:
                    grid.fits[spec] = adopted
                self._judge(spec)
                self._report(half + len(self._adopted), self._total)
            # A higher peak has to be handed on to the models that contain it.
            while below_nested := [spec for spec in grid.fits if grid.is_below_nested(spec)]:
                before = [grid.fits[spec].loglik for spec in below_nested]
                self._fill(below_nested)
                if all(
                    grid.fits[spec].loglik <= old + LOGLIK_TOLERANCE
                    for spec, old in zip(below_nested, before, strict=True)
                ):
                    break
        self._report(self._total, self._total)
        return self._judged

    def _fill(self, wanted: Iterable[OrderSpec]) -> None:
        for spec in self._grid.fill(wanted, self._run):
            self._judge(spec)
            self._report(len(self._judged) + len(self._adopted), self._total)

    def _try_adopting(self, spec: OrderSpec) -> Fit:
        try:
            return self._adopt(self._grid.model(spec))
        except InputError:
            return self._grid.fits[spec]

    def _leaders(self) -> list[OrderSpec]:
        """Those that a visitor is likely to adopt, and that are not yet checked: the top ranks and the p by q table."""
        eligible = [spec for spec, candidate in self._judged.items() if not candidate.set_aside]
        quick = self._grid.cost(eligible) < MAX_OPERATIONS / 10
        leaders: set[OrderSpec] = set()
        for name in CRITERIA:
            ranked = sorted(eligible, key=lambda spec: ranking_key(self._judged[spec], name))
            leaders.update(ranked[:REFITTED_MODELS] if quick else ranked[:1])
            leaders.update({spec[:2]: spec for spec in reversed(ranked)}.values() if quick else ())
        return sorted(leaders - set(self._adopted))

    def _judge(self, spec: OrderSpec) -> None:
        if (fitted := self._grid.fits.get(spec)) is None:
            self._judged[spec] = Candidate(self._grid.model(spec), set_aside=self._grid.failures[spec])
            return
        remark = ""
        if fitted.loglik > self._adopted.get(spec, np.inf) + 0.01:
            shortfall = fitted.loglik - self._adopted[spec]
            remark = f"Fitted on its own, it stops at a peak whose log-likelihood is {shortfall:.2f} lower."
        try:
            adequate, reason = is_adequate(fitted), rejection_reason(fitted)
        except InputError as error:
            adequate, reason = None, str(error)
        scores = fitted.loglik, fitted.aicc, fitted.aic, fitted.bic
        self._judged[spec] = Candidate(fitted.model, *scores, adequate, reason, remark)
