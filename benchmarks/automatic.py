"""`auto_forecast` beside R's auto.arima: error, prediction intervals and processor time.

    python -m benchmarks.automatic [CASES.json]

The file is a list of objects with `train`, `test` and `period`. Without one, the cases are the example series, each
cut at two origins, and simulated series.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import engine
from benchmarks.cases import example
from engine.evaluation.accuracy import naive_scale
from engine.selection.outliers import detect_outliers
from engine.theory.process import Process
from engine.theory.simulation import simulate

SCRIPT = Path(__file__).parent / "rivals" / "auto_arima.R"
PERIODS = {"air_passengers": 12, "seatbelts": 12, "uk_gas": 4} | dict.fromkeys(
    ["internet_usage", "lake_huron", "lynx", "nile", "sunspots"], 1
)
HORIZONS = {1: 6, 4: 8, 12: 18}
LENGTHS = {1: 30, 4: 48, 12: 96}
SIMULATED = 12  # of each period
CLEAN = 400

Case = dict[str, Any]


def own_cases() -> Iterator[Case]:
    for name, period in PERIODS.items():
        values = example(name).to_numpy()
        yield _split(values, period)
        yield _split(values[: -HORIZONS[period]], period)
    rng = np.random.default_rng(0)
    for seed, period in enumerate(np.repeat(list(LENGTHS), SIMULATED).tolist()):
        seasonal = (rng.uniform(-0.9, -0.4),) if period > 1 else ()
        process = Process((rng.uniform(-0.3, 0.6),), (rng.uniform(-0.7, 0.2),), (), seasonal, period, 1, len(seasonal))
        noise = simulate(process, LENGTHS[period] + HORIZONS[period], seed=seed)
        season = np.resize(rng.normal(0, 4, period), len(noise))
        yield _split(200 + rng.normal(0, 0.3) * np.arange(len(noise)) + season + noise, period)


def _split(values: np.ndarray, period: int) -> Case:
    cut = -HORIZONS[period]
    return {"period": period, "train": values[:cut].tolist(), "test": values[cut:].tolist()}


def ours(case: Case) -> Case:
    start = time.process_time()
    table = engine.auto_forecast(case["train"], len(case["test"]), case["period"]).forecast
    return {"seconds": time.process_time() - start} | {name: table[name].to_numpy() for name in table}


def theirs(cases: list[Case]) -> list[Case]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "cases.json"
        path.write_text(json.dumps(cases))
        return json.loads(subprocess.run(["Rscript", SCRIPT, path], check=True, stdout=subprocess.PIPE).stdout)


def scores(case: Case, result: Case) -> dict[str, float]:
    """MASE, the 95% interval score on the same scale (Gneiting and Raftery, 2007), the coverage and the time."""
    actual, scale = np.array(case["test"]), naive_scale(np.array(case["train"], float), case["period"])
    centre, lower, upper = (np.ravel(result[name]) for name in ("forecast", "lower_95", "upper_95"))
    outside = np.abs(actual - np.clip(actual, lower, upper))
    return {
        "MASE": np.abs(actual - centre).mean() / scale,
        "interval score": (upper - lower + 2 / 0.05 * outside).mean() / scale,
        "coverage": 100 * (outside == 0).mean(),
        "ms": 1e3 * np.ravel(result["seconds"])[0],
    }


def compare(cases: list[Case]) -> pd.DataFrame:
    """One row a period, and one for all the cases."""
    ours(cases[0])  # loads the kernels
    periods = pd.Series([case["period"] for case in cases], name="period")

    def means(results: list[Case]) -> pd.DataFrame:
        table = pd.DataFrame([scores(case, result) for case, result in zip(cases, results, strict=True)])
        return pd.concat([table.groupby(periods).mean(), table.mean().to_frame("all").T])

    own, rival = means([ours(case) for case in cases]), means(theirs(cases))
    ratios = (own / rival).drop(columns="coverage").rename(columns={"ms": "time"}).add_suffix(" / R's")
    counts = pd.concat([periods.value_counts(), pd.Series({"all": len(cases)})])
    extra = {"coverage": own["coverage"], "R's coverage": rival["coverage"], "ms": own["ms"], "series": counts}
    return ratios.assign(**extra).rename_axis("period")


def false_alarms() -> pd.Series:
    """The percentage of clean series in which outlier detection finds anything."""
    truths = {
        engine.Model((1, 0, 0)): Process((0.5,)),
        engine.Model((0, 1, 1)): Process(ma=(-0.5,), d=1),
        engine.Model((0, 1, 1), (0, 1, 1), 12): Process((), (-0.4,), (), (-0.6,), 12, 1, 1),
    }
    shares = {
        str(model): np.mean([bool(detect_outliers(simulate(truth, 120, seed=i), model).found) for i in range(CLEAN)])
        for model, truth in truths.items()
    }
    return 100 * pd.Series(shares)


def main(path: str | None = None) -> None:
    if shutil.which("Rscript"):
        cases = json.loads(Path(path).read_text(encoding="utf-8")) if path else list(own_cases())
        print(compare(cases).to_string(float_format="{:.3f}".format))
    else:
        print("The comparison with auto.arima is left out: Rscript was not found.")
    if not path:
        print(f"\nClean series of 120 values with an outlier found, of {CLEAN}")
        print(false_alarms().to_string(float_format="{:.1f}%".format))


if __name__ == "__main__":
    main(*sys.argv[1:2])
