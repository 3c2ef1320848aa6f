import json

import pandas as pd
import pytest

from engine import InputError, read_series
from tests.engine.reading.writing import assert_same

SALES = pd.Series([1.234, 987.25, None, 1e-7, 990.5, 1050], pd.date_range("2020-10", periods=6, freq="MS"))
RECORDS = [{"date": f"{time:%Y-%m}", "sales": None if pd.isna(value) else value} for time, value in SALES.items()]
BY_TIME = {record["date"]: record["sales"] for record in RECORDS}
NOTED = [record | {"notes": [{"code": "P"}], "unit": {"id": "kg"}} for record in RECORDS]
LAYOUTS = {
    "a bare list": json.dumps(RECORDS),
    "one record a line": "\n".join(map(json.dumps, RECORDS)),
    "after a page header, newest first": json.dumps([{"page": 1, "pages": 1}, RECORDS[::-1]], indent=2),
    "inside a list of series": json.dumps({"results": {"series": [{"id": "A", "data": NOTED}]}}),
    "beside a list of fields": json.dumps({"fields": [{"id": "date"}, {"id": "sales"}], "records": RECORDS}),
    "as columns": json.dumps({"place": "A", "monthly": {"time": [*BY_TIME], "sales": [*BY_TIME.values()]}}),
    "as rows": json.dumps([*BY_TIME.items()]),
    "as rows under their names": json.dumps({"columns": ["month", "sales"], "data": [*BY_TIME.items()][::-1]}),
    "keyed by time": json.dumps({"about": {"unit": "kg"}, "data": {t: {"sales": v} for t, v in BY_TIME.items()}}),
    "as columns keyed by time": json.dumps({"sales": BY_TIME}),
    "times in milliseconds": json.dumps(
        [record | {"date": time.value // 10**6} for time, record in zip(SALES.index, RECORDS, strict=True)]
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_list_of_records_is_found_wherever_it_lies(layout):
    assert_same(read_series(LAYOUTS[layout].encode()), SALES)


def test_one_of_several_lists_can_be_chosen_and_nested_fields_have_dotted_names():
    nested = [{"date": record["date"], "sales": {"net": record["sales"]}} for record in RECORDS]
    data = json.dumps({"north": RECORDS, "south": {"data": nested}}).encode("utf-16")
    assert_same(read_series(data, "sales.net", sheet="south.data"), SALES)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"2020": 1, "2021": 2}', "no list of records"),
        (json.dumps(RECORDS)[:-9], "cut short or damaged at line 1"),
        ('{"a":' * 100_000, "JSON"),
    ],
    ids=["no records", "cut short", "nested too deeply"],
)
def test_other_json_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_series(text.encode())
