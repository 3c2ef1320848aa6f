import io
import logging
import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import engine
from engine.estimation.spectrum import periodogram
from tests.series import EXAMPLES, example
from workbench.cli.main import main

AIR, NILE = EXAMPLES / "air_passengers.csv", EXAMPLES / "nile.csv"
AIRLINE = "--transform log --order 0,1,1 --seasonal 0,1,1"
COMMAND = [sys.executable, "-c", "from workbench.cli.main import main; raise SystemExit(main())"]
ROOT = Path(__file__).parents[3]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder, and gives its status, its output and its notes."""
    monkeypatch.chdir(tmp_path)

    def command(file, flags=""):
        try:
            status = main(["forecast", str(file), *shlex.split(flags)])
        except SystemExit as leaving:
            status = leaving.code
        return status, *capsys.readouterr()

    return command


@pytest.fixture
def shops(tmp_path):
    """A long table. The last shop has a single value."""
    table = pd.concat({"=north": example("nile"), "south": example("lake_huron")}, names=["shop", "year"])
    path = tmp_path / "shops.csv"
    path.write_text(table.rename("sales").to_csv() + "new,1970-01-01,5\n")
    return path


def table(output):
    return pd.read_csv(io.StringIO(output), index_col=0)


def test_the_airline_model_gives_rs_forecast_on_standard_output_and_notes_beside_it(run):
    status, output, notes = run(AIR, f"{AIRLINE} --horizon 12")
    assert status == 0
    assert output.startswith("date,forecast,lower_80,upper_80,lower_95,upper_95,std_error\n1961-01-01,")
    assert_allclose(table(output)["forecast"].iloc[[0, -1]], [450.42, 477.24], atol=0.01)
    assert "ARIMA(0,1,1)(0,1,1)[12] on the log" in notes


@pytest.mark.parametrize(("flags", "period"), [("", None), ("--period 1", 1)])
def test_without_an_order_the_forecast_is_the_automatic_one(run, flags, period):
    _, output, notes = run(EXAMPLES / "uk_gas.csv", f"--horizon 5 {flags}")
    expected = engine.auto_forecast(example("uk_gas"), 5, period)
    assert_allclose(table(output), expected.forecast)
    assert expected.reasons[0] in notes


def test_a_transform_without_an_order_is_kept_while_the_orders_are_searched(run):
    _, output, _ = run(NILE, "--transform sqrt --horizon 2")
    assert_allclose(table(output), engine.forecast(engine.search(example("nile"), transform="sqrt").best, 2))


def test_the_method_the_constant_and_the_levels_reach_the_engine(run):
    _, output, _ = run(NILE, "--order 2,1,0 --method burg --constant --levels 50 --horizon 3")
    fit = engine.fit(example("nile"), engine.Model((2, 1, 0), constant=True), "burg")
    assert_allclose(table(output), engine.forecast(fit, 3, [50]))


def test_regressors_without_future_values_are_held_and_a_note_says_so(run):
    _, _, notes = run(EXAMPLES / "seatbelts.csv", "--regressor LAW --order 1,0,0 --horizon 3")
    assert "last 3 steps, so each keeps its latest value" in notes


@pytest.mark.parametrize(("column", "last"), [("b", 9), ("2", 9), ("1", 8), ("3", 8)])
def test_a_column_goes_by_its_name_and_else_by_its_position(run, column, last):
    Path("t.csv").write_text("date,a,B,1\n2020-01,1,5,2\n2020-02,3,2,6\n2020-03,4,1,1\n2020-04,7,9,8\n")
    assert table(run("t.csv", f"--column {column} --order 0,1,0")[1])["forecast"].iloc[0] == last


def test_a_column_may_be_a_label_of_a_long_table(run, shops):
    assert table(run(shops, "--column South --order 0,1,0")[1])["forecast"].iloc[0] == pytest.approx(579.96)


def test_standard_input_is_read(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"4\n2\n7\n5\n")))
    assert run("-", "--order 0,1,0 --horizon 1")[1].splitlines()[1].startswith("5,5.0,")


@pytest.mark.parametrize(
    ("content", "answer"),
    [
        ("date,y\n01/02/2020,1\n02/03/2020,5\n03/04/2020,2\n04/05/2020,8\n05/06/2020,3\n", "--date-order dmy"),
        ("id,date,y\n" + "".join(f"{n},202{k},{k * k}\n" for n in ("a b", "c") for k in range(5)), "--where 'id=a b'"),
    ],
)
def test_the_readers_question_names_a_flag_that_settles_it(run, content, answer):
    Path("t.csv").write_text(content)
    status, _, message = run("t.csv", "--order 0,1,0")
    assert status == 2
    assert answer in message
    assert run("t.csv", f"--order 0,1,0 {answer}")[0] == 0


@pytest.mark.parametrize(
    ("file", "flags", "words"),
    [
        ("absent\n.csv", "", "Cannot open"),
        (ROOT / "workbench", "", "Cannot open"),
        (os.devnull, "", "empty"),
        (AIR, "--column sales", "no column 'sales'"),
        (AIR, "--order 1,1", "three whole numbers"),
        (AIR, "--horizon soon", "--horizon"),
        (AIR, "--horizon 0", "horizon"),
        (AIR, "--period 500", "does not fit"),
        (AIR, "--transform cube", "not a transform"),
        (AIR, "--seasonal 0,1,1", "needs --order"),
        (AIR, "--colour", "--colour"),
        (AIR, f"{AIRLINE} --method burg", "cannot estimate seasonal"),
        (AIR, f"{AIRLINE} --method guess", "no method"),
        (NILE, AIRLINE, "--period 12"),
        (AIR, "--report missing/r.html", "no folder"),
        (AIR, "--report out.csv", "two of the files"),
        ("out.csv", "", "the file being read"),
        (AIR, "--all --transform log", "need --order"),
        (AIR, "--all --period 0", "not a seasonal period"),
        (AIR, "--all --order 0,1,1 --method burg", "No series could be forecast"),
    ],
)
def test_bad_input_gives_one_line_and_status_2_and_touches_no_file(run, file, flags, words):
    Path("out.csv").write_text("before")
    status, output, message = run(file, f"--output out.csv {flags}")
    assert (status, output, message.count("\n")) == (2, "", 1)
    assert words in message
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"out.csv": "before"}


@pytest.mark.parametrize(("name", "start"), [("a.csv", b"date,"), ("a.XLSX", b"PK"), ("a.R", b"#"), ("a.py", b'"""')])
def test_the_outputs_name_chooses_its_format(run, name, start):
    assert run(NILE, f"--order 0,1,1 --output {name}")[:2] == (0, "")
    assert Path(name).read_bytes().startswith(start)


