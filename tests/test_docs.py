import re
from pathlib import Path

import pytest

import engine
from tests.series import EXAMPLES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
API = ROOT / "docs" / "api.md"


def text(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize(("page", "folder"), [(ROOT / "README.md", ROOT), (API, EXAMPLES)], ids=["readme", "api"])
def test_the_examples_run(page, folder, monkeypatch):
    monkeypatch.chdir(folder)
    blocks, names = re.findall(r"```python\n(.*?)```", text(page), re.DOTALL), {}
    for block in blocks:
        exec(compile(block, page.name, "exec"), names)
    assert isinstance(names["fit"], engine.Fit)


def test_every_public_name_is_in_the_reference():
    assert [name for name in engine.__all__ if f"`{name}`" not in text(API)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_heading_that_exist(page):
    def leads_somewhere(path, heading):
        target = page.parent / path if path else page
        if not (target.exists() and heading):
            return target.exists()
        titles = re.findall(r"^#+ (.*)", text(target), re.MULTILINE)
        return heading in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]

    links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text(page))
    assert [link for link in links if not leads_somewhere(*link)] == []
