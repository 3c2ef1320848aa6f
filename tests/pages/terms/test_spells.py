"""Leaving a disrupted spell out, from the offer to every file that carries it."""

import io
import json
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import engine
from engine import Event, InputError, Model
from engine.reading.options import ReadOptions
from engine.timeline.spells import Spell
from tests.browser.harness import give_up
from tests.pages.driving import analysis, charts, go, opened, press, ran, unfold, words
from tests.series import EXAMPLES, example
from tests.workbench.analyses import AIRLINE, of_example, of_series
from workbench import results
from workbench.cli.main import main
from workbench.exports import sheets
from workbench.exports.python_script import python_script
from workbench.exports.r_script import r_script
from workbench.exports.report import report
from workbench.results import spells
from workbench.results.automatic import automatic_analysis
from workbench.saving import files, links
from workbench.state.changes import changed

MIDDLE, START, END = Spell("1957-05", "1957-08"), Spell("1940", "1949-03"), Spell("1960-10", "1999")


def disrupted():
    y = example("air_passengers").copy()
    y["1957-05":"1957-08"] *= [0.6, 0.1, 0.3, 0.7]
    return y


def by_hand(spell):
    y = example("air_passengers").copy()
    y[spell.first : spell.last] = np.nan
    return engine.forecast(engine.fit(y, Model(period=12, **AIRLINE)), 24)


def test_diagnose_offers_the_spell_and_the_forecast_then_ignores_it():
    app = opened("data")
    app.session_state["analysis"] = of_series(disrupted(), **AIRLINE)
    assert "disrupted spell: May 1957 to August 1957" in words(go(app, "diagnose"))
    app = unfold(press(app, "leave_out_found"), "panel_left_out")
    assert "With the dates left out" in words(app) and "run of outliers" not in words(app)
    assert_allclose(results.forecast(analysis(app)), by_hand(MIDDLE))
    for page in ("estimate", "forecast", "data"):
        assert "Left out" in [trace["name"] for trace in charts(go(app, page))[-1]["data"]]
    assert analysis(press(app, "put_back_0")).data.left_out == ()


def test_a_range_can_be_marked_by_hand_in_either_order():
    app = unfold(opened("diagnose", **AIRLINE), "panel_left_out")
    assert "run of outliers" not in words(app)
    for box, position in zip(app.selectbox, (103, 100), strict=True):
        box.set_value(position)
    app.session_state["panel_left_out"] = True
    assert analysis(press(ran(app), "leave_out")).data.left_out == (Spell("1957-05-01", "1957-08-01"),)


@pytest.mark.parametrize("spell", [MIDDLE, START, END])
def test_files_links_scripts_and_the_command_carry_it(spell, capsys, tmp_path):
    chosen, wanted = of_example("air_passengers", **AIRLINE, left_out=(spell,), origins=1), by_hand(spell)
    assert wanted.index[0] == pd.Timestamp("1961-01")
    assert files.deserialise(files.serialise(chosen), "saved.json") == chosen == links.from_link(links.to_link(chosen))
    exec(python_script(chosen), names := {})
    assert_allclose(names["forecast"], wanted)
    table = sheets.fitted(chosen)
    assert_allclose(table["observed"].fillna(table["left_out"]), example("air_passengers"))
    capsys.readouterr()
    flags = ["--order=0,1,1", "--seasonal=0,1,1", "--transform=log", f"--leave-out={spell.first}..{spell.last}"]
    assert main(["forecast", str(EXAMPLES / "air_passengers.csv"), *flags]) == 0
    assert_allclose(pd.read_csv(io.StringIO(capsys.readouterr().out))["upper_95"], wanted["upper_95"])
    if not shutil.which("Rscript"):
        give_up("R is not installed")
    (tmp_path / "model.R").write_text(r_script(chosen) + 'cat("\\n[", toString(forecast$upper_95), "]")')
    printed = subprocess.run(["Rscript", tmp_path / "model.R"], capture_output=True, text=True, check=True).stdout
    assert_allclose(json.loads(printed.splitlines()[-1]), wanted["upper_95"], rtol=2e-3)


def test_a_spell_at_the_end_leaves_an_automatic_forecast_that_says_what_it_assumes():
    chosen = spells.with_spells(automatic_analysis(of_example("nile", origins=2)), (Spell("1966", "1970"),))
    assert chosen.combined and results.forecast(chosen).index[0].year == 1971
    text = report(chosen).decode()
    assert "assumes a return" in text and "not left out was 912" in text and "Not shown" not in text


def test_detected_outliers_neither_hide_the_spell_nor_outlast_it():
    plain = of_series(disrupted(), **AIRLINE)
    outliers = engine.find_outliers(results.fit(plain)).events
    known = Event("step", 30)
    patched = changed(plain, events=(known, *outliers), detected=outliers)
    (found,) = spells.found(patched)
    events = spells.with_spells(patched, (found.spell,)).model.events
    assert known in events and not [event for event in events if 100 <= event.position <= 104]


def test_the_dates_stay_when_the_range_narrows_and_go_with_another_series():
    chosen = of_example("seatbelts", left_out=(Spell("1970-02", "1970-04"), Spell("1980-01", "1980-02")))
    narrowed = results.series(changed(chosen, options=ReadOptions(start="1975")).data)
    assert list(narrowed.index[narrowed.isna()].strftime("%Y-%m")) == ["1980-01", "1980-02"]
    assert changed(chosen, column=chosen.data.regressors[0]).data.left_out == ()


def test_a_range_outside_the_series_is_refused():
    with pytest.raises(InputError, match="covers January 1949 to December 1960"):
        spells.with_spells(of_example("air_passengers"), (Spell("2020-03", "2020-06"),))
