import pytest

from engine import Event, InputError, Model
from engine.reading.options import ReadOptions
from workbench import results
from workbench.state.analysis import Dataset, Source, example_dataset
from workbench.state.changes import analysis_of, changed

AIRLINE = Model((0, 1, 1), (0, 1, 1), 12, "log")


def start(name="air_passengers", **choices):
    return changed(analysis_of(example_dataset(name)), **choices)


def uploaded(text, **choices):
    return analysis_of(Dataset(Source("mine.csv", text.encode()), **choices))


def test_single_orders_and_model_fields_build_the_model():
    assert start(transform="log", d=1, q=1, D=1, Q=1).model == AIRLINE


def test_another_series_starts_afresh_with_its_own_period():
    analysis = changed(start(model=AIRLINE, method="css", horizon=99), data=example_dataset("uk_gas"))
    assert (analysis.model, analysis.method, analysis.horizon) == (Model((0, 0, 0), period=4), "ml", 12)


def test_a_narrower_range_keeps_the_model_and_each_event_keeps_its_date():
    analysis = start("nile", q=1, events=(Event("step", 28), Event("pulse", 3)))
    narrowed = changed(analysis, options=ReadOptions(start="1880"))
    assert narrowed.model == Model((0, 0, 1), events=(Event("step", 19),))
    assert results.series(narrowed.data).index[19].year == 1899


def test_the_new_value_column_leaves_the_regressors():
    assert start("seatbelts", column="petrol_price").data.regressors == ("law",)


def test_choices_that_lose_their_meaning_are_dropped():
    assert start(model=AIRLINE, period=1).model == Model((0, 1, 1), transform="log")
    assert changed(start(p=3, zeros=("ar2", "ar3")), p=2).model.zeros == ("ar2",)
    assert changed(start(constant=True), d=1).model.constant_name is None
    assert changed(start(p=1, start="burg"), method="yule-walker").start is None


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"period": 200}, "does not fit in a series of 144"),
        ({"period": 100, "D": 2}, "leaves nothing"),
        ({"horizon": 10**9}, "The horizon"),
        ({"levels": (120,)}, "not a level"),
        ({"method": "guess"}, "no method"),
        ({"p": -1}, "p is -1"),
    ],
)
def test_a_choice_that_cannot_work_is_refused(choices, message):
    with pytest.raises(InputError, match=message):
        start(**choices)


def test_sources_are_equal_only_when_their_bytes_are():
    one, same, other = Source("a.csv", b"1\n2"), Source("a.csv", b"1\n2"), Source("a.csv", b"1\n3")
    assert len({one, same, other}) == 2
    assert Source("nile", b"1\n2") != Source("nile")


def test_a_change_of_horizon_does_not_fit_again():
    analysis = start(model=AIRLINE)
    assert results.fit(changed(analysis, horizon=5)) is results.fit(analysis)
    assert results.fit(changed(analysis, method="css")) is not results.fit(analysis)


def test_future_regressors_are_typed_else_the_files_else_carried_on():
    rows = [f"{2000 + k},{k * k % 7},{k}" for k in range(20)] + ["2020,,50", "2021,,60"]
    analysis = uploaded("\n".join(["year,sales,price", *rows]), column="sales", regressors=("price",))
    assert analysis.horizon == 2
    analysis = changed(analysis, horizon=5, future=((3, "price", 7.0), (9, "price", 1.0)))
    future = results.future_regressors(analysis)["price"]
    assert future.tolist() == [50, 60, 60, 7, 7]
    assert future.index.year.tolist() == [2020, 2021, 2022, 2023, 2024]