@pytest.mark.parametrize(("fault", "status"), [(OSError(28, "No space left on device"), 2), (KeyboardInterrupt, 130)])
def test_a_fault_while_writing_the_second_file_leaves_both_as_they_were(run, monkeypatch, fault, status):
    written = []

    def fsync(file):
        written.append(file)
        if len(written) == 2:
            raise fault

    monkeypatch.setattr(os, "fsync", fsync)
    Path("out.csv").write_text("before")
    assert run(NILE, "--order 0,1,1 --output out.csv --report r.html")[0] == status
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"out.csv": "before"}


def test_a_replaced_file_keeps_its_permissions_and_its_links(run):
    Path("real.csv").touch(0o600)
    Path("link.csv").symlink_to("real.csv")
    run(NILE, "--order 0,1,1 --output link.csv")
    assert Path("real.csv").read_text().startswith("date,")
    assert Path("real.csv").stat().st_mode & 0o777 == 0o600


def test_all_forecasts_what_it_can_and_gives_the_reason_for_the_rest(run, shops):
    status, output, notes = run(shops, "--all --horizon 2 --report r.html")
    assert status == 0
    assert table(output).index.tolist() == ["'=north", "'=north", "south", "south"]
    assert_allclose(
        table(output).loc["south", "forecast"], table(run(shops, "--column south --horizon 2")[1])["forecast"]
    )
    assert "new has no forecast" in notes
    assert "ready for 2 of 3 series" in Path("r.html").read_text(encoding="utf-8")


