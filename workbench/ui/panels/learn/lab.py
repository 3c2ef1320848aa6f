"""The estimator lab's controls, and running its experiment."""

import time
from typing import Any

import streamlit as st

from engine.estimation.methods import METHODS
from engine.learning.sampling_distributions import ExperimentResult
from workbench.learning import simulations
from workbench.learning.settings import MAX_METHODS, Lab
from workbench.ui import address, controls
from workbench.ui.panels.learn import process

_EXTRAS = {"none": "None", "ar": "One AR", "ma": "One MA"}
_PROGRESS_DELAY = 0.1  # seconds; a result that is already cached shows no bar


def choices(settings: Lab) -> None:
    process.preset(settings)
    process.terms(settings, "ar", "ma")
    process.number(settings, "n", "Length", "The number of values in each series.", step=50)
    process.number(settings, "reps", "Replications", "The number of series. A very large number is cut.", step=250)
    st.multiselect(
        "Methods",
        list(METHODS),
        format_func=lambda name: METHODS[name].label,
        max_selections=MAX_METHODS,
        wrap=True,
        help="Those that do not suit the model are left out.",
        **controls.binding("lab_methods", list(settings.methods), lambda new: address.change(Lab, methods=tuple(new))),
    )
    with st.expander("Variations", settings.grow or settings.mean or settings.extra != "none", type="compact"):
        meaning = "Each method also fits a model with one term more than the truth has."
        st.segmented_control(
            "Needless terms",
            list(_EXTRAS),
            format_func=_EXTRAS.__getitem__,
            required=True,
            help=meaning,
            **address.binding(settings, "extra"),
        )
        meaning = "Shows how fast the errors shrink, and whether the methods converge."
        st.toggle("Repeat at 4 and 16 times the length", help=meaning, **address.binding(settings, "grow"))
        meaning = "The true mean is zero. Having to estimate it adds to the bias of AR estimates."
        st.toggle("Estimate the mean too", help=meaning, **address.binding(settings, "mean"))
        process.seed(settings)
    with st.expander("Seasonal terms", bool(settings.sar or settings.sma), type="compact"), process.row():
        process.terms(settings, "sar", "sma")
        process.period(settings)
    process.typed(settings)


def run_experiment(settings: Lab) -> ExperimentResult:
    """Run in batches, so that the bar moves and a change of mind can stop the experiment."""
    bar, started = st.empty(), time.monotonic()
    experiment = simulations.experiment(settings)
    for part in experiment.batches:
        simulations.batch(experiment, part)
        if time.monotonic() - started > _PROGRESS_DELAY:
            done, total = part.stop, experiment.replications
            bar.progress(done / total, f"Fitted {done:,} of {total:,} series")
    bar.empty()
    return simulations.experiment_result(experiment)


def length_and_coefficient(result: ExperimentResult) -> tuple[int, str]:
    """The length and the coefficient to show."""
    with st.container(horizontal=True, width="content"):
        lengths = {n: f"{n:,}" for n in result.experiment.lengths}
        return _one_of("Length", lengths), _one_of("Coefficient", {name: name for name in result.coefficients})


def _one_of(label: str, options: dict) -> Any:
    if len(options) == 1:
        return next(iter(options))
    # The key changes with the options, so that a choice never outlives them.
    return controls.view(label, "_".join(["lab_shown", *map(str, options)]), options, label_visibility="collapsed")
