"""The model's estimates of the missing values."""

import pandas as pd

import engine
from workbench import results
from workbench.server.cache import cached
from workbench.state.analysis import Analysis

_fill_gaps = cached(engine.fill_gaps)


def filled(analysis: Analysis) -> pd.DataFrame:
    return _fill_gaps(results.fit(analysis))


def completed(analysis: Analysis) -> pd.DataFrame:
    """The series with an estimate in each gap. `filled` marks those, and only they have intervals."""
    y, table = results.series(analysis.data), filled(analysis).reindex(results.series(analysis.data).index)
    marked = pd.DataFrame({"value": y.fillna(table["estimate"]), "filled": table["estimate"].notna()})
    return marked.join(table.drop(columns=["estimate", "std_error"]))
