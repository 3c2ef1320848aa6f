"""How results show themselves: as text in a terminal, and as HTML tables in a notebook."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape

import pandas as pd

MAX_ROWS = 60
MAX_TEXT_WIDTH = 80  # of a cell in a terminal


@dataclass(frozen=True, eq=False)
class Table:
    """A table with the format of its numbers. The middle of a long one is left out."""

    values: pd.DataFrame
    number_format: str = "{:.4g}"

    def text(self) -> str:
        return self.values.to_string(
            float_format=self.number_format.format, max_rows=MAX_ROWS, max_colwidth=MAX_TEXT_WIDTH
        )

    def html(self) -> str:
        return self.values.to_html(float_format=self.number_format.format, max_rows=MAX_ROWS, border=0, escape=True)


Part = str | Table


class Displayable(ABC):
    """A result that lists its paragraphs and tables once, in `_parts`, and is printed and displayed from those."""

    def __init_subclass__(cls) -> None:
        # `dataclass` writes its own __repr__ over one that is only inherited.
        cls.__repr__ = Displayable.__repr__  # type: ignore[method-assign]

    @abstractmethod
    def _parts(self) -> Iterable[Part]:
        """Plain text, never markup. Empty text is left out."""

    def __repr__(self) -> str:
        return "\n\n".join(part if isinstance(part, str) else part.text() for part in self._parts() if part)

    def _repr_html_(self) -> str:
        blocks = (_paragraph(part) if isinstance(part, str) else part.html() for part in self._parts() if part)
        # The classes keep Jupyter from reading the text between two dollar signs as a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(blocks)}</div>'


def _paragraph(text: str) -> str:
    return "<p>{}</p>".format(escape(text).replace("\n", "<br>"))
