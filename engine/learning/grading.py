"""Marking a guess at an exercise's orders, and the reasoning that leads to the true ones."""

from dataclasses import dataclass

from engine.arrays import BoolArray, IntArray
from engine.estimation.fitting import fit
from engine.learning.exercises import PERSISTENCE_LAG, PERSISTENCE_SEASONS, Exercise
from engine.model import Model

AICC_TIE = 2.0  # in AICc
# A needless term costs about 2 in AICc even where it changes nothing else.
MAX_EXTRA_TERMS, EXTRA_TERMS_AICC_MARGIN = 2, 4.5


@dataclass(frozen=True)
class Grade:
    """`points` is 1 for the true model or one as small that fits as well, and a half for a slightly larger one."""

    guess: Model
    points: float
    verdict: str
    comparison: str


def grade(exercise: Exercise, guess: Model) -> Grade:
    true = exercise.model
    if guess == true:
        return Grade(guess, 1, f"Right: it is {true}.", "You named the model that made the series.")
    if (guess.order[1], guess.seasonal[1]) != (true.order[1], true.seasonal[1]):
        return Grade(guess, 0, f"Not this time: it is {true}.", _differencing_fault(guess, true))
    gap = fit(exercise.y, guess).aicc - fit(exercise.y, true).aicc
    extra = guess.arma_count - true.arma_count
    aicc = f"The AICc of your {guess} is {abs(gap):.1f} {'above' if gap > 0 else 'below'} the true model's"
    if gap <= AICC_TIE and extra <= 0:
        why = f"{aicc}, with no more terms. These data give no reason to prefer the truth."
        return Grade(guess, 1, f"Full credit: it is {true}, but the data cannot tell yours from it.", why)
    if gap <= EXTRA_TERMS_AICC_MARGIN and 0 < extra <= MAX_EXTRA_TERMS:
        why = f"{aicc}. It fits about as well, but it spends more terms to do so."
        return Grade(guess, 0.5, f"Half credit: it is {true}, and yours is larger than it need be.", why)
    why = (
        f"{aicc}, and it has {extra} more terms."
        if extra > MAX_EXTRA_TERMS
        else f"{aicc}, so the data prefer the truth."
    )
    return Grade(guess, 0, f"Not this time: it is {true}.", why)


def reasoning(exercise: Exercise) -> tuple[str, ...]:
    """The steps from the charts to the true orders, quoting this sample."""
    p, d, q, seasonal_p, seasonal_d, seasonal_q = exercise.orders
    period, (short, seasonal) = exercise.process.period, exercise.persistence
    steps = []
    if period > 1:
        seen = f"{'After an ordinary difference, the' if d else 'The'} ACF at lag {PERSISTENCE_SEASONS * period} is"
        means = "the season persists, so D = 1" if seasonal_d else "no seasonal pattern persists, so D = 0"
        steps.append(f"{seen} {seasonal:z.2f}: {means}.")
    means = "it falls slowly and the level wanders, so d = 1" if d else "the series returns to its level, so d = 0"
    seen = "After the seasonal difference, the" if seasonal_d else "The"
    steps.append(f"{seen} ACF at lag {PERSISTENCE_LAG} is {short:z.2f}: {means}.")
    steps.append(_cutoff_pattern("At the first lags", p, q, 1, "pq"))
    if period > 1:
        steps.append(_cutoff_pattern(f"At lags {period}, {2 * period}, …", seasonal_p, seasonal_q, period, "PQ"))
        if p + q and seasonal_p + seasonal_q:
            steps.append(f"Spikes on either side of lag {period} are echoes of the two parts, and need no terms.")
    sample = exercise.correlogram(d, seasonal_d)
    acf, pacf = (_significant_lags(sample.lags, flags) for flags in (sample.acf_significant, sample.pacf_significant))
    steps.append(
        f"In this sample the ACF is outside the band at {acf}, and the PACF at {pacf}. A spike where the model's own "
        "value is near zero is chance: expect one in twenty, or more in the ACF, whose errors run together."
    )
    return tuple(steps)


def _cutoff_pattern(where: str, ar: int, ma: int, step: int, letters: str) -> str:
    if ar and ma:
        pattern = "both the ACF and the PACF die away and neither cuts off, the mark of a mixed model"
    elif ar:
        pattern = f"the PACF cuts off after lag {ar * step} while the ACF dies away, the mark of AR terms"
    elif ma:
        pattern = f"the ACF cuts off after lag {ma * step} while the PACF dies away, the mark of MA terms"
    else:
        pattern = "there is nothing to explain"
    return f"{where} {pattern}: {letters[0]} = {ar} and {letters[1]} = {ma}."


def _significant_lags(lags: IntArray, flags: BoolArray) -> str:
    found = [str(lag) for lag in lags[flags]]
    if len(found) < 2:
        return f"lag {found[0]}" if found else "no lag"
    return f"lags {', '.join(found[:-1])} and {found[-1]}"


def _differencing_fault(guess: Model, true: Model) -> str:
    faults = []
    for kind, taken, needed in (
        ("ordinary", guess.order[1], true.order[1]),
        ("seasonal", guess.seasonal[1], true.seasonal[1]),
    ):
        if taken > needed:
            faults.append(f"You took too many {kind} differences, which adds an MA root on the unit circle.")
        elif taken < needed:
            faults.append(f"The series needs one {kind} difference: without it, the ACF hardly falls.")
    return " ".join(faults)
