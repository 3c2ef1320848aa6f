"""The controls that set a known process, which the playground and the lab share."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from math import ceil, comb
from typing import Any

import streamlit as st

from engine import InputError
from workbench.learning import links, presets
from workbench.learning.settings import MAX_TERMS, RANGES
from workbench.ui import address, controls, page, session

_FACTORS = {
    "ar": ("AR order, p", "AR coefficients", "φ", "The weights of past values, from lag 1."),
    "ma": ("MA order, q", "MA coefficients", "θ", "The weights of past shocks, from lag 1."),
    "sar": ("Seasonal AR, P", "Seasonal AR coefficients", "Φ", "The weights of the values whole seasons back."),
    "sma": ("Seasonal MA, Q", "Seasonal MA coefficients", "Θ", "The weights of the shocks whole seasons back."),
}
_SUBSCRIPTS = "₁₂₃₄₅₆"


def preset(settings: Any) -> None:
    known, name = presets.PRESETS[type(settings)], presets.matching(settings)
    controls.select(
        "Start from",
        address.widget_key(settings, "preset"),
        name,
        {key: one.title for key, one in known.items()},
        lambda key: address.adopt(known[key].settings),
        index=None,
        placeholder="Your own settings",
        help="Each shows one idea. The address always holds the current settings, so copy it to share them.",
    )


def terms(settings: Any, *factors: str) -> None:
    """The order of each factor, and then a slider for each coefficient."""
    for factor in factors:
        label, _, _, meaning = _FACTORS[factor]
        key, resize = address.widget_key(settings, f"{factor}_order"), partial(_resize, settings, factor)
        held = controls.binding(key, len(getattr(settings, factor)), resize)
        st.number_input(label, 0, MAX_TERMS[factor], step=1, help=meaning, **held)
    for factor in factors:
        values = getattr(settings, factor)
        for position, value in enumerate(values):
            # A stable model's coefficient can reach this binomial, and the slider goes a little beyond.
            reach = max(comb(len(values), position + 1), ceil(abs(value) - 0.25)) + 0.25
            key = address.widget_key(settings, f"{factor}{position + 1}_to_{reach:.0f}")
            held = controls.binding(key, value, partial(_move, settings, factor, position))
            st.slider(_FACTORS[factor][2] + _SUBSCRIPTS[position], -reach, reach, step=0.01, format="%g", **held)


def typed(settings: Any) -> None:
    with st.expander("Type the coefficients", type="compact", key=address.widget_key(settings, "typing")):
        for factor, (_, label, _, meaning) in _FACTORS.items():
            text, apply = links.format_coefficients(getattr(settings, factor)), partial(_type, settings, factor)
            held = controls.binding(address.widget_key(settings, factor), text, apply)
            st.text_input(label, placeholder="Such as 0.5, -0.2", help=meaning, **held)


def number(settings: Any, name: str, label: str, meaning: str, **look: Any) -> None:
    lowest, highest = RANGES[name]
    st.number_input(label, lowest, highest, help=meaning, **address.binding(settings, name), **look)


def period(settings: Any) -> None:
    number(settings, "period", "Period, s", "The number of steps in a season. It matters only with seasonal terms.")


def seed(settings: Any) -> None:
    number(settings, "seed", "Seed", "The same seed always gives the same shocks.")


def row() -> Any:
    """A place inside a folded section where controls flow as they do in the card."""
    return st.container(horizontal=True)


@contextmanager
def stop_on_error(place: Any, headline: str) -> Iterator[None]:
    """If the settings cannot work, say why where the answer would be, and stop."""
    try:
        yield
    except InputError as error:
        with place:
            page.answer(headline, str(error), "doubtful")
        st.stop()


def _resize(settings: Any, factor: str, order: int) -> None:
    """A new term starts at zero, so that nothing changes until its slider moves."""
    padded = getattr(settings, factor) + (0.0,) * MAX_TERMS[factor]
    address.change(type(settings), **{factor: padded[:order]})


def _move(settings: Any, factor: str, position: int, value: float) -> None:
    values = getattr(address.latest(type(settings)), factor)
    address.change(type(settings), **{factor: (*values[:position], round(value, 4) + 0.0, *values[position + 1 :])})


def _type(settings: Any, factor: str, text: str) -> None:
    with session.catching_input_errors():
        address.change(type(settings), **{factor: links.parse_setting(type(settings), factor, text)})
