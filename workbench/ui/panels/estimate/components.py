"""The series as its trend, season and other components, and the adjusted series."""

from workbench.charts import effects
from workbench.results import components as split
from workbench.state.analysis import Analysis
from workbench.text import describing
from workbench.text.effects import components_caption
from workbench.ui import show
from workbench.ui.panels.forecast import downloads


def components(analysis: Analysis) -> None:
    with show.spinner("Splitting the series"):
        table = split.of(analysis)
    *cautions, difference = table.attrs["notes"]
    with show.callout(show.text, components_caption(table)):
        downloads.button(analysis, "components", "CSV")
    show.notes(cautions)
    show.chart(effects.components(table, describing.units(analysis.data)))
    show.caption(difference)
