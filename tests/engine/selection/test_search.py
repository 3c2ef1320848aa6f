import json
import pickle
import threading
from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from engine import Event, InputError, Model, fit, search
from engine.selection.adequacy import is_adequate
from tests.series import example, example_table

R = json.loads((Path(__file__).parents[2] / "reference" / "automatic.json").read_text())


@pytest.fixture(scope="module")
def passengers():
    return search(example("air_passengers"))


def terms(model):
    return np.array([*model.order, *model.seasonal, bool(model.constant)])


def test_the_airline_data_get_the_airline_model(passengers):
    assert passengers.best.model == Model((0, 1, 1), (0, 1, 1), 12, "log", constant=False)
    assert [reason.split(":")[0] for reason in passengers.reasons] == [
        "Take the log", "Take a seasonal difference", "Take one difference"
    ]  # fmt: skip
    assert passengers.conclusion.startswith("ARIMA(0,1,1)(0,1,1)[12] has the lowest AICc of the 96 models")


@pytest.mark.parametrize("name", R["search"])
def test_the_winner_is_that_of_rs_exhaustive_search(name):
    wanted = R["search"][name]
    best = search(example(name), 1, transform=None, d=wanted["order"][1]).best
    assert list(best.model.order) == wanted["order"]
    assert best.aicc == pytest.approx(wanted["aicc"], abs=0.01)


@pytest.mark.parametrize("name", ["lynx", "presidents"])
def test_no_model_scores_below_one_nested_in_it(name):
    scored = [(terms(c.model), c.loglik) for c in search(example(name), max_p=2, max_q=2, max_seasonal=1).candidates]
    pairs = [(small, large) for (a, small), (b, large) in permutations(scored, 2) if (a <= b).all()]
    assert len(pairs) >= 90  # as many as a 3 by 3 grid has, with and without the constant
    assert all(large > small - 1e-3 for small, large in pairs)


def test_adopting_a_leading_model_gives_its_figures_or_a_remark_says_so(passengers, air_passengers):
    for candidate in {*passengers.candidates[:5], *passengers.best_by_order.values()}:
        if not candidate.set_aside:
            adopted = fit(air_passengers, candidate.model)
            assert (abs(adopted.loglik - candidate.loglik) > 0.01) == bool(candidate.remark)
            assert candidate.remark or is_adequate(adopted) == candidate.adequate


@pytest.mark.parametrize("criterion", ["aicc", "aic", "bic"])
def test_the_ranking_and_the_order_table_follow_the_criterion(passengers, criterion):
    ranked = pickle.loads(pickle.dumps(passengers)).ranked_by(criterion)
    eligible = ranked.table.query("set_aside == ''")
    assert eligible[criterion].is_monotonic_increasing
    assert eligible.index[-1] == len(eligible)
    assert getattr(ranked.best, criterion) == eligible[criterion].iloc[0]
    assert ranked.order_table.shape == (4, 4)
    assert ranked.order_table.loc[0, 1] == 0


def test_undoing_a_needless_difference_gets_a_model_set_aside():
    found = search(np.random.default_rng(3).normal(size=200), 1, d=1, constant=False, max_p=0, max_q=1)
    assert found.best.model.order == (0, 1, 0)
    assert "undoes a difference" in found.candidates[-1].set_aside


def test_the_callers_choices_are_kept():
    table, law = example_table("seatbelts"), Event("step", 169)
    found = search(
        table["drivers"], transform="sqrt", d=0, seasonal_d=1, constant=True, trend=1, events=(law,),
        regressors=table[["petrol_price"]], max_p=1, max_q=0, max_seasonal=0,
    )  # fmt: skip
    wanted = {Model((p, 0, 0), (0, 1, 0), 12, "sqrt", True, trend=1, events=(law,)) for p in (0, 1)}
    assert {c.model for c in found.candidates} == wanted
    assert "petrol_price" in found.best.coefficients.index


def test_differencing_is_judged_on_the_regressions_errors():
    rng = np.random.default_rng(1)
    x = rng.normal(size=300).cumsum()
    y = 3 * x + rng.normal(size=300)
    assert [search(y, 1, regressors=given, max_p=0, max_q=0).best.model.order[1] for given in (None, x)] == [1, 0]


def test_few_cycles_limit_the_seasonal_terms(air_passengers):
    found = search(air_passengers.iloc[:40], seasonal_d=1, max_p=0, max_q=1)
    assert max(max(c.model.seasonal[::2]) for c in found.candidates) == 1
    assert "limited to order 1" in found.notes[0]


def test_a_long_series_is_searched_on_its_latest_values_and_keeps_its_events():
    y, events = np.random.default_rng(0).normal(size=50_000), (Event("pulse", 10), Event("step", 48_000))
    found = search(y + 5 * (np.arange(len(y)) >= 48_000), 1, d=0, events=events, max_p=1, max_q=0)
    assert "latest 5,000 of the 50,000" in found.notes[0]
    assert found.candidates[0].model.events == events
    assert found.best.coefficients["estimate"].iloc[-1] == pytest.approx(5, abs=0.15)


def test_an_exact_line_needs_one_model():
    assert search(np.arange(30.0), 1).conclusion.startswith("ARIMA(0,1,0) with drift describes the series exactly")


def test_progress_rises_to_its_total_on_the_callers_thread(lake_huron):
    calls = []
    search(lake_huron, progress=lambda done, total: calls.append((done / total, threading.get_ident())))
    shares, threads = zip(*calls, strict=True)
    assert (shares[0], shares[-1], sorted(shares)) == (0, 1, list(shares))
    assert set(threads) == {threading.get_ident()}


def test_an_exception_from_progress_stops_the_search_and_its_threads(air_passengers):
    before, calls = threading.active_count(), []

    def interrupt(done, total):
        calls.append(done)
        if done == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        search(air_passengers, progress=interrupt)
    assert (calls, threading.active_count()) == ([0, 1, 2, 3], before)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"criterion": "hqic"}, "aicc, aic, bic"),
        ({"max_p": 99}, "max_p"),
        ({"d": "one"}, "whole number"),
        ({"period": 0}, "not a seasonal period"),
        ({"period": 1, "seasonal_d": 1}, "period of 2 or more"),
        ({"transform": "cube"}, "not a transform"),
        ({"progress": 5}, "must be a function"),
        ({"regressors": pd.DataFrame({"flat": np.ones(98)})}, "'flat' is constant"),
        (
            {"regressors": pd.DataFrame({"a": np.sin(range(98)), "b": 2 * np.sin(range(98))})},
            "'b' is collinear with 'a'",
        ),
    ],
)
def test_bad_input_is_refused_by_name(lake_huron, options, message):
    with pytest.raises(InputError, match=message):
        search(lake_huron, **options)
