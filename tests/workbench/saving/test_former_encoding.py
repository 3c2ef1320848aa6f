import json
from pathlib import Path

from workbench import results
from workbench.saving.schema import analysis_from
from workbench.state.analysis import Source


def test_version_1_opens_on_a_column_whose_name_it_had_garbled():
    text = "date,USD,销量\n" + "".join(
        f"{2000 + row // 12}-{row % 12 + 1:02},{row % 5},{100 + row % 7}\n" for row in range(40)
    )
    choices = json.loads((Path(__file__).parent / "version-1-automatic.json").read_bytes())["choices"]
    choices["data"]["column"] = "种講"  # what release 0.1 made of it
    analysis = analysis_from(Source("prices.csv", text.encode("gbk")), choices, 1)
    assert results.series(analysis.data).iloc[:2].tolist() == [100, 101]
