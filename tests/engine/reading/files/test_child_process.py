"""A file that expands, crashes a library or is damaged costs an InputError, and nothing else."""

import contextlib
import json
import os
import random
import struct
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest

import engine
from engine import InputError, limits, read_series
from engine.reading.files import child_process
from tests.engine.reading.files.test_containers import FILES, SALES, zipped
from tests.engine.reading.files.test_json_records import RECORDS
from tests.engine.reading.files.test_statistical import saved
from tests.engine.reading.writing import assert_same

WORKBOOK = FILES / "workbook.xlsx"


def repeated_text():
    """Three kilobytes of OpenDocument that stand for ten gigabytes."""
    with zipfile.ZipFile(FILES / "workbook.ods") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    cell = b'<table:table-cell office:value-type="string"><text:p>' + b"x" * 10_000 + b"</text:p></table:table-cell>"
    row = b'<table:table-row table:number-rows-repeated="1000000">' + cell + b"</table:table-row>"
    members["content.xml"] = members["content.xml"].replace(b"</table:table>", row + b"</table:table>", 1)
    return zipped(members)


def excel_2():
    """A worksheet of Excel 2, which calamine does not read: months as dates, and an error in the third."""

    def record(code, body):
        return struct.pack("<HH", code, len(body)) + body

    def cell(code, row, column, body, number_format=0):
        return record(code, struct.pack("<HHBBB", row, column, 0, number_format, 0) + body)

    parts = [record(0x09, struct.pack("<HH", 2, 0x10)), record(0x42, struct.pack("<H", 1252))]
    parts += [record(0x1E, bytes([len(name)]) + name) for name in (b"General", b"m/d/yy")]
    parts += [cell(0x04, 0, 0, b"\x05month"), cell(0x04, 0, 1, b"\x05sales")]
    for row, (time, value) in enumerate(SALES.items(), 1):
        parts.append(cell(0x03, row, 0, struct.pack("<d", (time - pd.Timestamp("1899-12-30")).days), 1))
        parts.append(cell(0x05, row, 1, b"\x2a\x01") if row == 3 else cell(0x03, row, 1, struct.pack("<d", value)))
    return b"".join([*parts, record(0x0A, b"")])


@pytest.fixture
def stand_in(monkeypatch, tmp_path):
    """Put a module of the test's own in the place of calamine, for the child alone."""

    def install(source):
        (tmp_path / "python_calamine.py").write_text(source)
        monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])

    return install


def test_a_workbook_that_calamine_rejects_is_read_by_xlrd():
    assert_same(read_series(excel_2()), SALES.mask(np.arange(len(SALES)) == 2))


def test_a_file_that_expands_is_refused_by_the_limit_on_memory(monkeypatch):
    monkeypatch.setattr(limits, "MAX_DECODING_BYTES", 150_000_000)
    with pytest.raises(InputError, match="more memory than the limit of 150 MB"):
        read_series(repeated_text())
    assert_same(read_series(WORKBOOK), SALES)


@pytest.mark.skipif(not Path("/bin/ps").exists(), reason="needs ps")
def test_where_the_system_has_no_cap_the_parent_watches_memory(monkeypatch, stand_in):
    stand_in("import mmap, time\nheld = mmap.mmap(-1, 50_000_000); held.write(bytes(10_000_000) * 5); time.sleep(60)")
    start = child_process._watch

    def watch(*arguments):  # the child keeps the usual cap, so only the parent can refuse
        monkeypatch.setattr(limits, "MAX_DECODING_BYTES", 40_000_000)
        start(*arguments)

    monkeypatch.setattr(child_process, "_HAS_MEMORY_CAP", False)
    monkeypatch.setattr(child_process, "_watch", watch)
    with pytest.raises(InputError, match="more memory than the limit of 40 MB"):
        read_series(WORKBOOK)


def test_a_decoder_that_hangs_is_ended_at_the_limit_on_time(monkeypatch, stand_in):
    stand_in("import time; time.sleep(600)")
    monkeypatch.setattr(limits, "MAX_DECODING_SECONDS", 0.3)
    before = set(psutil.Process().children())
    with pytest.raises(InputError, match=r"limit of 0\.3 seconds"):
        read_series(WORKBOOK)
    assert set(psutil.Process().children()) <= before


