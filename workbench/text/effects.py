"""Groups of coefficients and the components, in words."""

import pandas as pd

from engine.estimation.groups import Group, in_per_cent
from engine.estimation.result import Fit
from engine.terms.regressor import Regressor


def group_caption(fit: Fit, group: Group) -> str:
    what = "The fixed pattern over one cycle" if group.is_cycle else "The effect that one more of each has on a step"
    if isinstance(group.term, Regressor) and fit.window.regressors is not None:
        what = f"Each level against '{fit.window.regressors[group.term.name].cat.categories[0]}'"
    if in_per_cent(fit):
        units = "in per cent"
    else:
        units = "in the data's units" + ("" if fit.model.transform is None else " at the series' median")
    interval = "" if fit.covariance is None else ", with 95% confidence intervals"
    return f"{what}, {units}{interval}."


def components_caption(table: pd.DataFrame) -> str:
    removed = "the season and the calendar's effects" if "calendar" in table else "the season"
    how = "are factors that multiply the trend" if table.attrs["factors"] else "add to the trend"
    return f"The adjusted series is the data without {removed}; all else stays in it. The other components {how}."
