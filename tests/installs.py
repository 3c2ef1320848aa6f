"""Install the last commit as users do, from a wheel and from a git URL, and use each copy far from the checkout.

Run it with `python -m tests.installs`. It downloads the dependencies and takes minutes, so pytest does not collect it.
"""

import asyncio
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from urllib.parse import urlsplit

from benchmarks import classroom
from tests.browser.harness import serving

REPOSITORY = f"git+{Path(__file__).parents[1].resolve().as_uri()}"
NOTEBOOK = """
import boxjenkins as bj
y = bj.example("nile")
print(bj.plot(y, bj.forecast(bj.fit(y, bj.Model((1, 0, 0))), 3)).data[-1].name)
"""


def run(*command, **settings):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **settings).stdout


def check(requirement, folder):
    run(sys.executable, "-m", "venv", folder)
    run(folder / "bin" / "pip", "install", "--no-compile", requirement)
    command = folder / "bin" / "boxjenkins"
    (folder / "sales.csv").write_bytes(classroom.own_file(1))
    lines = run(command, "forecast", "sales.csv", "--horizon", "3", cwd=folder).splitlines()
    assert [line.split(",")[0] for line in lines[1:]] == ["2022-01-01", "2022-02-01", "2022-03-01"], lines
    assert run(folder / "bin" / "python", "-c", NOTEBOOK, cwd=folder).strip() == "Forecast"
    compiled = {path: path.stat().st_mtime_ns for path in folder.rglob("*.nbc")}
    with serving([command], folder) as address:
        classroom.check(*asyncio.run(classroom.visit(urlsplit(address).port, 1, 0, defaultdict(list))))
    assert compiled
    assert all(path.stat().st_mtime_ns == time for path, time in compiled.items()), "A restart compiled again"
    print(f"{requirement} serves the six pages, runs the forecast command and plots from Python.", flush=True)


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, REPOSITORY)
        check(next(folder.glob("*.whl")), folder / "wheel")
        check(REPOSITORY, folder / "git")


if __name__ == "__main__":
    main()
