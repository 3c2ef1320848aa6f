import io
import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import engine
from engine import Event, Holidays, InputError, Model, Transfer
from engine.reading.options import ReadOptions
from engine.timeline.spells import Spell
from engine.updating.merging import ScaleError
from tests.series import example, example_table
from tests.workbench.analyses import AIRLINE, of_example, of_series, shop_file
from workbench import results
from workbench.exports.files import EXPORTS
from workbench.results.automatic import automatic_analysis
from workbench.saving import files, links
from workbench.state.analysis import Baseline, Dataset, Source
from workbench.state.changes import analysis_of, changed
from workbench.updating import record
from workbench.updating.update import updated

AIR = example("air_passengers").rename("y")


def file(table, **options):
    return Source("new.csv", table.to_csv(**options).encode())


def pasted(text):
    return Source("pasted text", text.encode())


def reopened(analysis):
    return files.deserialise(files.serialise(analysis), "saved.json")


def of_table(table, regressors, **choices):
    data = Dataset(file(table), column=table.columns[0], regressors=regressors)
    return changed(analysis_of(data), **choices)


@pytest.fixture(scope="module")
def airline():
    return of_series(AIR[:"1959"], **AIRLINE)


@pytest.mark.parametrize(
    "source",
    [
        file(AIR),
        file(AIR["1960":]),
        file(AIR["1959-06":][::-1], sep=";"),
        file(AIR["1960":], sep="\t", header=False, date_format="%b %Y"),
    ],
    ids=["history", "latest", "overlapping", "pasted"],
)
def test_the_update_keeps_the_estimates_as_r_does(airline, source):
    after = updated(airline, source)
    assert_allclose(results.forecast(after)["forecast"][:3], [449.893, 425.294, 478.733], atol=0.02)
    assert after.review.found == (
        f"12 new values from {source.name}: January 1960 to December 1960.",
        "No old value was revised.",
    )
    assert reopened(after) == after
    assert_allclose(results.forecast(changed(after, held=0))["forecast"].iloc[0], 450.42, atol=0.01)


def test_updates_in_turn_give_the_forecast_of_one_with_them_all(airline):
    revised = AIR.copy()
    revised["1959-11-01"] = 370
    stepwise = updated(updated(airline, pasted("1960-01\t417")), file(AIR["1960-02":"1960-03"]))
    stepwise, at_once = updated(reopened(stepwise), file(revised)), updated(airline, file(revised))
    pd.testing.assert_frame_equal(results.forecast(stepwise), results.forecast(at_once))
    assert at_once.review.found[1] == "1 old value revised: November 1959 from 362 to 370."
    assert record.accuracy(stepwise)["count"].tolist()[:2] == [3, 3]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (file(AIR.resample("QS").sum()), "is monthly, and the new data are quarterly"),
        (file(AIR["1960":].resample("D").ffill()), "the new data are daily"),
        (file(AIR.rename("other")), "no column 'y'"),
        (file(AIR * 1000), "about 1e\\+03 times the old"),
        (file(AIR["1960":] / 1000), "scale jumps"),
        (file(AIR[:"1959"] + 1), "no new dates: the series already runs to December 1959. It only revises 132"),
        (pasted("417\n391"), "have no dates"),
        (pasted("1960-01\t0"), "log needs positive values"),
    ],
)
def test_unsuitable_data_are_refused_with_the_cause(airline, source, cause):
    with pytest.raises(InputError, match=cause):
        updated(airline, source)


def test_a_real_collapse_can_be_let_in_and_is_called_a_break(airline):
    source = pasted("1960-01\t20")
    with pytest.raises(ScaleError):
        updated(airline, source)
    after = updated(airline, source, any_scale=True)
    assert (after.review.status, after.review.position) == ("broke", 132)


def test_new_rows_mean_what_the_first_files_did():
    days = pd.Series(np.arange(60) % 7 + 1000.5, pd.date_range("2024-01-02", periods=60), name="y")
    first = file(days, sep=";", decimal=",", date_format="%d/%m/%Y")
    after = updated(changed(analysis_of(Dataset(first)), p=1), pasted("02/03/2024\t1.004\n03/03/2024\t1.005"))
    assert results.series(after.data)["2024-03-02":].tolist() == [1004, 1005]


@pytest.mark.parametrize(("step", "zone"), [("W", None), ("B", None), ("15min", None), ("h", "Europe/Berlin")])
def test_one_or_two_rows_take_the_frequency_of_the_series(step, zone):
    times = pd.date_range("2024-03-27 20:00" if zone else "2024-03-27", periods=76, freq=step, tz=zone)
    y = pd.Series(np.random.default_rng(0).normal(50, 1, 76), times, name="y")
    after = updated(updated(of_series(y[:-3], p=1), file(y[-3:-2])), file(y[-2:]))
    assert results.series(after.data).equals(results.series(of_series(y).data))


