import base64
import copy
import gzip
import io
import json
from dataclasses import MISSING, fields, replace
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from engine import InputError, Model, limits
from engine.reading.options import ReadOptions
from engine.terms.event import Event
from engine.terms.fourier import Fourier
from tests.workbench.analyses import AIRLINE, of_example, with_odd_names
from tests.workbench.saving.choices import every_choice, version_2_choices
from workbench import results
from workbench.saving import files, schema
from workbench.state.analysis import Analysis, Baseline, Dataset, Source
from workbench.state.changes import analysis_of

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def document():
    return json.loads(files.serialise(every_choice()))


def reopened(document):
    return files.deserialise(json.dumps(document).encode(), "saved.json")


def test_every_field_is_saved_and_documented(document):
    choices = document["choices"]
    data, model = choices["data"], choices["model"]
    parts = {Analysis: choices, Dataset: data | {"source": 0}, ReadOptions: data["options"], Model: model}
    manual = (HERE.parents[2] / "docs" / "saving.md").read_text()
    for kind, part in (parts | {Event: model["events"][0], Fourier: model["fourier"][0]}).items():
        assert set(part) == {field.name for field in fields(kind)}, "Add the field to workbench/saving/schema.py"
        assert [name for name in part if f"`{name}`" not in manual] == []


def test_the_sample_leaves_only_what_cannot_go_with_it_at_its_default():
    analysis = every_choice()
    parts = analysis, analysis.data, analysis.data.options, analysis.model
    defaults = [f.name for part in parts for f in fields(part) if MISSING is not f.default == getattr(part, f.name)]
    assert defaults == [
        "automatic", "cycles", "depth", "refine", "spikes", "baseline", "held", "record", "is_issued",
        "forecast_inputs", "scenarios", "backtest_inputs", "review",
        "categorical", "left_out", "country", "updates", "sheet", "blocks", "calendar", "transfers", "omitted",
    ]  # fmt: skip


def workbook():
    file = io.BytesIO()
    pd.DataFrame({"year": range(1990, 2020), "y": [k * k % 11 for k in range(30)]}).to_excel(file, sheet_name="Ü")
    return analysis_of(Dataset(Source("book.xlsx", file.getvalue()), ReadOptions(sheet="Ü"), "y"))


def omitting():
    return of_example("seatbelts", omitted=("law",))


def replaced_by_a_baseline():
    spikes = (Event("pulse", 9),)
    return of_example("uk_gas", events=spikes, spikes=spikes, baseline=Baseline("seasonal-naive", 4))


def automatic():
    return of_example("air_passengers", **AIRLINE, automatic="combined", cycles=(12,))


def test_an_opened_analysis_gives_the_same_bootstrap_without_the_cache(document):
    first, again = every_choice(), reopened(document)
    pd.testing.assert_frame_equal(results.forecast.__wrapped__(again), results.forecast(first))


@pytest.mark.parametrize(
    "make", [every_choice, version_2_choices, with_odd_names, workbook, automatic, omitting, replaced_by_a_baseline]
)
def test_opening_gives_back_the_same_analysis(make):
    analysis = make()
    again = files.deserialise(files.serialise(analysis), "saved.json")
    assert again == analysis
    assert again.data.source.content == analysis.data.source.content


def test_a_revised_example_opens_with_the_data_that_was_saved(monkeypatch):
    analysis = of_example("nile")
    saved = files.serialise(analysis)
    monkeypatch.setattr(files, "example_bytes", lambda name: b"revised")
    assert files.deserialise(saved, "saved.json").data.source == Source("nile", analysis.data.source.content)


