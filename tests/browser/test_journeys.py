import pytest

from tests.browser.harness import ROOT
from tests.browser.journeys import JOURNEYS


@pytest.mark.parametrize("name", JOURNEYS)
def test_a_tutorial_can_be_followed_and_shows_the_screens_on_its_way(visitor, name):
    screens = []
    JOURNEYS[name](visitor, lambda screen, part=None: screens.append(screen))
    tutorial = (ROOT / "docs" / f"tutorial-{name}.md").read_text(encoding="utf-8")
    assert [screen for screen in screens if f"(pictures/{name}-{screen}.png)" not in tutorial] == []
