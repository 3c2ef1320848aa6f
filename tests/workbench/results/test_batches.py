import pandas as pd
import pytest

from workbench import results
from workbench.results import batches
from workbench.results.batches import Request
from workbench.state.analysis import Source

MONTHS = pd.date_range("2020", periods=14, freq="MS", name="date")
WIDE = pd.DataFrame({"a": [k * k % 11 for k in range(14)], "b / a": range(30, 2, -2), "c": 5.5}, MONTHS)
LONG = pd.concat({"x": WIDE, "x / a": WIDE * 2, "y": WIDE}, names=["shop"])
TABLES = {
    "wide": WIDE.to_csv(),
    "across": WIDE.T.rename_axis("item").to_csv(),
    "long": LONG[["a"]].to_csv(),
    "long and wide": LONG.to_csv(),
    "two labels": pd.concat({"north": LONG[["a"]], "south": LONG[["a"]] + 1}, names=["region"]).to_csv(),
}


@pytest.mark.parametrize("layout", TABLES)
def test_every_series_of_a_table_can_be_opened_in_the_workflow(layout):
    request = Request(Source("table.csv", TABLES[layout].encode()))
    found = batches.collection(request).series
    opened = {name: batches.dataset(request, name) for name in found}
    assert len(set(opened.values())) == len(found) >= 3
    for name, data in opened.items():
        assert results.series(data).tolist() == found[name].tolist()


def test_the_examples_make_one_long_table_in_which_each_keeps_its_frequency():
    found = batches.collection(Request(batches.examples()))
    assert not found.refused
    assert [len(found.series[name]) for name in ("Airline passengers", "UK gas consumption", "Lake Huron")] == [
        144,
        108,
        98,
    ]
