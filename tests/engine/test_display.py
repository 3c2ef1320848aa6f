from dataclasses import dataclass

import pandas as pd
import pytest

import engine
from engine.display import MAX_ROWS, Displayable, Table
from tests.results import AR_1, MAKERS, MARKUP, Y, result

ESCAPED = "&lt;img src=x&gt; $1 &amp; $2"


@dataclass(frozen=True)
class Listed(Displayable):
    parts: tuple

    def _parts(self):
        return self.parts


def test_a_dataclass_prints_its_parts_and_not_its_fields():
    shown = Listed(("One\ntwo", "", Table(pd.DataFrame({"a": [1 / 3]}), "{:.2f}")))
    assert repr(shown) == str(shown) == "One\ntwo\n\n     a\n0 0.33"


def test_text_is_escaped_in_paragraphs_cells_labels_and_their_names():
    labels = pd.Index([MARKUP], name=MARKUP)
    html = Listed((MARKUP, Table(pd.DataFrame([[MARKUP]], labels, labels))))._repr_html_()
    assert "<img" not in html
    assert html.count(ESCAPED) == 6


def test_a_long_table_is_cut():
    assert Listed((Table(pd.DataFrame({"a": range(10_000)})),))._repr_html_().count("<tr") <= MAX_ROWS + 2


@pytest.mark.parametrize("name", MAKERS)
def test_every_result_prints_and_shows_a_table(name):
    text, html = repr(result(name)), result(name)._repr_html_()
    assert "<table" in html
    assert "<img" not in html
    assert (MARKUP in text) == (ESCAPED in html)
    assert "array(" not in text
    assert "object at" not in text


def test_finding_no_outliers_says_so():
    assert str(engine.find_outliers(engine.fit(Y.iloc[50:], AR_1))).startswith("No outliers")
