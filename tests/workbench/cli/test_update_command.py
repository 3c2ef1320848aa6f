import io
from pathlib import Path

import pandas as pd
import pytest

from tests.series import example
from workbench.cli.main import main

AIR = example("air_passengers")
UPDATE = ["update", "a.json", "new.csv", "--save", "a.json"]


@pytest.fixture(autouse=True)
def first_month(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    AIR[:"1959"].to_csv("old.csv")
    model = ["--order", "0,1,1", "--seasonal", "0,1,1", "--transform", "log"]
    assert main(["forecast", "old.csv", *model, "--save", "a.json", "--output", "first.csv"]) == 0


def test_running_it_twice_adds_nothing_twice(capsys):
    AIR[:"1960-02"].to_csv("new.csv")
    runs = [(main([*UPDATE, "--check"]), capsys.readouterr(), Path("a.json").read_bytes()) for _ in range(2)]
    (status, said, saved), (status_again, said_again, saved_again) = runs
    assert (status, said.out, saved) == (status_again, said_again.out, saved_again)
    assert (status, "2 new values" in said.err, "nothing was added" in said_again.err) == (0, True, True)


@pytest.mark.parametrize(("flags", "expected"), [([], 449.89), (["--estimate"], 450.42)])
def test_the_estimates_are_kept_unless_asked(capsys, flags, expected):
    AIR.to_csv("new.csv")
    assert main([*UPDATE, *flags]) == 0
    assert pd.read_csv(io.StringIO(capsys.readouterr().out))["forecast"][0] == pytest.approx(expected, abs=0.02)


def test_a_failed_verdict_has_its_own_status_only_when_asked_and_still_writes():
    (AIR["1960":] * 1.4).to_csv("new.csv")
    assert main([*UPDATE[:3], "--output", "next.csv", "--check"]) == 3
    assert len(pd.read_csv("next.csv")) == 24
    assert main(UPDATE) == 0


@pytest.mark.parametrize(
    ("scale", "flags", "cause"), [(1000, [], "add --any-scale"), (1, ["--output", "a.json"], "Choose another name")]
)
def test_bad_input_leaves_every_file_as_it_was(capsys, tmp_path, scale, flags, cause):
    (AIR * scale).to_csv("new.csv")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert main([*UPDATE[:3], "--report", "r.html", *flags]) == 2
    assert cause in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
