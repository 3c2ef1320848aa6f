"""What R prints, copied from its console or from a knitted page."""

import re
from itertools import pairwise

import pyarrow as pa
import pyarrow.compute as pc

from engine.reading.cells import matches, strings

_MAX_LINES = 20_000
_HEADER = re.compile(r" {3,}[A-Za-z][\w.]*(?: +[A-Za-z][\w.]*)* *")
_ROW_LABEL = re.compile(r"(?:[A-Z][a-z]{2} +)?[0-9][0-9.]*(?: Q[1-4])?")


def knitted_output(lines: pa.Array) -> pa.Array:
    """On a knitted page, each line of output starts with ## or #>. Where those hold the data, the rest is code."""
    if len(lines) > _MAX_LINES:
        return lines
    output = matches(lines, r" *(##|#>)( .*)?")
    figures = matches(lines, r".*[0-9] +(-?[0-9.]+|NA) *|.*[,;\t] *-?[0-9.]+|\s*-?[0-9.]+\s*")
    if (output & figures).sum() <= (~output & figures).sum():
        return lines
    return pc.if_else(pa.array(output), pc.replace_substring_regex(lines, "^ *#[#>] ?", ""), "")


def unwrapped_columns(lines: pa.Array) -> pa.Array | None:
    """A table too wide for the console, which R prints some columns at a time, as whole rows with tabs."""
    texts = lines.to_pylist() if len(lines) <= _MAX_LINES else []
    tops = [at for at, text in enumerate(texts) if _HEADER.fullmatch(text)]
    names = [name for top in tops for name in texts[top].split()]
    heights = {below - above for above, below in pairwise(tops)}
    if len(heights) != 1 or len(set(names)) < len(names) or tops[-1] + (height := min(heights)) > len(texts):
        return None
    labels = [[found and found[0] for found in map(_ROW_LABEL.match, texts[top + 1 : top + height])] for top in tops]
    if not labels[0] or not all(labels[0]) or any(own != labels[0] for own in labels):
        return None
    rows = [[str(label)] for label in labels[0]]
    for top in tops:
        ends = [name.end() for name in re.finditer(r"\S+", texts[top])]  # values and names are flush right
        for row, text in zip(rows, texts[top + 1 :], strict=False):
            row += [text[left:right].strip() for left, right in pairwise([len(row[0]), *ends])]
            if text[ends[-1] :].strip() or any(text[end - 1 : end + 1].isalnum() for end in ends if end < len(text)):
                return None
    return strings([*texts[: tops[0]], *("\t".join(row) for row in (["", *names], *rows))])
