"""The Estimate page's likelihood surface."""

import pandas as pd
import streamlit as st

from engine import Fit
from engine.estimation.inference.covariance import confidence_ellipse
from engine.estimation.inference.surface import likelihood_profile, likelihood_surface
from workbench import results
from workbench.charts import likelihood
from workbench.learning.truth import true_values
from workbench.server.cache import cached
from workbench.state.analysis import Analysis
from workbench.text.formatting import same_precision
from workbench.ui import show

_profile, _surface = cached(likelihood_profile), cached(likelihood_surface)


def surface(analysis: Analysis) -> None:
    with show.spinner("Fitting by every suitable method"):
        fit = results.fit_of(analysis.data, analysis.model, "ml", None)
        table = results.comparison(analysis.data, analysis.model, **analysis.method_options).estimates
    names = list(fit.coefficients.index)
    if not names:
        show.caption("This model has no coefficients, so its likelihood is a single number.")
        return
    estimates = table.pivot_table("estimate", "label", "coefficient", sort=False)
    with st.container(horizontal=True):
        first = st.selectbox(
            "Coefficient", names, key="surface_first", help="Its profile is drawn, and it runs across."
        )
        others = [name for name in names if name != first]
        second = st.selectbox("Together with", others, key="surface_second", disabled=not others)
    with show.spinner("Tracing the likelihood"):
        _one(fit, first, estimates, true_values(analysis))
        if second:
            _two(fit, first, second, estimates, true_values(analysis))


def _one(fit: Fit, name: str, estimates: pd.DataFrame, truth: dict[str, float]) -> None:
    found, row = _profile(fit, name), fit.coefficients.loc[name]
    show.chart(likelihood.profile(found, estimates, truth))
    lower, upper, *usual = same_precision(
        [found.lower, found.upper, row["lower"], row["upper"]], (found.upper - found.lower) / 10
    )
    words = f"The 95% interval, where the curve is within 1.92 of its peak, runs from {lower} to {upper}."
    if fit.covariance is not None:
        words += f" The standard error, which takes the curve for a parabola, gives {usual[0]} to {usual[1]}."
    show.caption(" ".join([words, *found.notes]))


def _two(fit: Fit, first: str, second: str, estimates: pd.DataFrame, truth: dict[str, float]) -> None:
    ellipse = None if fit.covariance is None else confidence_ellipse(fit, first, second)
    show.chart(likelihood.surface(_surface(fit, first, second), estimates, ellipse, truth))
    show.caption(
        "The ellipse comes from maximum likelihood's standard errors, and can be trusted where it follows the thick "
        "95% contour. A long ridge means that the data fix only a combination of the two. The regions end where the "
        "model stops being causal and invertible."
    )