def test_an_older_file_passes_through_each_later_migration(document, monkeypatch):
    def doubling(choices):
        return choices | {"horizon": 2 * choices["horizon"]}

    monkeypatch.setattr(schema, "MIGRATIONS", (doubling, doubling))
    assert [reopened(document | {"version": version}).horizon for version in (1, 2, 3)] == [20, 10, 5]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not a saved analysis"),
        (b"year,value\n1990,1", "not a saved analysis"),
        (b"\x80\x04\x95\xff", "not a saved analysis"),
        (b'[{"format": 1}]', "not a saved analysis"),
        (b"[" * 100_000, "not a saved analysis"),
        (b'{"format": "boxjenkins-analysis", "vers', "cut short"),
        (b'{"format": "boxjenkins-analysis", "version": 1}', "choices is missing"),
        (b'{"format": "boxjenkins-analysis", "version": true}', "version should be"),
        (b'{"format": "boxjenkins-analysis", "version": 999, "all": "new"}', "newer workbench"),
        (b"[" + b"0," * 5_000_000 + b"0]", "larger than any"),
    ],
    ids=range(10),
)
def test_other_files_are_refused_with_the_reason(content, message):
    with pytest.raises(InputError, match=f"^bad.json cannot be opened.*{message}.*Your work is as it was"):
        files.deserialise(content, "bad.json")


def with_value(document, path, value):
    altered = part = copy.deepcopy(document)
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = value
    return altered


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (("choices", "model", "order", 1), "1", r"choices.model.order\[1\] should be a whole number, not '1'"),
        (("choices", "horizon"), 10**9, "The horizon is 1,000,000,000"),
        (("choices", "colour"), "red", "unknown field, 'colour'"),
        (("choices", "future", 0, "value"), float("nan"), "should be a number"),
        (("choices", "future", 0, "regressor"), "other", "one of the chosen regressors"),
        (("choices", "model", "events", 0, "position"), 168, "less than 168"),
        (("choices", "truth"), [{"name": "ar1", "value": 0.5}], "truth lacks"),
        (("source", "name"), "\ud800", "source.name should be text"),
        (("source", "content"), "AAAA", "data inside it is damaged"),
        (("source", "content"), base64.b64encode(gzip.compress(b"1\n2")).decode(), "has changed since"),
    ],
    ids=range(10),
)
def test_a_wrong_value_is_named(document, path, value, message):
    with pytest.raises(InputError, match=message):
        reopened(with_value(document, path, value))


def test_packed_data_is_not_unpacked_beyond_the_limit(document, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 1000)
    with pytest.raises(InputError, match="larger than the limit"):
        reopened(document)


def paths(part, path=()):
    for key, value in part.items() if isinstance(part, dict) else enumerate(part) if isinstance(part, list) else ():
        yield (*path, key)
        yield from paths(value, (*path, key))


def test_a_wrong_value_in_any_place_raises_nothing_but_an_input_error(document):
    refused = 0
    for path in paths(document):
        for value in (None, True, -1, 1e300, 10**400, "x", [[]], {"x": 1}):
            try:
                reopened(with_value(document, path, value))
            except InputError:
                refused += 1
    assert refused > 500


# These files stand for those that users hold. They must never be edited or made again.
def test_version_1_with_every_choice_opens_whole():
    analysis = files.deserialise((HERE / "version-1-every-choice.json").read_bytes(), "saved.json")
    assert analysis == replace(every_choice(), data=replace(every_choice().data, source=analysis.data.source))
    forecast = results.forecast(replace(analysis, uncertainty="plug-in", point="median"))
    # R's arima by CSS, with the trend and the seasonal means among the regressors
    in_r = [[1192.177, 1466.391], [1146.988, 1434.437]]
    assert_allclose(forecast[["forecast", "upper_99.5"]].iloc[[0, -1]], in_r, rtol=1e-4)


def test_version_1_of_an_automatic_forecast_opens_with_the_same_model():
    analysis = files.deserialise((HERE / "version-1-automatic.json").read_bytes(), "saved.json")
    assert analysis == automatic()
    # R's arima(log(AirPassengers), c(0, 1, 1), c(0, 1, 1))
    assert_allclose(results.fit(analysis).coefficients["estimate"], [-0.4018, -0.5569], atol=1e-4)


def test_version_2_opens_with_the_choices_that_it_added():
    content = (HERE / "version-2-every-choice.json").read_bytes()
    assert json.loads(content)["version"] == 2
    analysis = files.deserialise(content, "saved.json")
    assert analysis == replace(version_2_choices(), data=replace(every_choice().data, source=analysis.data.source))
    assert results.fit(analysis).options == {"depth": 9, "refine": False}