def test_a_dask_cluster_does_the_work_and_gives_the_same_forecasts(run, shops, request):
    request.addfinalizer(lambda: logging.disable(logging.NOTSET))
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None, "worker_dashboard_address": None}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}  # its health checks are served even so
    with distributed.LocalCluster(n_workers=1, processes=False, scheduler_kwargs=scheduler, **loopback) as cluster:
        status, output, _ = run(shops, f"--all --horizon 2 --scheduler {cluster.scheduler_address}")
        assert cluster.workers[0].state.executed_count >= 2
    assert (status, output) == run(shops, "--all --horizon 2")[:2]


def test_without_dask_the_scheduler_flag_names_the_extra(run, shops, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, message = run(shops, "--all --scheduler unused")
    assert status == 2
    assert "'cluster' extra" in message


def test_a_closed_pipe_ends_quietly_and_streamlit_is_never_loaded(tmp_path):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "forecast", NILE, "--report", tmp_path / "r.html"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        process.stdout.close()
        notes = process.stderr.read()
    assert process.returncode == 141
    assert "plotly" in notes
    assert not [word for word in ("streamlit", "Traceback", "BrokenPipe") if word in notes]


def test_ctrl_c_stops_a_batch_without_a_traceback_or_a_file(tmp_path):
    walks = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 100)).cumsum(axis=0)).add_prefix("walk ")
    walks.set_axis(pd.RangeIndex(1990, 2020, name="year")).to_csv(tmp_path / "walks.csv")
    command = [*COMMAND, "forecast", tmp_path / "walks.csv", "--all", "--output", tmp_path / "out.csv"]

    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, text=True, preexec_fn=as_in_a_terminal) as process:
        assert process.stderr.readline() == "10 of 100 series\n"
        process.send_signal(signal.SIGINT)
        notes = process.stderr.read()
    assert (process.returncode, notes.splitlines()[-1]) == (130, "boxjenkins: Stopped.")
    assert [path.name for path in tmp_path.iterdir()] == ["walks.csv"]


def test_depth_and_refine_reach_the_forecast_and_the_report(run):
    flags = "--order 1,0,1 --method hannan-rissanen --depth 5 --no-refine --horizon 3 --report a.html"
    status, output, notes = run(NILE, flags)
    fit = engine.fit(example("nile"), engine.Model((1, 0, 1)), "hannan-rissanen", depth=5, refine=False)
    assert status == 0
    assert_allclose(table(output)["forecast"], engine.forecast(fit, 3)["forecast"])
    assert "Hannan-Rissanen (depth 5, unrefined)" in notes
    assert "Hannan-Rissanen (depth 5, unrefined)" in Path("a.html").read_text(encoding="utf-8")
    assert "no option depth" in run(NILE, "--depth 5")[2]


def test_the_spectrum_is_of_the_prepared_series(run):
    flags = "--order 2,0,0 --transform log --period 1 --spectrum s.csv --spectrum-method burg --spectrum-order 4"
    status, _, notes = run(EXAMPLES / "lynx.csv", flags)
    assert status == 0
    assert "AR(4)'s, by Burg" in notes
    assert_allclose(pd.read_csv("s.csv", index_col=0), periodogram(np.log(example("lynx")), "burg", 4).table)
    assert "Add --spectrum" in run(NILE, "--spectrum-order 4")[2]


@pytest.mark.parametrize("flags", ["", "--all"])
def test_a_doubtful_reading_is_warned_of_beside_the_forecast(run, tmp_path, flags):
    (path := tmp_path / "nile.csv").write_text(NILE.read_text() + "1900,7\n")
    status, output, notes = run(path, f"--order 0,1,0 {flags}")
    assert status == 0
    assert "Warning: Different values share a time, as at line 102" in notes
    assert "Warning" not in output
