"""Identification practice: the student's answer, its mark and the score."""

from typing import Any

import streamlit as st

from engine.estimation.equation import process_latex
from engine.learning.exercises import Exercise
from engine.learning.grading import Grade, grade
from workbench.charts import learning
from workbench.learning import simulations, wording
from workbench.learning.settings import RANGES, Practice
from workbench.ui import address, page, session, show
from workbench.ui.panels.learn import process

# Each order's label, its largest value, and the first level that asks for it.
_ORDERS = {
    "D": ("Seasonal differences, D", 1, 3),
    "d": ("Differences, d", 2, 2),
    "p": ("AR order, p", 3, 1),
    "q": ("MA order, q", 3, 1),
    "P": ("Seasonal AR, P", 2, 3),
    "Q": ("Seasonal MA, Q", 2, 3),
}


def grades() -> dict[Practice, Grade]:
    """The session's first answer to each series."""
    return st.session_state.setdefault("marks", {})


def choices(settings: Practice) -> dict[str, int]:
    """The level, and the orders that the student has chosen so far."""
    st.segmented_control(
        "Level",
        list(wording.LEVELS),
        format_func=wording.LEVELS.__getitem__,
        required=True,
        width="stretch",
        **address.binding(settings, "level"),
    )
    given, orders = grades().get(settings), dict.fromkeys("pdqPDQ", 0)
    if given:
        orders = dict(zip(orders, (*given.guess.order, *given.guess.seasonal), strict=True))
    for letter, (label, most, level) in _ORDERS.items():
        if settings.level >= level:
            key = _key(settings, letter)
            look: dict[str, Any] = {"required": True, "disabled": bool(given), "width": "stretch"}
            orders[letter] = st.segmented_control(label, range(most + 1), default=orders[letter], key=key, **look)
    process.number(settings, "series", "Series", "A level and a number give everyone the same series.")
    meaning = (
        "1 for the true model, or one as small that fits as well. A half for one that fits with a term or two more."
    )
    st.metric("Score", wording.score([one.points for one in grades().values()]), help=meaning)
    return orders


def question(settings: Practice, exercise: Exercise) -> None:
    brief = wording.HINTS[settings.level].format(period=exercise.process.period)
    with page.answer(f"Name the orders of series {settings.series:,}.", brief):
        st.button(
            "Check my answer",
            "recommended",
            on_click=_check,
            args=(settings, exercise),
            type="primary",
            icon=":material/check:",
        )


def verdict(settings: Practice, given: Grade) -> None:
    following = {"series": settings.series % RANGES["series"][1] + 1}
    with page.answer(given.verdict, given.comparison, "good" if given.points == 1 else "doubtful"):
        look: dict[str, Any] = {"icon": ":material/arrow_forward:", "icon_position": "right", "type": "primary"}
        st.button("Next series", "next", on_click=address.change, args=(Practice,), kwargs=following, **look)


def series_and_correlograms(exercise: Exercise, d: int, seasonal_d: int, *, solved: bool = False) -> None:
    taken = [f"{letter} = {order}" for letter, order in (("d", d), ("D", seasonal_d)) if order]
    title = f"The series after differencing ({', '.join(taken)})" if taken else "The series"
    y, sample = exercise.differenced(d, seasonal_d), exercise.correlogram(d, seasonal_d)
    show.chart(learning.series_and_correlograms(y, title, sample, exercise.process if solved else None))


def solution(exercise: Exercise) -> None:
    st.latex(process_latex(exercise.process))
    show.bullets(simulations.reasoning(exercise))
    series_and_correlograms(exercise, exercise.process.d, exercise.process.seasonal_d, solved=True)


def _key(settings: Practice, letter: str) -> str:
    """Each series starts with a blank answer."""
    return f"guess_{letter}_{settings.level}_{settings.series}"


def _check(settings: Practice, exercise: Exercise) -> None:
    orders = (st.session_state.get(_key(settings, letter), 0) for letter in "pdqPDQ")
    with session.catching_input_errors():
        grades().setdefault(settings, grade(exercise, exercise.model_with(*orders)))
