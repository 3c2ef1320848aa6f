"""The notebook interface as a whole: its names, their docstrings, and the notebook in docs/."""

import ast
import doctest
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import plotly.graph_objects as go
import pytest

import boxjenkins as bj
import engine

ROOT = Path(__file__).parents[1]


def test_it_has_the_engines_names_and_loads_no_streamlit():
    assert all(getattr(bj, name) is getattr(engine, name) for name in engine.__all__)
    assert set(bj.__all__) - set(engine.__all__) == {"example", "plot"}
    script = "import boxjenkins as bj, sys; bj.plot(bj.example('nile')); sys.exit('streamlit' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT)


@pytest.mark.parametrize("name", bj.__all__)
def test_the_docstring_gives_every_argument_and_the_result(name):
    public = getattr(bj, name)
    text = inspect.getdoc(public)
    entries = re.findall(r"^    (\w+(?:, \w+)*): \S", text, re.MULTILINE)
    arguments = ["message"] if public is bj.InputError else inspect.signature(public).parameters
    assert set(arguments) - set(", ".join(entries).split(", ")) == set()
    assert inspect.isclass(public) or "\nReturns:\n" in text


@pytest.mark.parametrize("name", bj.__all__)
def test_the_docstring_has_an_example_that_gives_what_it_says(name):
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(getattr(bj, name)), {}, name, None, 0)
    assert any(line.want for line in example.examples)
    assert doctest.DocTestRunner(verbose=False).run(example).failed == 0


def test_the_notebook_runs_and_shows_something_in_every_step():
    cells = json.loads((ROOT / "docs" / "airline.ipynb").read_text(encoding="utf-8"))["cells"]
    names, step, steps_with_a_figure = {}, None, set()
    for cell in cells:
        source = "".join(cell["source"])
        if cell["cell_type"] == "markdown":
            step = heading[1] if (heading := re.search(r"^## (\S+)", source, re.MULTILINE)) else step
            continue
        *statements, last = ast.parse(source).body
        exec(compile(ast.Module(statements, []), "airline.ipynb", "exec"), names)
        shown = eval(compile(ast.Expression(last.value), "airline.ipynb", "eval"), names)
        if isinstance(shown, go.Figure):
            assert json.loads(shown.to_json())["data"]
            steps_with_a_figure.add(step)
        else:
            assert "<p>" in shown._repr_html_() or "<table" in shown._repr_html_()
    assert steps_with_a_figure >= {"1.", "2.", "3.", "4.", "5.", "6."}
    assert names["fit"].coefficients["estimate"].round(3).tolist() == [-0.402, -0.557]  # R's
    assert names["checks"].verdict.status == "adequate"


@pytest.mark.parametrize("name", ["airline", "../nile", None, ["nile"]])
def test_an_unknown_example_lists_those_there_are(name):
    with pytest.raises(bj.InputError, match="Choose one of: air_passengers, lake_huron"):
        bj.example(name)
