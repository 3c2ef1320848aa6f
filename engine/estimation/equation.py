"""A model's equation with its numbers, as plain text or LaTeX."""

import re
from dataclasses import dataclass

from engine.estimation.groups import groups_of
from engine.estimation.problem import Estimate, Problem
from engine.model import Transform
from engine.terms.constant import Constant
from engine.terms.term import Term
from engine.terms.trend import Trend
from engine.theory.process import Process

_MAX_LINE_LENGTH = 100  # of typeset characters, which a page cannot wrap


@dataclass(frozen=True)
class _Notation:
    latex: bool

    def number(self, value: float) -> str:
        if 1e4 <= abs(value) < 1e9:
            return f"{value:.0f}"
        text = f"{value:.3f}" if 0.01 <= abs(value) < 10 else f"{value:.4g}"
        return re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", text) if self.latex else text

    def power(self, base: str, exponent: float) -> str:
        if exponent == 1:
            return base
        return f"{base}^{{{exponent:.4g}}}" if self.latex else f"{base}^{exponent:.4g}"

    def words(self, text: str) -> str:
        if not self.latex:
            return f"[{text}]"
        special = {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
        # A dollar sign would end the formula in Markdown, even behind a backslash.
        special |= {"$": r"\textdollar{}"} | {character: "\\" + character for character in "&%#_{}"}
        return r"\text{" + "".join(special.get(c, c) if c.isprintable() else " " for c in text) + "}"

    def signed(self, value: float, symbol: str) -> str:
        gap = r"\," if self.latex else " "
        return f" {'-' if value < 0 else '+'} {self.number(abs(value))}{gap + symbol if symbol else ''}"

    def factor(self, coefficients: tuple[float, ...], sign: int, step: int) -> str:
        terms = [self.signed(sign * c, self.power("B", lag * step)) for lag, c in enumerate(coefficients, 1) if c]
        return f"(1{''.join(terms)})" if terms else ""

    def arima(self, process: Process, series: str) -> str:
        left = self.factor(process.ar, -1, 1) + self.factor(process.sar, -1, process.period)
        for step, times in ((1, process.d), (process.period, process.seasonal_d)):
            left += self.power(f"(1 - {self.power('B', step)})", times) if times else ""
        right = self.factor(process.ma, 1, 1) + self.factor(process.sma, 1, process.period)
        noise = r"\varepsilon_t" if self.latex else "e_t"
        return f"{left} {series}".strip() + " = " + f"{right} {noise}".strip()

    def response(self, transform: Transform) -> str:
        if transform is None:
            return "y_t"
        if transform in ("log", 0):
            return r"\log y_t" if self.latex else "log(y_t)"
        if isinstance(transform, str):
            return r"\sqrt{y_t}" if self.latex else "sqrt(y_t)"
        top = f"{self.power('y_t', transform)} - 1"
        return rf"\frac{{{top}}}{{{transform:.4g}}}" if self.latex else f"(({top}) / {transform:.4g})"

    def symbol(self, name: str, term: Term) -> str:
        if isinstance(term, Trend):
            return self.power("t", term.powers[name])
        if not isinstance(term, Constant):
            return self.words(name)
        time = self.power("t", term.degree) if term.degree else ""
        return f"{time}/{term.divisor}" if term.divisor > 1 else time

    def over(self, symbol: str, deltas: tuple[float, ...]) -> str:
        if not (below := self.factor(deltas, -1, 1)):
            return symbol
        return rf"\frac{{{symbol}}}{{{below[1:-1]}}}" if self.latex else f"{symbol} / {below}"

    def lines(self, problem: Problem, estimate: Estimate, process: Process) -> list[str]:
        model = problem.model
        removed = (("trend", model.trend), ("season", model.seasonal_means)) if problem.prepared.pattern else ()
        parts = [f" + {self.words(name)}" for name, used in removed if used]
        groups = {group.term: group for group in groups_of(problem)}
        for name, term, value in zip(problem.terms, problem.owners, estimate.regression, strict=True):
            if term not in groups:
                symbol = self.over(self.symbol(name, term), tuple(problem.denominators.get(term, ())))
                parts.append(self.signed(value, symbol))
            elif name == groups[term].names[0]:
                parts.append(f" + {self.words(groups[term].label)}")
        response = self.response(model.transform)
        if not parts:
            return [self.arima(process, response)]
        rows = [f"{response} ={parts[0].removeprefix(' +')}"]
        for part in (*parts[1:], " + u_t"):
            if self.latex and len(re.sub(r"\\[a-z,]+|[{}_^]", "", rows[-1] + part)) > _MAX_LINE_LENGTH:
                rows.append("{}")  # so that the sign is set as an operator
            rows[-1] += part
        return [*rows, self.arima(process, "u_t")]


def equation_text(problem: Problem, estimate: Estimate, process: Process) -> str:
    """One line, or two where there are regression terms. B shifts back one step, and t counts from 0."""
    return "\n".join(_Notation(latex=False).lines(problem, estimate, process))


def equation_latex(problem: Problem, estimate: Estimate, process: Process) -> list[str]:
    """The same lines in LaTeX, with names escaped, and a long regression broken between its terms."""
    return _Notation(latex=True).lines(problem, estimate, process)


def process_latex(process: Process) -> str:
    return _Notation(latex=True).arima(process, "y_t")
