"""Long tables, and tables one under another."""

import pytest

from engine import InputError, read_series
from engine.reading.options import ChoiceError, ReadOptions
from engine.reading.reader import read_every_series, read_table
from tests.engine.reading.writing import MONTHS, QUARTERS, YEARS, assert_same, assert_undated, made, written

ROW = "{t:%Y-%m},{v}"


def long_table(row, header, labels=("north", "south")):
    blocks = [written(MONTHS * scale, row.replace("ID", label)) for scale, label in enumerate(labels, 1)]
    return header.encode() + b"\n" + b"".join(blocks)


def test_a_long_table_asks_which_series():
    text = long_table("ID,A,{t:%F},{v}", "region,status,date,v")
    with pytest.raises(ChoiceError, match=r"where=\{'region': 'north'\}") as raised:
        read_series(text)
    reading = read_table(text, ReadOptions(where=raised.value.choices[1]))
    assert_same(reading.series(), MONTHS * 2)
    assert reading.ids == {"region": ("north", "south")}
    with pytest.raises(InputError, match=r"No row has 'sooth'.*'south'"):
        read_series(text, where={"region": "sooth"})


def test_ids_may_be_numbers_and_may_be_several():
    text = long_table("{t:%F},ID,{v}", "date,store,item,sales", ["1,1", "1,2", "2,1", "2,2"])
    assert_same(read_series(text, where={"store": 2, "item": 1}), MONTHS * 3)
    with pytest.raises(ChoiceError, match="2 series"):
        read_series(text, where={"store": 2})
    assert list(read_every_series(text).series) == ["1 / 1", "1 / 2", "2 / 1", "2 / 2"]
    assert_same(read_series(text, "sales", id_columns=(), aggregate="sum"), MONTHS * 10)


def test_a_long_table_may_count_its_steps():
    text = long_table("ID,{i},{v}", "unique_id,ds,y")
    assert_undated(read_series(text, where={"unique_id": "south"}), MONTHS * 2)


def test_each_series_of_a_long_table_has_its_own_frequency():
    quarters = made("1998", "QS", 16)
    text = written(MONTHS, "M,{t:%Y-%m},{v}", "freq,time,value") + written(quarters, "Q,{t.year}-Q{q},{v}")
    assert_same(read_series(text, where={"freq": "Q"}), quarters)
    assert list(read_every_series(text).series) == ["M", "Q"]


def test_tables_one_under_another_are_separate_series():
    text = written(MONTHS, ROW, "Raw\nmonth,v") + written(MONTHS * 2, ROW, "\nAdjusted\nmonth,v")
    assert_same(list(read_every_series(text).series.values())[1], MONTHS * 2)


def test_a_header_repeated_on_each_page_is_dropped():
    assert_same(read_series(written(MONTHS[:20], ROW, "month,v") + written(MONTHS[20:], ROW, "month,v")), MONTHS)


def test_stacked_frequencies_give_the_fullest_unless_one_is_chosen():
    text = (
        written(YEARS, "{t.year},{v}", "t,v")
        + written(QUARTERS, "{t.year} Q{q},{v}")
        + written(MONTHS, "{t:%Y %b},{v}")
    )
    assert_same(read_series(text), MONTHS)
    assert_same(read_series(text, frequency="quarterly"), QUARTERS)


def test_tables_parted_only_by_comments_are_separate_series():
    text = written(MONTHS, ROW, "# month,raw") + written(MONTHS * 2, ROW, "\n# month,adjusted")
    assert_same(list(read_every_series(text).series.values())[1], MONTHS * 2)
