import pytest

from engine import InputError
from tests.workbench.analyses import AIRLINE, of_example, with_odd_names
from workbench.examples import EXAMPLES
from workbench.saving.links import from_link, to_link

VERSION_1 = (
    "1.eNpNyDEOgCAQBMC_bH2FEKv7irEgAZUEWHNYSfi7rVPOQGVMBTpAi8mg2yJO3C7oKXS2UH51J8uMUOcFj4XWD1qFovDEFFy0_LJB_To_5MYcEw"
)


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_link_restores_the_analysis_of_each_example(name):
    analysis = of_example(name, p=2, q=1, zeros=("ar1",), transform="sqrt", levels=(90,), horizon=3)
    assert from_link(to_link(analysis)) == analysis
    assert from_link({"example": name}) == of_example(name)


def test_a_version_1_link_still_opens():
    assert from_link({"example": "air_passengers", "analysis": VERSION_1}) == of_example("air_passengers", **AIRLINE)


def test_an_upload_has_no_link_and_nor_have_too_many_choices():
    assert to_link(with_odd_names()) is None
    name = EXAMPLES["seatbelts"].regressors[0]
    assert to_link(of_example("seatbelts", future=tuple((k, name, k**0.5) for k in range(500)))) is None


@pytest.mark.parametrize(
    ("link", "message"),
    [
        ({"example": "../nile"}, "one of air_passengers"),
        ({"analysis": VERSION_1}, "one of air_passengers"),
        *(({"example": "nile", "analysis": text}, "damaged") for text in ("", "1.", "1.é", "x" * 9999, VERSION_1[:-3])),
        ({"example": "nile", "analysis": VERSION_1[:20] + "AA" + VERSION_1[22:]}, "damaged"),
        ({"example": "nile", "analysis": "99" + VERSION_1}, "newer workbench"),
        ({"example": "sunspots", "analysis": VERSION_1}, "log needs positive values"),
    ],
)
def test_a_nonsense_link_is_refused_with_the_reason(link, message):
    with pytest.raises(InputError, match=f"This link cannot be opened.*{message}"):
        from_link(link)
