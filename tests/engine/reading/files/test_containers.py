import datetime
import gzip
import io
import json
import pickle
import zipfile
from dataclasses import asdict
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter

from engine import InputError, limits, read_series
from engine.reading.options import ChoiceError, ReadOptions
from engine.reading.reader import read_table
from tests.engine.reading.writing import HOURS, MONTHS, assert_same, written
from tests.series import EXAMPLES, example_table

FILES = Path(__file__).parents[1] / "samples"
SAMPLES = sorted(FILES.glob("[a-z]*"))
SALES = pd.Series(
    [1012.5, 987.25, 1100, 1234.75, 990.5, 1050, 1075.25, 1120.5], pd.date_range("2020-10", periods=8, freq="MS")
)
PLAIN = written(MONTHS, "{t:%F},{v}", "month,sales")


def workbook(cells):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        sheet = book.add_worksheet()
        for place, cell in cells.items():
            sheet.write(*place, cell)
    return file.getvalue()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_each_kind_of_file_reads_the_same_and_its_guesses_read_it_again(path):
    reading = read_table(path)
    assert_same(reading.series("sales"), SALES)
    guesses = ReadOptions(**json.loads(json.dumps(asdict(reading.guesses))))
    assert {guesses} == {reading.guesses}
    assert_same(read_table(path, guesses).series("sales"), SALES)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.csv")), ids=lambda path: path.stem)
def test_the_examples_read_as_pandas_reads_them(path):
    reading = read_table(path)
    for name, expected in example_table(path.stem).items():
        assert_same(reading.series(name), expected.loc[expected.first_valid_index() : expected.last_valid_index()])


def test_a_source_may_be_a_path_bytes_an_open_file_or_an_archive(tmp_path):
    (path := tmp_path / "données 1.CSV").write_bytes(PLAIN)
    packed = gzip.compress(PLAIN), zipped({"data/sales.csv": PLAIN})
    for source in (path, str(path), PLAIN, io.BytesIO(PLAIN), io.StringIO(PLAIN.decode()), *packed):
        assert_same(read_series(source), MONTHS)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8-sig", "Größe"), ("utf-16-le", "Größe"), ("utf-16-be", "Größe"), ("utf-32", "Größe"),
        ("cp1252", "Größe in €"), ("cp1252", "Variação média"), ("cp1251", "Объём продаж за месяц"),
        ("cp1250", "Wartość sprzedaży ogółem w złotych"), ("cp932", "消費者物価指数の前年同月比"),
    ],
)  # fmt: skip
def test_names_survive_their_encoding(encoding, name):
    assert read_series(PLAIN.decode().replace("sales", name).encode(encoding)).name == name


def test_a_sheet_can_be_chosen():
    reading = read_table(FILES / "workbook.xlsx", ReadOptions(sheet="doubled"))
    assert_same(reading.series(), SALES * 2)
    assert reading.sheets == ("Cover", "Sales", "Doubled")
    with pytest.raises(ChoiceError, match="sheet='Cover' or sheet='Sales'") as raised:
        read_series(FILES / "workbook.xlsx", sheet="Costs")
    assert pickle.loads(pickle.dumps(raised.value)).choices == reading.sheets


def test_typed_numbers_keep_their_value_beside_text_with_decimal_commas():
    values = [1.234, "2,5", 1e-7, "1.234,5"]
    cells = {(row, 1): value for row, value in enumerate(values)}
    cells |= {(row, 0): datetime.datetime(2020, 1, row + 1) for row in range(4)}
    assert list(read_series(workbook(cells))) == [1.234, 2.5, 1e-7, 1234.5]


def test_parquet_keeps_periods_zones_and_text_dates():
    for series, index in ((MONTHS, MONTHS.index.to_period()), (HOURS, HOURS.index.tz_localize("Asia/Tokyo"))):
        assert_same(read_series(series.set_axis(index).to_frame("v").to_parquet()), series)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (b"", "empty"), (b" \n\n", "empty"),
        (bytes(range(256)) * 9, "not a text file"), (b"date,sales\n", "no column of"),
        (b"Dear reader,\nthere is nothing here.\n", "no column of numbers"), (b"%PDF-1.7 1 0 obj", "a PDF"),
        (b"<!DOCTYPE html><p>404</p>", "web page"), (b'{"a": [1, 2]}', "JSON"), (b"PK\x03\x04junk", "damaged"),
        (b"PAR1junk", "damaged"), (b"\xd0\xcf\x11\xe0junk", "damaged"), ("no such file.csv", "Cannot open"),
        (5, "Pass a path"), (b"date\n2020-01-01\n2020-01-02\n", "no column of numbers"),
    ],
    ids=lambda value: str(value)[:16],
)  # fmt: skip
def test_what_is_not_a_table_is_refused_in_plain_words(source, message):
    with pytest.raises(InputError, match=message):
        read_series(source)


@pytest.mark.parametrize(
    "option",
    [{"decimal": ";"}, {"delimiter": ";;"}, {"encoding": "hex"}, {"header_row": -1}, {"frequency": "often"},
     {"start": "soon"}, {"where": "north"}, {"colour": 1}, {"date_columns": "sales"}, {"column": 1.5}],
    ids=str,
)  # fmt: skip
def test_a_bad_option_is_refused(option):
    with pytest.raises(InputError):
        read_series(PLAIN, **option)


@pytest.mark.parametrize(
    ("limit", "value", "source"),
    [
        ("MAX_FILE_BYTES", 500, PLAIN),
        ("MAX_FILE_BYTES", 500, gzip.compress(PLAIN)),
        ("MAX_UNPACKED_BYTES", 500, FILES / "workbook.xlsx"),
        ("MAX_DECODED_BYTES", 50, FILES / "workbook.xlsx"),
        ("MAX_ROWS", 40, PLAIN),
        ("MAX_ROWS", 4, FILES / "table.parquet"),
        ("MAX_COLUMNS", 1, PLAIN),
        ("MAX_CELLS", 60, PLAIN),
        ("MAX_OBSERVATIONS", 40, PLAIN),
    ],
    ids=lambda value: str(value)[-12:],
)
def test_each_limit_is_enforced(monkeypatch, limit, value, source):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match="limit"):
        read_series(source)


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_laid_out():
    with pytest.raises(InputError, match="cells, and the limit"):
        read_series(workbook({(0, 0): 1, (1_000_000, 16_000): 2}))


def test_a_row_repeated_a_million_times_is_refused_before_it_is_laid_out():
    with zipfile.ZipFile(FILES / "workbook.ods") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    cell = b'<table:table-cell table:number-columns-repeated="900" office:value-type="float" office:value="1"/>'
    row = b'<table:table-row table:number-rows-repeated="1000000">' + cell + b"</table:table-row>"
    members["content.xml"] = members["content.xml"].replace(b"</table:table>", row + b"</table:table>", 1)
    with pytest.raises(InputError, match="cells, and the limit"):
        read_series(zipped(members))
