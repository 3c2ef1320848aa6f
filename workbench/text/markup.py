"""A table of text as HTML, for the pages and the report."""

import re
from html import escape

import pandas as pd

from workbench.text.glossary import GLOSSARY

# A number, a bound or an interval, or what a group of coefficients has in their place.
_NUMERIC = re.compile(r"(|–|[<>≈] .*|[\[(±]?-?[\d∞][-+\d,.e%∞ ()\[\]±to]*|[\d,]+ terms|Joint test: .*)")


def html_table(table: pd.DataFrame) -> str:
    """The first column heads each row, columns of numbers are set to the right, and known terms explain themselves."""
    rows = [[str(cell) for cell in row] for row in table.to_numpy()]
    columns = [[row[k] for row in rows] for k in range(table.shape[1])]
    numeric = [k > 0 and any(cells) and all(map(_NUMERIC.fullmatch, cells)) for k, cells in enumerate(columns)]
    head = "".join(
        _cell("th", str(name), right, heading=True) for name, right in zip(table.columns, numeric, strict=True)
    )
    body = "".join(
        "<tr>" + "".join(_cell("td" if k else "th", cell, numeric[k]) for k, cell in enumerate(row)) + "</tr>"
        for row in rows
    )
    return f'<div class="sheet"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'


def _cell(tag: str, text: str, numeric: bool, heading: bool = False) -> str:
    style = ' class="number"' if numeric else ""
    meaning = f' title="{escape(GLOSSARY[text])}"' if heading and text in GLOSSARY else ""
    return f"<{tag}{style}{meaning}>{escape(text)}</{tag}>"
