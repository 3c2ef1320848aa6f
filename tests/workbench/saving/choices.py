"""Analyses that leave nothing at its default."""

from engine import Model
from engine.reading.options import ReadOptions
from engine.terms.event import Event
from engine.terms.fourier import Fourier
from tests.series import example_table
from workbench.state.analysis import Dataset, Source
from workbench.state.changes import analysis_of, changed

SHIFT = Event("step", 157)


def version_2_choices():
    """With what version 2 added. `files.saved` of this made version-2-every-choice.json."""
    return changed(every_choice(), method="hannan-rissanen", P=0, depth=9, refine=False)


def every_choice():
    """British road casualties, as a long table from a European spreadsheet."""
    table = example_table("seatbelts")
    rows = [
        f"{date:%d.%m.%y};{region};{scale * row.iloc[0]:.0f};{row.iloc[1]:.6f}".replace(";0.", ";0,")
        for region, scale in (("Süd", 1), ("Nord", 2))
        for date, row in table.iterrows()
    ]
    content = "\n".join(["Bericht", "Monat;Gebiet;Fahrer;Preis €", *rows]).encode("cp1252")
    options = ReadOptions(
        encoding="cp1252",
        delimiter=";",
        header_row=2,
        shape="columns",
        decimal=",",
        missing_codes=("-99",),
        date_columns=("Monat",),
        date_order="dmy",
        century=1900,
        id_columns=("Gebiet",),
        where={"Gebiet": "Süd"},
        frequency="monthly",
        aggregate="mean",
        start="1970",
        end="1983",
    )
    terms = {"events": (SHIFT, Event("pulse", 40), Event("decay", 60)), "fourier": (Fourier(7.5, 1),)}
    model = Model((2, 0, 1), (1, 0, 0), 12, 0.25, True, zeros=("ar1",), trend=1, seasonal_means=True, **terms)
    return changed(
        analysis_of(Dataset(Source("Unfälle.csv", content), options, "Fahrer", ("Preis €",))),
        model=model,
        constant=True,
        method="css",
        start="hannan-rissanen",
        horizon=5,
        levels=(50, 99.5),
        point="mean",
        future=((1, "Preis €", 0.125),),
        truth=(("ar1", 0.5), ("d", 0), ("D", 0), ("period", 1), ("sigma2", 1.5), ("mean", 3.0)),
        uncertainty="bootstrap",
        paths=3,
        origins=4,
        detected=(SHIFT,),
        searched=(2, 1, 1),
        criterion="bic",
        pinned=(Model((1, 0, 0), transform="log", constant=False),),
    )