@pytest.mark.parametrize(
    ("source", "message"),
    [("import os; os.abort()", "damaged"), ("raise ImportError('No calamine')", "failed to load: No calamine")],
)
def test_a_library_that_crashes_or_is_missing_costs_one_file(stand_in, source, message):
    stand_in(source)
    with pytest.raises(InputError, match=message):
        read_series(WORKBOOK)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no cap on files")
def test_the_child_can_put_nothing_in_a_file(stand_in, tmp_path):
    stand_in(f"open({str(tmp_path / 'copy')!r}, 'wb', buffering=0).write(b'upload')")
    with pytest.raises(InputError):
        read_series(WORKBOOK)
    assert (tmp_path / "copy").read_bytes() == b""


@pytest.mark.parametrize(
    ("decoder", "also_unwanted"), [("workbook", {"numpy", "pyarrow"}), ("statistical", {"pyarrow"})]
)
def test_the_child_loads_only_what_its_format_needs(monkeypatch, decoder, also_unwanted):
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    heard = []
    monkeypatch.setattr(child_process, "_tail", lambda stream: heard.append(stream.read().decode()))
    read_series(WORKBOOK if decoder == "workbook" else damageable("dta"))
    loaded = {line.split("|")[-1].strip() for line in heard[0].splitlines()}
    assert "engine.errors" in loaded
    assert not loaded & {"pandas", "scipy", "numba", "streamlit", *also_unwanted}


def test_looking_for_a_column_on_every_sheet_starts_one_process(monkeypatch):
    started, start = [], child_process._start
    monkeypatch.setattr(child_process, "_start", lambda: started.append(1) or start())
    with pytest.raises(InputError, match="no column"):
        read_series(WORKBOOK, "costs")
    assert len(started) == 1


def test_threads_read_their_own_files_at_once():
    files = [WORKBOOK, FILES / "workbook.ods", FILES / "workbook.xls"] * 2
    with ThreadPoolExecutor(6) as threads:
        for read in threads.map(read_series, files):
            assert_same(read, SALES)


def test_a_script_with_no_main_guard_runs_once(tmp_path):
    (script := tmp_path / "script.py").write_text(f"import engine\nprint(len(engine.read_series({str(WORKBOOK)!r})))")
    environment = os.environ | {"PYTHONPATH": str(Path(engine.__file__).parents[1])}
    assert subprocess.check_output([sys.executable, script], cwd=tmp_path, env=environment).split() == [b"8"]


def damageable(kind):
    if kind in ("json", "excel_2"):
        return json.dumps(RECORDS).encode() if kind == "json" else excel_2()
    return saved(kind, {"MONTH": SALES.index, "SALES": SALES.to_numpy(), "NOTE": list("abababab")})


def with_damage(data, rng):
    """Cut short, or with bytes overwritten after the signature, so that the damage reaches the decoder."""
    data = bytearray(data[: rng.randrange(20, len(data))] if rng.random() < 0.2 else data)
    filled = [place for place in range(16, len(data)) if data[place] not in b"\0 "] or [0]
    for place in rng.choices(filled, k=rng.choice([1, 3, 20])):
        data[place : place + 1] = rng.choice([b"\0", b"\xff", b"\x7f", rng.randbytes(1)])
    return bytes(data)


# The reader's own warning is its right answer to a file that lost most of its rows.
@pytest.mark.filterwarnings("error", "ignore::engine.reading.options.ReadingWarning")
@pytest.mark.parametrize("seeds", [range(2), pytest.param(range(2, 40), marks=pytest.mark.slow)], ids=["few", "many"])
@pytest.mark.parametrize("kind", ["sav", "por", "dta", "sas7bdat", "xport", "json", "excel_2"])
def test_a_damaged_file_is_read_or_refused_and_nothing_else(kind, seeds):
    data = damageable(kind)
    for seed in seeds:
        with contextlib.suppress(InputError):
            series = read_series(with_damage(data, random.Random(f"{kind} {seed}")))
            assert series.index.is_monotonic_increasing and series.index.is_unique
            assert np.isfinite(series.iloc[[0, -1]]).all() and not np.isinf(series).any()
