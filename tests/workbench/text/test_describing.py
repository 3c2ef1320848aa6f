import pytest

from engine.reading.options import ReadOptions
from workbench.state.analysis import Dataset, Source
from workbench.text.describing import title

ACROSS = b"country,item,2001,2002,2003\nAruba,oil,4,6,5\nAruba,gas,1,3,2\nChad,oil,9,7,8\nChad,gas,5,5,6"
LONG = b"country,year,oil\nAruba,2001,4\nAruba,2002,6\nAruba,2003,5\nChad,2001,9\nChad,2002,7\nChad,2003,8"


@pytest.mark.parametrize(
    ("content", "where", "expected"),
    [(ACROSS, {"country": "Aruba", "item": "oil"}, "Aruba / oil"), (LONG, {"country": "Aruba"}, "Aruba, oil")],
)
def test_a_title_gives_each_label_once(content, where, expected):
    assert title(Dataset(Source("output.csv", content), ReadOptions(where=where))) == expected
