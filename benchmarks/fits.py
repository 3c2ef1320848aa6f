"""The default fit beside R, statsforecast and statsmodels: time, and the log-likelihood that each reports."""

import json
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.cases import Case, comparison_cases, median_seconds

RIVALS = Path(__file__).parent / "rivals"
RIVAL_PYTHON = ".venv-rivals/bin/python"
COMMANDS = {
    "R": ["Rscript", str(RIVALS / "time_fits.R")],
    "statsforecast": [RIVAL_PYTHON, str(RIVALS / "time_fits.py"), "statsforecast"],
    "statsmodels": [RIVAL_PYTHON, str(RIVALS / "time_fits.py"), "statsmodels"],
}


def time_rival(rival: str, cases: list[Case]) -> np.ndarray:
    """Seconds and log-likelihood, one row a case. NaN where the rival fails or is not installed."""
    if not shutil.which(COMMANDS[rival][0]):
        print(f"{rival} is left out: {COMMANDS[rival][0]} was not found.")
        return np.full((len(cases), 2), np.nan)
    described = [
        {"y": [None if np.isnan(value) else value for value in y]}
        | {"order": model.order, "seasonal": model.seasonal, "period": model.period}
        for _, y, model in cases
    ]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "cases.json"
        path.write_text(json.dumps(described))
        output = subprocess.run([*COMMANDS[rival], str(path)], check=True, stdout=subprocess.PIPE).stdout
    return np.array(json.loads(output), float)


def main() -> None:
    cases = comparison_cases()
    names = [f"{case.name}: {case.model}" for case in cases]
    logliks = pd.DataFrame({"ours": [case.fit().loglik for case in cases]}, names)
    times = pd.DataFrame({"ours, ms": [1e3 * median_seconds(case.fit) for case in cases]}, names)
    for rival in COMMANDS:
        seconds, logliks[rival] = time_rival(rival, cases).T
        times[f"{rival} / ours"] = 1e3 * seconds / times["ours, ms"]
    times.loc["geometric mean"] = np.exp(np.log(times).mean())
    print(times.to_string(float_format="{:,.2f}".format), end="\n\n")
    print("Log-likelihood, as each reports it")
    print(logliks.to_string(float_format="{:.2f}".format))


if __name__ == "__main__":
    main()
