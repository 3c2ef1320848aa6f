"""The Estimate page's controls."""

import streamlit as st

from engine import InputError, limits
from engine.estimation.methods import METHODS, Family
from engine.estimation.starts import STARTS
from workbench.state.analysis import Analysis
from workbench.text.describing import METHOD_LABELS
from workbench.ui import controls, page

_ORDERS = {
    "p": ("AR order, p", limits.MAX_ORDER, "How many past values the series depends on."),
    "q": ("MA order, q", limits.MAX_ORDER, "How many past shocks the series depends on."),
    "P": ("Seasonal AR, P", limits.MAX_SEASONAL_ORDER, "How many past seasons' values it depends on."),
    "Q": ("Seasonal MA, Q", limits.MAX_SEASONAL_ORDER, "How many past seasons' shocks it depends on."),
    "d": ("Differences, d", limits.MAX_DIFFERENCES, "As chosen on the Transform page."),
    "D": ("Seasonal, D", limits.MAX_SEASONAL_DIFFERENCES, "Seasonal differences, as chosen on the Transform page."),
}


def choices(analysis: Analysis) -> None:
    model = analysis.model
    orders = dict(zip("pdqPDQ", (*model.order, *model.seasonal), strict=True))
    for letter, (label, most, meaning) in _ORDERS.items():
        if letter.islower() or model.period > 1:
            controls.integer_input(label, letter, orders[letter], 0, most, help=meaning)
    st.toggle(
        f"Include a {model.constant_term.name}",
        help="A mean is the level of an undifferenced series, and a drift a steady slope after one difference. "
        "After more, a constant curves the trend.",
        **controls.binding("constant", model.constant_name is not None),
    )
    controls.select("Method", "method", analysis.method, METHOD_LABELS, help=METHODS[analysis.method].use)
    _method_options(analysis)
    with st.expander("Starting values and zeros", type="compact", key="more"):
        _more(analysis)


def _method_options(analysis: Analysis) -> None:
    options = METHODS[analysis.method].options
    if "depth" in options:
        st.number_input(
            "Depth",
            1,
            limits.MAX_DEPTH,
            None,
            placeholder="Automatic",
            help="The lags in the long predictor that the method starts from. Too few bias the estimates, and too many "
            "make them noisy. Automatic is about (ln N)², or 21 for 100 values.",
            **controls.binding("depth", analysis.depth),
        )
    if "refine" in options:
        st.toggle(
            "Refine the estimates",
            help="A last Gauss-Newton step, which makes them as precise as maximum likelihood on a long series.",
            **controls.binding("refine", analysis.refine),
        )


def _more(analysis: Analysis) -> None:
    model = analysis.model
    controls.select(
        "Starting values",
        "start",
        analysis.start,
        {None: "Automatic, from several points", **STARTS},
        disabled=METHODS[analysis.method].family is not Family.ITERATIVE,
        help="Where an iterative method begins its search. From a single start it may stop at a lower peak.",
    )
    st.multiselect(
        "Hold at zero",
        model.arma_names,
        placeholder="None",
        help="For a subset model, such as an AR(9) with only lags 1, 2 and 9.",
        **controls.binding("zeros", list(model.zeros)),
    )


def failure(analysis: Analysis, error: InputError) -> None:
    with page.answer(f"{analysis.model} could not be fitted.", str(error), "doubtful"):
        if analysis.method != "ml":
            page.apply_button("Use maximum likelihood", method="ml", start=None)
