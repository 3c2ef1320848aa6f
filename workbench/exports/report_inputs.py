"""The report's blocks on transfer functions, interventions and scenarios."""

from collections.abc import Iterator

from markupsafe import Markup

from workbench import results
from workbench.charts.inputs import counterfactual, cross_correlation, response, scenarios
from workbench.exports import document as put
from workbench.results import inputs
from workbench.state.analysis import Analysis
from workbench.text import describing


def transfers(analysis: Analysis) -> Iterator[Markup]:
    checks = {one.correlation.name: one for one in results.diagnosis(analysis).transfer_checks}
    for name in inputs.with_responses(analysis):
        found = inputs.response(analysis, name)
        yield put.answer(found.summary)
        yield put.chart(response(found, describing.modelling_units(analysis.data, analysis.model)))
        if check := checks.get(name):
            advice = inputs.advice(analysis, name)
            yield put.chart(cross_correlation(advice.correlation))
            yield put.caption(f"Before the fit: {advice.reading} {advice.correlation.feedback}")
            yield put.chart(cross_correlation(check.correlation, "Residuals' CCF"))
            yield put.caption(f"{check.finding} {check.correlation.feedback}")


def interventions(analysis: Analysis) -> Iterator[Markup]:
    known = inputs.known_events(analysis)
    found = inputs.event_effect(analysis, known)
    yield put.answer(found.summary)
    yield put.chart(counterfactual(found, describing.units(analysis.data)))
    if known[1:]:
        yield put.bullets(inputs.event_effect(analysis, (event,)).summary for event in known)


def named_scenarios(analysis: Analysis) -> Iterator[Markup]:
    data = analysis.data
    yield put.chart(scenarios(results.series(data), inputs.scenario_forecasts(analysis), describing.units(data)))
    yield put.table(inputs.scenario_table(analysis))
    yield put.bullets(inputs.scenario_notes(analysis))
