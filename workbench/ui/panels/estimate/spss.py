"""A fit as SPSS's ARIMA procedure would report it."""

from engine.forecasting.spss import INITIALISATIONS, spss_series, spss_statistics
from workbench import results
from workbench.state.analysis import Analysis
from workbench.text import tables
from workbench.text.formatting import count
from workbench.ui import controls, show


def outputs(analysis: Analysis) -> None:
    fit = results.fit(analysis)
    show.table(tables.spss_statistics(spss_statistics(fit)))
    start = controls.view(
        "Start the predictions by", "initialisation", {name: name.upper() for name in INITIALISATIONS}
    )
    show.caption(
        f"{INITIALISATIONS[start]} FIT is the prediction, ERR its error on the modelling scale and SEP its standard "
        f"error. LCL and UCL bound the 95% Student-t prediction interval. "
        f"The table ends with {count(analysis.horizon, 'forecast')}."
    )
    table = spss_series(fit, analysis.horizon, initialisation=start, regressors=results.future_regressors(analysis))
    formats = {name: show.digits(column.abs().median(), 5) for name, column in table.items()}
    show.over_time(table.dropna(how="all"), column_config=formats)
