import numpy as np
import pytest
from scipy.signal import lfilter

import engine
from engine import Model
from engine.identification.seasonality import detect_period
from engine.identification.suggestions import suggest_orders
from engine.selection.preparation import (
    choose_d,
    choose_seasonal_d,
    choose_transform,
    over_differencing,
)
from engine.theory.process import Process
from engine.theory.simulation import simulate
from tests.reference.identification import R
from tests.series import EXAMPLES, example

NOISE = np.random.default_rng(0).standard_normal((100, 120))


@pytest.mark.parametrize("name", R["choices"])
def test_the_differences_match_r(name):
    y, wanted = example(name), R["choices"][name]
    assert choose_seasonal_d(y, wanted["period"]).value == wanted["D"]
    assert choose_d(y, wanted["D"], wanted["period"]).value == wanted["d"]


def test_the_airline_series_leads_to_the_airline_model(air_passengers):
    prepared = engine.recommend(air_passengers, 12).model.preparation
    assert suggest_orders(air_passengers, prepared)[0].model == Model((0, 1, 1), (0, 1, 1), 12, "log")


# The shop's residuals rightly fail until its holidays and promotions are in the model.
@pytest.mark.parametrize("name", sorted({path.stem for path in EXAMPLES.glob("*.csv")} - {"shop_sales"}))
def test_following_every_recommendation_ends_in_a_model_that_passes(name):
    y = example(name)
    prepared = engine.recommend(y, detect_period(y)).model.preparation
    assert over_differencing(y, prepared) is None
    verdict = engine.diagnose(engine.fit(y, suggest_orders(y, prepared)[0].model)).verdict
    if verdict.status == "inadequate":
        verdict = engine.diagnose(engine.fit(y, verdict.next_model)).verdict
    assert verdict.status in ("adequate", "qualified")


@pytest.mark.parametrize(("undo", "wanted"), [(np.exp, "log"), (np.square, "sqrt"), (np.positive, None)])
@pytest.mark.parametrize("period", [1, 12])
def test_the_transform_that_steadies_the_variance_is_found(undo, wanted, period):
    level = np.linspace(0.5, 5, 120)
    assert np.mean([choose_transform(undo(level + 0.1 * e), period).value == wanted for e in NOISE]) >= 0.8


def test_zeros_and_negative_values_rule_out_transforms(air_passengers):
    assert choose_transform(air_passengers - 200, 12).value is None
    air_passengers.iloc[0] = 0
    assert choose_transform(air_passengers**3, 12).value == "sqrt"


def test_a_few_cycles_of_noise_are_not_taken_for_a_season():
    assert np.mean([choose_seasonal_d(e[:26], 12).value for e in NOISE]) <= 0.05


def test_exact_polynomials_need_as_many_differences_as_their_degree():
    time = np.arange(60.0)
    assert [choose_d(1000 + 0.1 * time**degree).value for degree in (0, 1, 2)] == [0, 1, 2]


def test_each_needless_difference_is_named():
    walk = NOISE[0].cumsum()
    assert over_differencing(walk, Model((0, 1, 0))) is None
    assert "Try d = 1" in over_differencing(walk, Model((0, 2, 0)))
    assert "Try D = 0" in over_differencing(walk, Model((0, 1, 0), (0, 1, 0), 12))


@pytest.mark.parametrize(
    "process",
    [
        Process(),
        Process(ar=(0.7,)),
        Process(ar=(0.9,), period=4),
        Process(ar=(1.2, -0.6)),
        Process(ma=(0.7,)),
        Process(ma=(0.3, 0.7)),
        Process(ar=(0.7,), ma=(0.6,)),
        Process(ar=(0.5,), sar=(0.6,), period=12),
        Process(ma=(-0.4,), sma=(-0.6,), period=12, d=1, seasonal_d=1),
    ],
)
def test_the_true_orders_are_usually_first_and_nearly_always_suggested(process):
    true = (len(process.ar), process.d, len(process.ma)), (len(process.sar), process.seasonal_d, len(process.sma))
    start = Model((0, process.d, 0), (0, process.seasonal_d, 0), process.period)
    found = [
        [(item.model.order, item.model.seasonal) for item in suggest_orders(simulate(process, 400, seed), start)]
        for seed in range(40)
    ]
    assert np.mean([orders[0] == true for orders in found]) >= 0.6
    assert np.mean([true in orders for orders in found]) >= 0.8


def test_a_drift_is_suggested_only_for_a_walk_that_has_one():
    names = [suggest_orders((NOISE[1] + drift).cumsum(), Model((0, 1, 0)))[0].model.constant_name for drift in (0, 1)]
    assert names == [None, "drift"]


def test_lake_huron_less_its_line_is_read_as_the_lectures_ar2(lake_huron):
    model = Model((3, 0, 0), zeros=("ar2",), trend=1)
    assert suggest_orders(lake_huron, model)[0].model == Model((2, 0, 0), trend=1)


def test_a_very_long_series_gets_no_terms_for_spikes_too_small_to_matter():
    y = lfilter([1], [1, -0.9], np.random.default_rng(0).normal(size=1_000_000))
    assert suggest_orders(y, Model((0, 0, 0), (0, 1, 0), 24))[0].model == Model((1, 0, 0), (0, 1, 1), 24)
