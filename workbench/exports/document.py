"""Blocks of text, tables and charts, and the one self-contained HTML file that holds them.

Every block takes plain text and escapes it.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import jinja2
import pandas as pd
import plotly.graph_objects as go
from markupsafe import Markup, escape
from plotly.offline import get_plotlyjs

from engine import Fit
from engine.estimation.equation import equation_text
from engine.estimation.groups import groups_of
from workbench.text.markup import html_table

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=jinja2.StrictUndefined
)
_SYMBOLS = r"(?P<symbol>[yue])_t|\^(?P<power>-?[\d.]+(e-?\d+)?)|\b(?P<letter>[Bt])\b|(?P<minus>(?<!e)-)"


class Section(NamedTuple):
    title: str
    blocks: Sequence[Markup]


def document(title: str, subtitle: str, sections: Sequence[Section]) -> bytes:
    page = _TEMPLATES.get_template("report.html").render(
        title=title, subtitle=subtitle, sections=sections, version=version("boxjenkins"), plotly=Markup(get_plotlyjs())
    )
    return page.encode(errors="replace")


def answer(headline: str, detail: str = "", tone: str = "plain") -> Markup:
    return Markup('<p class="answer {}"><strong>{}</strong>{}</p>').format(tone, headline, detail)


def text(sentence: str) -> Markup:
    return Markup("<p>{}</p>").format(sentence)


def caption(sentence: str) -> Markup:
    return Markup('<p class="caption">{}</p>').format(sentence)


def heading(title: str) -> Markup:
    return Markup("<h3>{}</h3>").format(title)


def bullets(sentences: Iterable[str]) -> Markup:
    items = Markup().join(Markup("<li>{}</li>").format(sentence) for sentence in sentences)
    return Markup("<ul>{}</ul>").format(items) if items else Markup()


def folded(title: str, block: Markup) -> Markup:
    return Markup("<details><summary>{}</summary>{}</details>").format(title, block)


def table(cells: pd.DataFrame) -> Markup:
    return Markup(html_table(cells))


def metrics(values: Mapping[str, str]) -> Markup:
    pairs = (Markup("<div><dt>{}</dt><dd>{}</dd></div>").format(*pair) for pair in values.items())
    return Markup("<dl>{}</dl>").format(Markup().join(pairs))


def chart(figure: go.Figure) -> Markup:
    """The figure travels in an attribute, where no name can end a script."""
    return Markup('<figure role="img" aria-label="{}" style="height: {}px" data-figure="{}"></figure>').format(
        figure.layout.meta, figure.layout.height, figure.to_json(validate=False)
    )


def equation(fit: Fit) -> Markup:
    """The engine's plain equation, typeset with no library. Names stand in brackets, and are left as they are."""
    groups = (group.label for group in groups_of(fit.problem))
    names = sorted({*fit.problem.terms, *groups, "trend", "season"}, key=len, reverse=True)
    pattern = re.compile(rf"\[(?P<name>{'|'.join(map(re.escape, names))})\]|{_SYMBOLS}|(?P<end>\n)|.")
    typeset = map(_typeset, pattern.finditer(equation_text(fit.problem, fit.estimate, fit.process)))
    return Markup('<p class="equation">{}</p>').format(Markup().join(typeset))


def _typeset(match: re.Match[str]) -> Markup:
    forms = {
        "name": '<span class="term">{}</span>',
        "symbol": "<i>{}</i><sub><i>t</i></sub>",
        "power": "<sup>{}</sup>",
        "letter": "<i>{}</i>",
        "minus": "−",
        "end": "<br>",
    }
    if (kind := match.lastgroup) is None:
        return escape(match[0])
    return Markup(forms[kind]).format("ε" if match[0] == "e_t" else match[kind])