@pytest.mark.parametrize(
    ("start", "step", "rows", "zone"),
    [
        ("2024-03-28", "h", 1, "Europe/Berlin"),
        ("2024-10-24", "h", 30, "Europe/Berlin"),
        ("2024-03-28", "2h", 2, "Europe/Berlin"),
        ("2024-10-24", "2h", 9, "Europe/Berlin"),
        ("2024-03-28", "h", 5, "UTC"),
        ("2024-03-28", "D", 3, "Europe/Berlin"),
    ],
)
def test_the_latest_rows_follow_on_after_the_clocks_change(start, step, rows, zone):
    times = pd.date_range(start, periods=120, freq=step, tz="Europe/Berlin", name="time")
    table = pd.DataFrame(np.random.default_rng(0).normal(50, 1, (120, 2)).round(2), times, ["y", "x"])
    after = results.selection(updated(of_table(table[:-rows], ("x",)), file(table[-rows:].tz_convert(zone))).data)
    assert_allclose(np.column_stack([after.series, after.regressors]), table)


def test_a_chosen_baseline_stays_the_forecast_and_is_recorded_as_such(airline):
    after = updated(changed(airline, baseline=Baseline("naive")), file(AIR))
    assert (after.record[0].model, after.record[0].forecast[0]) == ("Naive", 405)
    assert record.movement(after).iloc[0].tolist() == [405, 27, 0, 432]


def test_one_series_of_a_long_table_is_followed():
    long = pd.concat([AIR.to_frame().assign(shop=shop, y=AIR * k) for k, shop in enumerate("ab", 1)]).sort_index()
    before = changed(analysis_of(Dataset(file(long[:"1959"]), ReadOptions(where={"shop": "b"}))), **AIRLINE)
    for rows in (long, long.loc["1960-01":"1960-01"]):
        assert results.series(updated(before, file(rows)).data)["1960-01-01"] == 834


@pytest.mark.parametrize("rows", [slice(None), slice(90, None), slice(85, None)])
def test_undated_values_are_placed_by_what_they_repeat(rows):
    nile = example("nile").reset_index(drop=True)
    before = changed(analysis_of(Dataset(file(nile[:90], index=False))), p=1)
    after = reopened(updated(before, file(nile[rows], index=False)))
    assert results.series(after.data).tolist() == nile.tolist()
    assert record.accuracy(after).loc["all", "count"] == 10


def test_closed_times_labels_and_future_regressors_come_along():
    table = pd.read_csv(io.BytesIO(shop_file()), index_col=0, keep_default_na=False, dtype=str)
    table = table[["sales", "offer", "weather"]]
    choices = {"categorical": ("weather",), "p": 1}
    whole = of_table(table, ("offer", "weather"), **choices)
    after = of_table(table[:120], ("offer", "weather"), **choices)
    after = reopened(updated(updated(after, file(table[120:122])), file(table[114:])))
    for ours, theirs in zip(results.selection(after.data), results.selection(whole.data), strict=True):
        assert ours.equals(theirs)


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("latest", [["rain"], ["rain", "rain"], ["rain", "sun", "fog"], ["", ""], ["7", "7"]], ids=str)
def test_the_latest_rows_need_not_repeat_their_labels(latest, header):
    kinds = [*np.resize(["sun", "rain", "", "fog", "7"], 144 - len(latest)), *latest]
    table = AIR.to_frame().assign(kind=kinds)
    before = of_table(table[: -len(latest)], ("kind",), p=1)
    after = results.selection(updated(before, file(table[-len(latest) :], header=header)).data)
    assert after.series.tolist() == AIR.tolist()
    assert after.regressors["kind"].tolist() == [kind or "(none)" for kind in kinds]


def test_a_label_that_the_estimates_never_met_makes_new_ones():
    table = AIR.to_frame().assign(kind=[*("ab"[k % 5 == 0] for k in range(143)), "c"])
    after = updated(of_table(table[:-1], ("kind",), **AIRLINE), file(table))
    assert (after.review.status, after.held) == ("untested", 0)
    assert "kind = c" in results.fit(after).coefficients.index


def test_events_left_out_dates_and_typed_values_keep_their_dates():
    table = example_table("seatbelts")
    price, spell = table.columns[1], Spell("1974-01", "1974-03")
    before = of_table(table[:-2], (price,), p=1, events=(Event("step", 169),), left_out=(spell,))
    after = updated(changed(before, future=((0, price, 0.5), (3, price, 0.25))), file(table))
    assert (after.model, after.data.left_out, after.future) == (before.model, (spell,), ((1, price, 0.25),))
    assert results.series(after.data).isna().sum() == 3
    with pytest.raises(InputError, match=f"no column '{price}'"):
        updated(before, file(table.iloc[:, 0]))


