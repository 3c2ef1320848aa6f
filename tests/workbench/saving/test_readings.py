"""A saved file opens on the series that it had, whatever the reader would now guess."""

import json

import pandas as pd
import pytest

from engine import read_series
from tests.engine.reading.writing import DAYS, MONTHS, QUARTERS, WORKDAYS, YEARS, assert_same, written
from workbench import results
from workbench.saving import files, schema
from workbench.state.analysis import Dataset, Source
from workbench.state.changes import analysis_of


def of_version_1(content, model=(), **data):
    return schema.analysis_from(
        Source("a.csv", content), {"data": data, "model": {"order": [0, 0, 0], **dict(model)}}, 1
    )


def test_what_the_reader_settled_on_outlasts_a_change_in_its_guesses():
    content = written(MONTHS, "{t:%b-%y},1{i}.5,{v}", "month,a,b")
    document = json.loads(files.serialise(analysis_of(Dataset(Source("a.csv", content)))))
    assert (document["reading"]["column"], document["reading"]["options"]["century"]) == ("a", 1900)
    document["reading"]["column"], document["reading"]["options"]["century"] = "b", 1800  # as another reader guessed
    opened = files.deserialise(json.dumps(document).encode(), "saved.json")
    assert_same(results.series(opened.data), MONTHS.shift(-100 * 12, freq="MS"))


def test_version_1_opens_on_the_id_that_it_took_for_the_series():
    opened = of_version_1(written(DAYS, "{i}{i},{t:%F},{v}", "order_id,date,revenue"))
    assert results.series(opened.data).name == "order_id"


def test_version_1_opens_on_its_made_up_names():
    content = written(YEARS, "{t.year},1,2,3,{i}{i},5,{v}", "Year,East,,North,,South,\n,All,Flats,All,Flats,All,Flats")
    data = of_version_1(content, column="Flats (3)", regressors=["Flats (2)"]).data
    assert (data.column, data.regressors) == ("South Flats", ("North Flats",))
    assert_same(results.series(data), YEARS)


@pytest.mark.parametrize("data", [{}, {"column": "Sales (2)"}])
def test_version_1_opens_on_its_own_table_of_two(data):
    content = written(DAYS, lambda t, v: f"{t + pd.Timedelta(days=3):%F},{v / 2},{t:%F},{v}", "Date,Sales,Date,Sales")
    assert_same(results.series(of_version_1(content, options={"date_columns": ["Date (2)"]}, **data).data), DAYS)


def test_version_1_does_not_open_on_a_likelier_column_of_the_table_beside_its_own():
    content = written(DAYS, lambda t, v: f"{t:%F},{v},{t + pd.Timedelta(days=3):%F},{v / 2}", "Date,Sales,Date,Close")
    assert_same(results.series(of_version_1(content, options={"date_columns": ["Date"]}).data), DAYS)


def test_an_event_of_version_1_keeps_its_date_when_sundays_are_no_longer_steps():
    content = written(WORKDAYS, "{t:%F},{v}", "date,v", "2020-02-09,5")
    opened = of_version_1(content, {"events": [{"kind": "step", "position": 5 * 6}]})  # five weeks of six days
    assert results.series(opened.data).index[opened.model.events[0].position] == pd.Timestamp("2020-02-24")


def test_version_1_opens_on_the_first_of_its_two_month_seasons():
    content = written(YEARS, "{t.year},{v}" + ",{i}.5" * 11, "Year,DJ,JF,FM,MA,AM,MJ,JJ,JA,AS,SO,ON,ND")
    assert_same(results.series(of_version_1(content).data), YEARS)


@pytest.mark.parametrize("column", [None, "from line 7"])
def test_version_1_opens_on_its_piece_of_a_wrapped_printout_with_the_right_months(column):
    grid = pd.DataFrame(MONTHS.to_numpy().reshape(4, 12), range(1998, 2002), MONTHS.index[:12].strftime("%b"))
    content = f"{grid.iloc[:, :8].to_string()}\n{grid.iloc[:, 8:].to_string()}\n".encode()
    data = of_version_1(content, column=column, options={"where": [{"column": "section", "label": "from line 7"}]}).data
    assert_same(results.series(data).dropna(), MONTHS[MONTHS.index.month > 8])
    assert_same(read_series(content, column, {"section": "from line 7"}).dropna(), MONTHS[MONTHS.index.month > 8])
    reopened = files.deserialise(files.serialise(analysis_of(data)), "saved.json")
    assert results.series(reopened.data).equals(results.series(data))


def test_version_1_keeps_a_regressor_that_is_now_a_part_of_the_date():
    def row(t, v):
        return f"{t.year},Q{t.quarter},{v}," + ("" if t.quarter == 4 else f"{t + pd.DateOffset(months=2, days=27):%F}")

    data = of_version_1(written(QUARTERS, row, "year,quarter,v,end_date"), column="v", regressors=["year"]).data
    assert data.regressors == ("year",)
    assert_same(results.series(data).dropna(), QUARTERS[QUARTERS.index.quarter < 4])
