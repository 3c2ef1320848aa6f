"""The automatic forecast in words: why it is what it is, and what to know before trusting it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from engine.automatic.ensemble import Ensemble
from engine.automatic.result import model_label
from engine.automatic.spikes import ends_in_a_jump
from engine.automatic.tuning import SHORT_SERIES_LENGTH
from engine.identification.samples import observed
from engine.model import Model
from engine.preparation.transforms import transform_name
from engine.selection.adviser import Advice
from engine.terms.event import Event
from engine.timeline import Window
from engine.wording import counted

_WORTH_SAYING = 1.1  # times as wide


def reasons(advice: Advice, ensemble: Ensemble, best: Model) -> Iterator[str]:
    """A sentence for each choice, in order."""
    advised, members, past = advice.model.transform, ensemble.members, ensemble.past
    if best.transform == advised:
        yield advice.transform.reason
    else:
        yield (
            f"Use the {transform_name(best.transform)}: its models carry {ensemble.scale_weights[best.transform]:.0%} "
            f"of the weight, though the size of the swings suggests the {transform_name(advised)}."
        )
    yield from advice.reasons[1:]
    yield f"The best single model with this preparation is {best}."
    if np.isfinite(ensemble.errors).any() and len(ensemble.candidates) > 1:
        yield (
            f"Each of {len(ensemble.candidates)} candidates forecast the last {counted(past.span, 'step')} from "
            f"{counted(len(past.origins), 'origin')}, up to {counted(past.horizon, 'step')} ahead. Those that erred "
            "less gained weight."
        )
    if (recent := ensemble.recent_weight) > 1 / 2:
        length = min(len(candidate.window) for candidate in ensemble.candidates)
        yield f"Fits to the latest {length:,} steps alone carry {recent:.0%} of the weight: older values mislead."
    if ensemble.widening >= _WORTH_SAYING:
        yield (
            "The models lately erred by more than they allow for, so their prediction intervals are widened by about "
            f"{ensemble.widening - 1:.0%}."
        )
    if len(members) > 1:
        yield (
            f"The forecast combines {len(members)} models, because the data leave the choice open and a combination "
            "usually errs less than any one. At each step it leaves out the highest and the lowest quarter of the "
            "weight, and its prediction intervals widen where the models disagree."
        )
    elif members[0][0] != best:
        yield f"The forecast comes from {model_label(members[0][0])}, which lately did far better than any other."


def cautions(y: pd.Series, start: int, horizon: int) -> Iterator[str]:
    values = y.to_numpy()[start:]
    seen = observed(values)
    if start:
        yield f"The models use the latest {len(values):,} of the {len(y):,} observations. Older ones would add little."
    if len(seen) < SHORT_SERIES_LENGTH:
        yield f"With only {len(seen)} values, the forecast and its prediction intervals are rough."
    elif horizon > len(seen):
        yield "The forecast runs further ahead than the data run back, so its later part is little more than a guess."
    if (gaps := len(values) - len(seen)) > len(values) / 10:
        yield f"The series lacks {gaps:,} of its {len(values):,} values. The models skip gaps, and fill in nothing."
    if np.isnan(values[-1]):
        yield "The series ends in a gap. The forecast starts after it, so even its first prediction interval is wide."
    if ends_in_a_jump(seen):
        yield "The last value is far beyond the series' usual movement. Check it, because the forecast rests on it."
    if 0.5 < (zeros := np.mean(seen == 0)) < 1:
        yield (
            f"{zeros:.0%} of the values are zero, which suits ARIMA badly. Read the forecast as an average rate, and "
            "expect the occasional value far above the prediction interval."
        )


def spike_note(window: Window, spikes: tuple[Event, ...]) -> str:
    dates = ", ".join(window.timeline.label(spike.at(window.timeline)) for spike in spikes)
    return (
        f"The series has a spike far beyond its usual movement at {dates}. The models take that as an error or a "
        "one-off, so neither the forecast nor its prediction intervals allow for another."
    )