def test_transfers_and_holidays_are_carried_over():
    days, random = pd.date_range("2022-01-01", "2023-12-28"), np.random.default_rng(0)
    lead = pd.Series(random.normal(size=len(days)), days)
    table = pd.DataFrame({"y": 50 + lead.ewm(alpha=0.3).mean().shift(2) * 9 + random.normal(size=len(days)), "x": lead})
    model = Model((1, 0, 0), calendar=(Holidays("US"),), transfers=(Transfer("x", 2, 0, 1),))
    before = of_table(table[2:-8], ("x",), model=model, horizon=10)
    after = updated(updated(before, file(table[-8:-3])), file(table[-3:]))
    earlier = results.fit(before)
    for start in (2, 500):
        ahead = engine.forecast(earlier.apply(table["y"][start:], table[["x"]][start:]), 2)
        assert_allclose(results.forecast(after)[:2], ahead)
    first_step = engine.forecast(earlier, 1)["forecast"].iloc[0]
    assert_allclose(results.fit(after).fitted.iloc[-8], first_step)


def test_an_automatic_combination_is_chosen_again_and_its_move_is_split():
    nile = example("nile")
    before = automatic_analysis(of_series(nile[:-3]))
    after = reopened(updated(reopened(record.issued(before)), file(nile.rename("y"))))
    assert after.combined
    assert_allclose(results.forecast(after), results.forecast(automatic_analysis(of_series(nile))))
    assert_allclose(after.record[0].forecast, results.forecast(before)["forecast"])
    moved = record.movement(after).dropna()
    assert len(moved) == 9
    assert abs(moved["estimates"].iloc[0]) < abs(moved["data"].iloc[0])


def test_the_track_record_scores_the_forecast_beside_seasonal_naive(airline):
    issued, outcomes = results.forecast(airline)[:12], AIR["1960":].to_numpy()
    whole = record.accuracy(updated(airline, file(AIR))).loc["all"]
    inside = (issued["lower_80"] <= outcomes) & (outcomes <= issued["upper_80"])
    expected = [12, np.abs(outcomes - issued["forecast"]).mean(), 574 / 12, 100 * inside.mean()]
    assert_allclose(whole[["count", "mae", "naive_mae", "within_80"]], expected)


def test_the_saved_numbers_are_scored_and_not_ones_worked_out_again(airline):
    document = json.loads(files.serialise(record.issued(airline)))
    document["choices"]["record"][0]["forecast"][0] = 400
    opened = changed(files.deserialise(json.dumps(document).encode(), "saved.json"), origins=3)
    assert record.accuracy(updated(opened, file(AIR))).loc[1, "bias"] == 17
    assert record.accuracy(updated(changed(opened, Q=0), file(AIR))).loc[1, "count"] == 1


def test_a_forecast_made_with_hindsight_is_never_scored(airline):
    cut = of_example("air_passengers", **AIRLINE, options=ReadOptions(end="1959"))
    after = updated(cut, file(example("air_passengers")[:"1960-06"]))
    assert (len(results.series(after.data)), links.to_link(after)) == (138, None)
    assert record.accuracy(after).empty
    assert record.accuracy(updated(after, file(example("air_passengers")))).empty
    undone = updated(airline, file(AIR[:"1960-04"]))
    assert record.accuracy(updated(airline, file(AIR), seen=[undone])).loc["all", "count"] == 12
    assert record.accuracy(updated(changed(airline, p=1), file(AIR), seen=[undone])).loc["all", "count"] == 8


def test_the_range_can_still_be_narrowed_and_another_reading_starts_afresh(airline):
    after = updated(airline, file(AIR))
    narrowed = changed(after, options=ReadOptions(start="1950", end="1960-03"))
    assert results.series(narrowed.data).tolist() == AIR["1950":"1960-03"].tolist()
    assert (narrowed.record, narrowed.held) == (after.record, 0)
    assert not changed(after, options=ReadOptions(frequency="yearly", aggregate="sum")).data.updates


def test_the_exports_carry_the_record_and_the_kept_estimates(airline):
    after = updated(airline, file(AIR.drop(AIR.index[-5])))
    sheets = pd.read_excel(io.BytesIO(EXPORTS["workbook"].build(after)), None, engine="calamine")
    assert sheets["Track record"]["scored"].sum() == sheets["Accuracy by horizon"]["count"].iloc[-1] == 11
    assert sheets["Completed series"]["filled"].tolist() == [k == 139 for k in range(144)]
    assert b"for seasonal naive" in EXPORTS["report"].build(after)
    exec(EXPORTS["python"].build(after), names := {})
    assert_allclose(names["forecast"], results.forecast(after))


@pytest.mark.parametrize(
    "damage",
    [
        lambda choices: choices.update(held=2),
        lambda choices: choices["record"][0]["forecast"].pop(),
        lambda choices: choices["record"][0].update(origin="never"),
        lambda choices: choices["data"]["updates"][0]["times"].reverse(),
        lambda choices: choices["data"]["updates"][0]["columns"][0].update(values=["text"] * 12),
    ],
)
def test_a_damaged_record_or_update_is_refused(airline, damage):
    document = json.loads(files.serialise(updated(airline, file(AIR))))
    damage(document["choices"])
    with pytest.raises(InputError, match="cannot be opened"):
        files.deserialise(json.dumps(document).encode(), "saved.json")
