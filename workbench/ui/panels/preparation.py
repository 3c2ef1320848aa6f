"""The Transform page's controls and evidence."""

from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from engine import InputError, Model, limits
from engine.identification.seasonality import seasonal_table
from workbench import describing, evidence, results, tables
from workbench.analysis import Analysis, Dataset
from workbench.charts import series
from workbench.formatting import fixed
from workbench.ui import controls, session, show

_TRANSFORMS = {"none": "None", "sqrt": "√", "log": "Log", "box-cox": "Box-Cox"}


def choices_of(model: Model) -> dict[str, Any]:
    """The choices that give an analysis this model's preparation."""
    removed = {"trend": model.trend, "seasonal_means": model.seasonal_means}
    return {"transform": model.transform, "d": model.order[1], "D": model.seasonal[1], **removed}


def choices(analysis: Analysis) -> None:
    model = analysis.model
    power = model.transform if isinstance(model.transform, float) else None
    controls.segments(
        "Transform",
        "scale",
        "box-cox" if power is not None else model.transform or "none",
        _TRANSFORMS,
        partial(_transform, analysis),
        help="Evens out swings that grow with the level. Forecasts come back in the original units.",
    )
    if power is not None:
        st.number_input(
            "Box-Cox λ",
            -limits.MAX_LAMBDA,
            limits.MAX_LAMBDA,
            step=0.05,
            required=True,
            help="1 changes nothing, 0.5 is like the square root and 0 is the log. It starts at Guerrero's choice.",
            **controls.bound("transform", power),
        )
    meaning = "Replaces each value by its change since the step before, which removes a wandering level."
    controls.segments("Differences, d", "d", model.order[1], _counts(limits.MAX_DIFFERENCES), help=meaning)
    if model.period > 1:
        meaning = f"Replaces each value by its change since {model.period} steps before, which removes a season."
        options = _counts(limits.MAX_SEASONAL_DIFFERENCES)
        controls.segments("Seasonal differences, D", "D", model.seasonal[1], options, help=meaning)


def verdict(data: Dataset, steps: Model) -> None:
    """What the tests make of the series as now prepared. One too short or too regular to test gets no verdict."""
    with suppress(InputError):
        show.notes(filter(None, [evidence.too_many_differences(data, steps)]))
        show.caption(evidence.unit_roots(data, steps, "constant").summary)


def unit_roots(data: Dataset, steps: Model) -> None:
    with st.container(horizontal=True, gap="large"):
        stage = controls.view("Series", "tested", {"after": "As prepared", "before": "Before differencing"})
        meaning = "Choose a trend to ask whether removing a straight line would do instead of a difference."
        about = controls.view("Stationary about", "about", {"constant": "A constant", "trend": "A trend"}, help=meaning)
    found = evidence.unit_roots(data, steps if stage == "after" else Model((0, 0, 0), transform=steps.transform), about)
    show.text(found.summary)
    show.table(tables.tests(found.tests))


def removal(steps: Model) -> None:
    show.caption(
        "For a trend or a season that never changes. It is fitted by least squares, taken out before the model is "
        "estimated, and put back in the forecasts, whose limits treat it as known."
    )
    shapes = {0: "None"} | {degree: shape.capitalize() for degree, shape in describing.TREND_SHAPES.items()}
    with st.container(horizontal=True, vertical_alignment="bottom", gap="large"):
        controls.segments("Polynomial trend", "trend", steps.trend, shapes)
        if steps.period > 1:
            st.toggle("Remove each season's mean", **controls.bound("seasonal_means", steps.seasonal_means))


def decomposition(data: Dataset, steps: Model) -> None:
    robust = st.toggle("Resist outliers", key="robust", help="Leaves outliers in the remainder.")
    parts = evidence.decomposition(data, steps, robust)
    show.figures(
        {"Seasonal strength": fixed(parts.seasonal_strength, 2), "Trend strength": fixed(parts.trend_strength, 2)}
    )
    show.chart(series.decomposition(parts, describing.modelling_units(data, steps)))


def seasons(data: Dataset, steps: Model) -> None:
    show.chart(series.seasons(seasonal_table(results.series(data), steps.period), describing.units(data)))
    show.caption("Lines of one shape mean a steady season. If they spread as they rise, try a transform.")


def _counts(most: int) -> dict[int, str]:
    return {times: str(times) for times in range(most + 1)}


def _transform(analysis: Analysis, name: str) -> None:
    if name != "box-cox":
        session.change(transform=None if name == "none" else name)
        return
    try:
        session.change(transform=evidence.best_lambda(analysis.data, analysis.model.period))
    except InputError as error:
        session.refuse(str(error))
