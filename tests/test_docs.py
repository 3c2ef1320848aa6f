import json
import re
from pathlib import Path

import pytest

import boxjenkins as bj
from tests.series import EXAMPLES
from workbench import examples

ROOT = Path(__file__).parents[1]
README, DOCS = ROOT / "README.md", ROOT / "docs"
PAGES = [README, *sorted(DOCS.glob("*.md"))]


def text(page):
    content = page.read_text(encoding="utf-8")
    if page.suffix != ".ipynb":
        return content
    cells = json.loads(content)["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")


def prose(page):
    return re.sub(r"```.*?```", "", text(page), flags=re.DOTALL)


def python_blocks(page):
    return re.findall(r"```python\n(.*?)```", text(page), re.DOTALL)


def links(page):
    """Each link or picture within the project, as its file and its anchor."""
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in found]


def anchors(page):
    """As GitHub makes them from the headings."""
    titles = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def broken_links(page):
    return [
        (to.name, anchor) for to, anchor in links(page) if not to.exists() or (anchor and anchor not in anchors(to))
    ]


@pytest.mark.parametrize("page", [page for page in PAGES if python_blocks(page)], ids=lambda page: page.name)
def test_the_examples_run(page, monkeypatch):
    monkeypatch.chdir(EXAMPLES)
    names = {}
    for block in python_blocks(page):
        exec(compile(block, page.name, "exec"), names)


def test_our_calls_beside_those_of_other_programs_run():
    page, names = DOCS / "coming-from.md", {}
    for block in python_blocks(page):
        exec(block, names)
    table = text(page).split("| Here |\n")[1].split("\n\n")[0]
    for row in table.splitlines()[1:]:
        assert eval(row.split("|")[-2].strip(" `"), names) is not None


def test_every_public_name_and_example_is_in_the_reference():
    reference = text(DOCS / "api.md")
    assert [name for name in (*bj.__all__, *examples.EXAMPLES) if f"`{name}`" not in reference] == []


@pytest.mark.parametrize("page", [*PAGES, *DOCS.glob("*.ipynb")], ids=lambda page: page.name)
def test_links_lead_to_a_file_and_heading_that_exist(page):
    assert broken_links(page) == []


def test_the_readme_leads_to_every_page():
    assert set(PAGES) - {README} - {to for to, _ in links(README)} == set()


def test_a_missing_file_or_heading_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# It's `here`\n[a](#its-here) ![b](gone.png) [c](page.md#comment)\n```sh\n# comment\n```\n")
    assert broken_links(page) == [("gone.png", ""), ("page.md", "comment")]
