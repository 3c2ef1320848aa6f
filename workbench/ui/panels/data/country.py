"""The country whose calendar the series follows."""

from collections.abc import Callable

from engine.terms.calendar.countries import countries, regions
from workbench.results import calendar
from workbench.state.analysis import Dataset
from workbench.ui import controls, session


def choice(data: Dataset) -> None:
    """Nothing, where the dates have no use for one."""
    if calendar.resolution_of(data):
        chooser("country", data.country, lambda code: session.change(country=code))


def chooser(key: str, code: str | None, apply: Callable[[str | None], object]) -> None:
    """The country, and then its region if it has any."""
    country = code and code.partition("-")[0]
    meaning = "Its holidays, trading days and Easter are tested, and kept where they help the model."
    controls.select("Country", key, country, {None: "None"} | countries(), apply, help=meaning)
    if country and (names := regions(country)):
        options = {country: "The whole country"} | {code: f"{name} ({code})" for code, name in names.items()}
        controls.select("Region", f"{key}_region", code, options, apply, help="Adds the region's own holidays.")
