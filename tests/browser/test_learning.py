from dataclasses import replace
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

from workbench.learning import simulations, wording
from workbench.learning.links import from_link
from workbench.learning.presets import LAB
from workbench.learning.settings import Lab


def link(visitor):
    return dict(parse_qsl(urlsplit(visitor.page.url).query))


def test_the_playground_from_slider_to_link_to_estimates(visitor):
    visitor.open("playground?preset=arma11&n=lots&class=b2")
    visitor.sees("The link's n could not be used")
    with visitor.redrawing():
        visitor.main.get_by_role("slider").first.press("ArrowRight")
    assert {"ar": "0.51", "ma": "0.4", "n": "500", "class": "b2"}.items() <= link(visitor).items()

    visitor.open(visitor.page.url.removeprefix(f"{visitor.address}/"))  # a new session, as a student would have
    visitor.sees("This ARIMA(1,0,1) is stationary, causal and invertible")
    visitor.press("recommended")
    visitor.sees("is the true model")
    assert (visitor.row("ar1")[0], visitor.row("ma1")[0]) == ("0.51", "0.4")
    visitor.unfold("How sure the estimates are")
    expect(visitor.main.locator(".contourlayer .contour:has(path)")).to_have_count(4)

    visitor.learn("Playground")
    assert link(visitor)["ar"] == "0.51"


def test_the_lab_opens_from_a_link_and_keeps_its_settings_there(visitor):
    visitor.open("lab?preset=ma1&reps=50&n=999999999999")
    visitor.sees("The link's n could not be used")
    visitor.sees("Estimates of ma1 from 200 values")
    visitor.sees("the same 50 series")
    visitor.type("lab_n", 80)
    visitor.sees("Estimates of ma1 from 80 values")
    settings, _ = from_link(Lab, link(visitor))
    assert settings == replace(LAB["ma1"].settings, n=80, reps=50)
    elsewhere = wording.scores(simulations.experiment_result(simulations.experiment(settings)), 80, "ma1").set_index(
        "Method"
    )
    assert visitor.row("Innovations") == elsewhere.loc["Innovations"].tolist()


def test_practice_marks_an_answer_and_its_link_sets_the_next_series(visitor):
    visitor.open("practice?level=2&series=7")
    visitor.pick("guess_d_2_7", "1")
    visitor.sees("The series after differencing (d = 1)")
    visitor.pick("guess_q_2_7", "1")
    visitor.press("recommended")
    visitor.sees("Right: it is ARIMA(0,1,1)")
    visitor.press("next")
    visitor.sees("1 of 1")
    visitor.sees("Name the orders of series 8")
    assert link(visitor).items() >= {"level": "2", "series": "8"}.items()
