"""Which cycles a series has, and which of them Fourier terms describe better than a seasonal ARIMA."""

from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import FloatArray, IntArray
from engine.errors import InputError
from engine.identification.samples import is_constant, observed, standardised
from engine.identification.seasonality import detect_period
from engine.model import Model
from engine.selection.preparation import Choice
from engine.terms.fourier import Fourier, fourier_columns
from engine.timeline import Window, align

# Beyond this, a seasonal ARIMA spends too much of the data on learning each season's level apart.
LONGEST_ARIMA_SEASON = 48
MIN_CYCLES = 1.9  # two years of weeks are a little short of two cycles
MAX_CYCLES = 3
MAX_HARMONICS = 24
ALL_HARMONICS = 36
LAGS = 3


def seasonal_cycles(y: pd.Series | Window, period: Any) -> tuple[float, ...]:
    """The cycles' lengths in steps, shortest first, from None, a number or several numbers.

    None takes the calendar's cycles, or else one that the data show. A number that is the calendar's shortest cycle,
    such as 52 for weeks or 24 for hours, also stands for the calendar's cycles.
    """
    window = align(y)
    natural = window.timeline.periods
    if period is None:
        return natural or tuple(cycle for cycle in [detect_period(window)] if cycle > 1)
    several = isinstance(period, Iterable) and not isinstance(period, str | bytes)
    given = list(period) if several else [period]
    for cycle in given:
        is_number = isinstance(cycle, Real) and not isinstance(cycle, bool)
        if not (is_number and (cycle == 1 or 2 <= cycle <= limits.MAX_OBSERVATIONS)):
            raise InputError(
                f"{cycle!r} is not a seasonal period. Give 1 for none, or a number of steps such as 12, 52.18 or "
                "(24, 168)."
            )
    given = [window.timeline.in_open_steps(cycle) for cycle in given]
    if not several and natural and given[0] == round(natural[0]):
        return natural
    cycles = sorted({float(cycle) for cycle in given if cycle > 1})
    if len(cycles) > MAX_CYCLES:
        raise InputError(f"There are {len(cycles)} seasonal periods. Keep the {MAX_CYCLES} that matter most.")
    return tuple(cycles)


def arima_period(cycles: tuple[float, ...]) -> int:
    """The shortest cycle, where a seasonal ARIMA suits it; else 1."""
    return int(cycles[0]) if cycles and cycles[0] % 1 == 0 and cycles[0] <= LONGEST_ARIMA_SEASON else 1


def arma_period(model: Model) -> int:
    """The lag for seasonal AR and MA terms: none where Fourier terms alone describe a long season."""
    is_left = model.fourier and model.period > LONGEST_ARIMA_SEASON and not (model.seasonal[1] or model.seasonal_means)
    return 1 if is_left else model.period


def model_cycles(y: pd.Series | Window, model: Model) -> tuple[float, ...]:
    """The Fourier terms' cycles, the period, and the calendar's cycles that go with it. 52.18 stands for 52."""
    lengths = [*seasonal_cycles(y, model.period), *(term.period for term in model.fourier)]
    return tuple(sorted({round(length): float(length) for length in lengths}.values())[:MAX_CYCLES])


def choose_fourier(
    scaled: FloatArray, cycles: tuple[float, ...], most: int = ALL_HARMONICS
) -> Choice[tuple[Fourier, ...]] | None:
    """Fourier terms for the cycles that the seasonal ARIMA leaves, or None where it leaves none.

    They have no more than `most` harmonics between them.
    """
    period = arima_period(cycles)
    left = [cycle for cycle in cycles if cycle != period]
    if not left:
        return None
    if not most:
        return Choice((), "No Fourier terms: the other terms already reach the limit for a series of this length.")
    seen = [cycle for cycle in cycles if len(observed(scaled)) >= MIN_CYCLES * cycle]
    terms = _best_terms(scaled, seen, most) if set(seen) & set(left) and not is_constant(scaled) else []
    # Days within a week share frequencies with it, so a seasonal difference of the one would remove terms of the other.
    if not any(term.period != period and term.period % period == 0 for term in terms):
        terms = [term for term in terms if term.period != period]
    if terms:
        counts = " and ".join(f"{term.harmonics} for the cycle of {term.period:g} steps" for term in terms)
        kind = "several seasons" if len(cycles) > 1 else "a fractional season" if cycles[0] % 1 else "so long a season"
        return Choice(tuple(terms), f"Use Fourier terms, which suit {kind}. Harmonics, by AICc: {counts}.")
    lengths = " or ".join(f"{cycle:g}" for cycle in left)
    if set(seen) & set(left):
        return Choice((), f"No Fourier terms: the series shows no clear cycle of {lengths} steps.")
    return Choice((), f"No Fourier terms: judging a cycle of {lengths} steps needs two full rounds of it.")


def _best_terms(scaled: FloatArray, cycles: list[float], allowed: int) -> list[Fourier]:
    """Cycle by cycle, in a regression on a trend and recent values, which keep wandering from passing for a season."""
    values = standardised(scaled, "A season", 2)[0]
    lagged = np.array([np.concatenate([np.full(lag, np.nan), values])[: len(values)] for lag in range(1, LAGS + 1)])
    complete = ~np.isnan(values + lagged.sum(axis=0))
    if complete.sum() < len(observed(values)) / 2:
        lagged, complete = lagged[:0], ~np.isnan(values)
    positions = np.flatnonzero(complete)
    known = np.vstack([np.ones(len(positions)), positions / len(values), lagged[:, positions]])
    terms: list[Fourier] = []
    for cycle in cycles:
        spare = min(ALL_HARMONICS, allowed) - sum(term.harmonics for term in terms)
        if allowed < ALL_HARMONICS:  # the longer cycles need their share
            spare //= len(cycles) - cycles.index(cycle)
        room = min(spare, (len(positions) - len(known)) // 6)
        most = min(int(cycle / 2), room, MAX_HARMONICS if cycle == cycles[-1] else MAX_HARMONICS // 2)
        if most > 0 and (harmonics := _best_count(values[positions], known, positions, terms, Fourier(cycle, most))):
            terms.append(Fourier(cycle, harmonics))
    return terms


def _best_count(values: FloatArray, known: FloatArray, positions: IntArray, terms: list[Fourier], most: Fourier) -> int:
    """The number of harmonics with the lowest AICc, or 0 unless the stricter BIC finds the cycle at all."""
    waves = fourier_columns((*terms, most), positions)
    # One QR gives the sum of squares of every model in the nested sequence.
    triangle = np.asarray(np.linalg.qr(np.vstack([known, *waves.values(), values]).T, mode="r"))
    unexplained = np.cumsum(triangle[::-1, -1] ** 2)[::-1]
    choices = [terms, *([*terms, Fourier(most.period, k)] for k in range(1, most.harmonics + 1))]
    counts = len(known) + np.array([len(fourier_columns(tuple(choice), positions[:1])) for choice in choices])
    # Where gaps hide part of the cycle, the higher harmonics repeat the lower ones.
    distinct = np.cumprod(np.abs(triangle.diagonal()[len(known) : -1]) > 1e-3).sum()
    counts, n = counts[counts <= len(known) + distinct], len(values)
    if len(counts) < 2:
        return 0
    misfit = n * np.log(unexplained[counts] + 1e-20 * n)
    if np.argmin(misfit + np.log(n) * counts) == 0:
        return 0
    return int(np.argmin(misfit + 2 * counts * n / (n - counts - 1)))
