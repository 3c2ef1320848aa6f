import re
from dataclasses import replace
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

import pytest

from workbench.learning.links import from_link, parameters, to_link
from workbench.learning.presets import LAB, PLAYGROUND
from workbench.learning.settings import Lab, Playground, Practice

KINDS = {"playground": Playground, "lab": Lab, "practice": Practice}
PRESET_SETTINGS = [preset.settings for preset in (*PLAYGROUND.values(), *LAB.values())]
OWN_SETTINGS = [
    Playground(ar=(0.0, -1e-7), sma=(2.5,), period=4, D=1, constant=-0.25, variance=1e6),
    Playground(n=50),
    Playground(variance=2.0),
    Lab(),
    Lab(n=30, reps=60),
    Lab(ma=(0.5,), methods=(), extra="ma", grow=True, mean=True),
    Practice(),
    Practice(3, 77),
]


@pytest.mark.parametrize("settings", PRESET_SETTINGS + OWN_SETTINGS)
def test_settings_survive_their_link_which_needs_no_escapes(settings):
    query = urlencode(to_link(settings))
    assert from_link(type(settings), dict(parse_qsl(query, keep_blank_values=True))) == (settings, [])
    assert "%" not in query


def test_a_link_names_its_preset_and_what_differs():
    assert to_link(replace(LAB["ma1"].settings, seed=4)) == {"preset": "ma1", "seed": "4"}
    assert to_link(Playground(ar=(1.2, -0.3), d=1)) == {"ar": "1.2_-0.3", "d": "1"}


@pytest.mark.parametrize("kind", KINDS.values())
@pytest.mark.parametrize("nonsense", ["nan", "inf", "-1e999", "9" * 5000, "99999999", "<b>x</b>", "0.1_" * 50])
def test_nonsense_in_every_parameter_falls_back_to_the_opening_settings(kind, nonsense):
    names = parameters(kind)
    assert from_link(kind, dict.fromkeys(names, nonsense)) == (from_link(kind, {})[0], names)


def test_the_good_parts_of_a_link_are_kept():
    settings, refused = from_link(Playground, {"ar": "0.5,-0.2", "n": "1e12", "example": "nile"})
    assert (settings, refused) == (Playground(ar=(0.5, -0.2)), ["n"])


def test_no_parameter_takes_a_name_that_the_workflow_uses():
    assert not {"example", "analysis", "visit"} & {name for kind in KINDS.values() for name in parameters(kind)}


def test_every_link_in_the_teaching_guide_is_read_in_full():
    guide = (Path(__file__).parents[3] / "docs" / "teaching.md").read_text(encoding="utf-8")
    links = re.findall(r"8501/(\w+)\?([^)>\s]+)", guide)
    assert {page for page, _ in links} == set(KINDS)
    for page, query in links:
        link = dict(parse_qsl(query))
        assert set(link) <= set(parameters(KINDS[page]))
        assert from_link(KINDS[page], link)[1] == []
