"""The order search, on the Identify and Estimate pages."""

from functools import partial

import streamlit as st

from engine import Model, limits
from engine.selection.ranking import CRITERIA, Search
from engine.selection.seasons import arma_period
from workbench.charts import selection
from workbench.results import evidence, searching
from workbench.state.analysis import Analysis
from workbench.text import describing
from workbench.text.escaping import markdown
from workbench.text.formatting import count
from workbench.ui import controls, navigation, session, show, waiting
from workbench.ui.panels.transform import preparation

_TOP_MODELS = 6
_WIDTHS = (5, 2, 2, 2)


def orders(analysis: Analysis, go_to_estimate: bool) -> None:
    """Adopting a model leads on to the Estimate page if `go_to_estimate`."""
    steps = analysis.model.preparation
    _settings(analysis)
    _caution(analysis, steps)
    request = analysis.data, steps, analysis.searched
    found = waiting.stoppable("Fitting the models", "search", request, partial(searching.search, analysis))
    if found is None:
        return
    show.text(found.conclusion)
    with st.grid(2, min_column_width=430, gap="medium"):
        with st.container(gap="xsmall"):
            _top_models(analysis, found, go_to_estimate)
        with st.container():
            show.chart(selection.order_heatmap(found))
    done = describing.listed(describing.preparation_steps(steps))
    basis = f"Every model is fitted by maximum likelihood to the series {f'after {done}' if done else 'as it is'}."
    key = "Each cell shows the best model at its p and q; × means that all were set aside."
    show.caption(" ".join([basis, key, *found.notes]))
    _all_models(found, go_to_estimate)


def _settings(analysis: Analysis) -> None:
    def limit(place: int, value: int) -> None:
        session.change(searched=tuple(value if k == place else old for k, old in enumerate(analysis.searched)))

    bounds = [("Highest p", limits.MAX_SEARCHED_ORDER), ("Highest q", limits.MAX_SEARCHED_ORDER)]
    if arma_period(analysis.model) > 1:
        bounds.append(("Highest P and Q", limits.MAX_SEASONAL_ORDER))
    with st.container(horizontal=True, gap="medium"):
        meaning = "Each rewards fit and charges for coefficients. AICc suits forecasting; BIC prefers smaller models."
        controls.segments("Rank by", "criterion", analysis.criterion, CRITERIA, help=meaning)
        for place, (label, most) in enumerate(bounds):
            binding = controls.binding(f"searched_{place}", analysis.searched[place], partial(limit, place))
            st.number_input(label, 0, most, step=1, width=140, **binding)


def _caution(analysis: Analysis, steps: Model) -> None:
    """Criteria cannot choose the preparation, so a search on a poor one finds the best of a poor lot."""
    advised = preparation.choices_of(evidence.recommendation(analysis.data, steps).model)
    if not (
        analysis.automatic
        or preparation.choices_of(steps) == advised
        or evidence.is_adequately_prepared(analysis.data, steps)
    ):
        warning = "The search keeps your transform and differences, and the Transform step recommends others."
        with show.callout(show.notes, [warning]):
            st.button("Use the recommended ones", key="prepare", on_click=session.change, kwargs=advised)


def _top_models(analysis: Analysis, found: Search, go_to_estimate: bool) -> None:
    ranks = [rank for rank, one in enumerate(found.candidates[:_TOP_MODELS]) if not one.set_aside]
    table = searching.ranking(found, ranks)
    for column, heading in zip(st.columns(_WIDTHS), ["Press to adopt", *table.columns[1:]], strict=False):
        column.caption(heading)
    for rank, (name, *cells, remark) in zip(ranks, table.to_numpy(), strict=True):
        model, (first, *others) = found.candidates[rank].model, st.columns(_WIDTHS, vertical_alignment="center")
        first.button(
            markdown(name),
            key=f"adopt_{rank}",
            icon=":material/check:" if searching.is_same(model, analysis.model) else None,
            help=markdown(remark) or None,
            width="stretch",
            on_click=_adopt,
            args=(model, go_to_estimate),
        )
        for column, cell in zip(others, cells, strict=True):
            column.markdown(markdown(cell))


def _all_models(found: Search, go_to_estimate: bool) -> None:
    aside = sum(bool(one.set_aside) for one in found.candidates)
    title = f"All {count(len(found.candidates), 'model')}"
    if aside:
        title += f", with the reasons for setting {aside} aside"
    if st.toggle(title, key="all_models"):
        models = {one.model: str(one.model) for one in found.candidates}
        adopt = partial(_adopt, go_to_estimate=go_to_estimate)
        controls.select("Adopt any of them", "adopt", "", models, adopt, index=None, width=380)
        with st.container(height=420, border=False):
            show.table(searching.ranking(found, range(len(found.candidates))))


def _adopt(model: Model, go_to_estimate: bool) -> None:
    if not searching.is_same(model, session.current().model):
        session.change(model=model)
    session.change(method="ml", start=None)
    if go_to_estimate and not session.has_error():
        navigation.go("estimate")
