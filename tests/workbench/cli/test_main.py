import re
import tomllib
from pathlib import Path

import pytest

from workbench.cli.main import main

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize("port", ["0", "70000", "eighty"])
def test_a_bad_port_exits_with_a_message(port, capsys):
    with pytest.raises(SystemExit) as stop:
        main(["--port", port])
    assert stop.value.code == 2
    assert "from 1 to 65535" in capsys.readouterr().err


def test_every_dependency_is_pinned():
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    pinned = {line.split("==")[0].lower() for line in (ROOT / "requirements.txt").read_text().splitlines()}
    assert {re.split("[>~]=", name)[0].lower() for name in wanted} <= pinned
