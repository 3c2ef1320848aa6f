"""The example series, read without the engine's reader."""

from pathlib import Path

import pandas as pd

EXAMPLES = Path(__file__).parents[1] / "workbench" / "examples"


def example_table(name):
    table = pd.read_csv(EXAMPLES / f"{name}.csv", index_col=0, dtype={0: str}).astype(float)
    if name in ("sales_lead", "stock_indices"):
        return table.reset_index().astype(float)
    if table.index.name == "minute":
        return table.reset_index(drop=True)
    table.index = pd.DatetimeIndex(pd.to_datetime(table.index), freq="infer")
    return table


def example(name):
    return example_table(name).iloc[:, 0]
