"""The changing variance of an Analysis's residuals."""

import engine
from engine.diagnostics.verdict import variance_changes
from engine.forecasting.garch import Volatility
from workbench import results
from workbench.server.cache import cached
from workbench.state.analysis import Analysis

_of_fit = cached(engine.volatility)


def of(analysis: Analysis) -> Volatility:
    return _of_fit(results.fit(analysis))


def is_in_use(analysis: Analysis) -> bool:
    return analysis.uncertainty == "garch" and not (analysis.combined or analysis.baseline)


def is_called_for(analysis: Analysis) -> bool:
    return variance_changes(results.diagnosis(analysis).tests)
