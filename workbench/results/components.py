"""The components of an analysis' series, for the page and for the files."""

import pandas as pd

import engine
from engine import InputError
from workbench import results
from workbench.server.cache import cached
from workbench.state.analysis import Analysis
from workbench.text.effects import components_caption

_of_fit = cached(engine.components)


def of(analysis: Analysis) -> pd.DataFrame:
    return _of_fit(results.fit(analysis))


def for_files(analysis: Analysis) -> pd.DataFrame:
    """A column of factors says so in its name, since no caption goes with it."""
    table = of(analysis)
    factors = table.columns.difference(["observed", "trend", "adjusted"]) if table.attrs["factors"] else []
    return table.rename(columns={name: f"{name}_factor" for name in factors})


def account(analysis: Analysis) -> str:
    """What the components mean, or why there are none."""
    try:
        table = of(analysis)
    except InputError as error:
        return str(error)
    return " ".join([components_caption(table), *table.attrs["notes"]])
