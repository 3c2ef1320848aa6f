"""The Transform page's controls and evidence."""

from functools import partial
from typing import Any

import streamlit as st

from engine import Model, limits
from engine.identification.seasonality import seasonal_table
from engine.selection.adviser import Advice
from engine.selection.preparation import Choice
from workbench import results
from workbench.charts import series
from workbench.results import evidence
from workbench.state.analysis import Analysis, Dataset
from workbench.text import describing, reasons, tables
from workbench.text.formatting import fixed
from workbench.ui import controls, page, session, show

_TRANSFORMS = {"none": "None", "sqrt": "Sqrt", "log": "Log", "box-cox": "Box-Cox"}


def choices_of(model: Model) -> dict[str, Any]:
    """The choices that give an analysis this model's preparation."""
    removed = {"trend": model.trend, "seasonal_means": model.seasonal_means, "fourier": model.fourier}
    return {
        "transform": model.transform,
        "d": model.order[1],
        "D": model.seasonal[1],
        **removed,
        "calendar": model.calendar,
        "omitted": model.omitted,
    }


def choices(analysis: Analysis, advice: Advice) -> None:
    """Each choice, with the reason for its recommended value under it."""
    model = analysis.model
    with st.container(gap="xsmall"):
        _scale(analysis)
        show.caption(reasons.current(advice.transform.reason, model.transform == advice.transform.value))
    if model.period > 1:
        meaning = f"Replaces each value by its change since {model.period} steps before, which removes a season."
        most = limits.MAX_SEASONAL_DIFFERENCES
        _differences("Seasonal differences, D", "D", model.seasonal[1], most, meaning, advice.seasonal_d)
    meaning = "Replaces each value by its change since the step before, which removes a wandering level."
    _differences("Differences, d", "d", model.order[1], limits.MAX_DIFFERENCES, meaning, advice.d)
    in_use = bool(model.trend or model.seasonal_means)
    with st.expander("Remove a fixed trend or season", in_use, type="compact", key="removal"):
        _removal(model)


def omissions(model: Model, advice: Advice) -> None:
    """Name the effects that the model or the advice leaves out, and offer to bring them back."""
    if not model.omitted:
        show.notes(advice.omissions)
        return
    text = f"The model leaves out {describing.listed([repr(name) for name in model.omitted])}."
    if model.omitted == advice.model.omitted and model.differences:
        text += " The differences leave nothing to estimate that from. With fewer of them, it comes back."
    with show.callout(show.notes, [text]):
        st.button("Put back what is left out", key="restore", on_click=session.change, kwargs={"omitted": ()})


def other_reading(data: Dataset, steps: Model) -> None:
    """Where a straight line would do in place of these steps' difference, say so and lead that way."""
    if reason := evidence.trend_stationary_reading(data, steps):
        instead = choices_of(steps) | {"d": 0, "trend": 1, "omitted": ()}
        with show.callout(show.tip, reason):
            page.next_button("identify", "Remove the trend instead", primary=False, look={"key": "detrend"}, **instead)


def unit_roots(data: Dataset, steps: Model) -> None:
    with st.container(horizontal=True, gap="large"):
        stage = controls.view("Series", "tested", {"after": "As prepared", "before": "Before differencing"})
        meaning = "Choose a trend to ask whether removing a straight line would do instead of a difference."
        about = controls.view("Stationary about", "about", {"constant": "A constant", "trend": "A trend"}, help=meaning)
    tested = steps if stage == "after" else Model((0, 0, 0), transform=steps.transform)
    found = evidence.unit_roots(data, tested, about)
    show.text(found.summary)
    show.table(tables.tests(found.tests))
    show.caption(describing.unit_root_caption(data, tested))


def decomposition(data: Dataset, steps: Model) -> None:
    robust = st.toggle("Resist outliers", key="robust", help="Leaves outliers in the remainder.")
    parts = evidence.decomposition(data, steps, robust)
    show.metrics(
        {"Seasonal strength": fixed(parts.seasonal_strength, 2), "Trend strength": fixed(parts.trend_strength, 2)}
    )
    show.chart(series.decomposition(parts, describing.modelling_units(data, steps)))


def seasons(data: Dataset, steps: Model) -> None:
    show.chart(series.seasons(seasonal_table(results.series(data), steps.period), describing.units(data)))
    show.caption("Lines of one shape mean a steady season. If they spread as they rise, try a transform.")


def _differences(label: str, key: str, value: int, most: int, meaning: str, advised: Choice[int]) -> None:
    with st.container(gap="xsmall"):
        controls.segments(label, key, value, {k: str(k) for k in range(most + 1)}, help=meaning, width="stretch")
        show.caption(reasons.current(advised.reason, value == advised.value))


def _removal(model: Model) -> None:
    meaning = (
        "Alone, it is fitted by least squares and taken out, and prediction intervals treat it as known. Beside "
        "regressors, events or Fourier terms, it is estimated together with them."
    )
    shapes = {0: "None"} | {degree: shape.capitalize() for degree, shape in describing.TREND_SHAPES.items()}
    controls.select("Polynomial trend", "trend", model.trend, shapes, help=meaning)
    if model.period > 1:
        st.toggle("Each season's mean", help=meaning, **controls.binding("seasonal_means", model.seasonal_means))


def _scale(analysis: Analysis) -> None:
    transform = analysis.model.transform
    controls.segments(
        "Transform",
        "scale",
        "box-cox" if isinstance(transform, float) else transform or "none",
        _TRANSFORMS,
        partial(_transform, analysis),
        help="Evens out swings that grow with the level. Forecasts come back in the original units.",
        width="stretch",
    )
    if isinstance(transform, float):
        st.number_input(
            "Box-Cox λ",
            -limits.MAX_LAMBDA,
            limits.MAX_LAMBDA,
            step=0.05,
            help="1 changes nothing, 0.5 is like the square root and 0 is the log. It starts at Guerrero's choice.",
            **controls.binding("transform", transform),
        )


def _transform(analysis: Analysis, name: str) -> None:
    if name != "box-cox":
        session.change(transform=None if name == "none" else name)
        return
    with session.catching_input_errors():
        session.change(transform=evidence.best_lambda(analysis.data, analysis.model.period))
