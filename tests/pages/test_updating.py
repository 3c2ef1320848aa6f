from tests.pages.driving import analysis, charts, go, opened, press, ran, unfold, words
from tests.series import example
from tests.workbench.analyses import AIRLINE, of_series

AIR = example("air_passengers")


def updating(rows):
    app = opened("data")
    app.session_state["analysis"] = of_series(AIR[:"1959"], **AIRLINE)
    unfold(go(app, "forecast"), "updating").text_area(key="pasted_update").set_value(rows.to_csv(header=False))
    app.session_state["updating"] = True
    return press(app, "use_update")


def test_a_break_leads_to_an_event_and_the_update_can_be_undone():
    app = updating(AIR["1960-01":"1960-02"] * 1.4)
    assert "Something broke at January 1960" in words(app)
    after = analysis(press(app, "add_step"))
    assert ([event.position for event in after.model.events], after.held) == ([132], 0)
    app.session_state["since_update"] = "How the forecast moved"
    assert "New estimates move it by" in words(unfold(app, "panel_track_record"))
    assert not analysis(press(unfold(app, "keeping"), "restore_0")).data.updates


def test_a_jump_in_scale_changes_nothing_until_the_visitor_confirms_it():
    app = updating(AIR["1960":] * 1000)
    assert "The scale jumps" in words(app)
    assert not analysis(app).data.updates
    assert analysis(press(app, "any_scale")).data.updates
    assert not analysis(press(app, "undo")).data.updates


def test_every_step_opens_with_kept_estimates():
    app = press(updating(AIR["1960-01":"1960-02"]), "keep")
    for step in ("data", "transform", "identify", "diagnose", "estimate"):
        go(app, step)
    assert "not re-estimated" in words(ran(app))


def test_filled_gaps_are_drawn_apart_from_the_observations():
    app = unfold(opened("forecast", "presidents", p=1), "panel_filled_gaps")
    assert [trace["mode"] for trace in charts(app)[-1]["data"]][-1] == "markers"
