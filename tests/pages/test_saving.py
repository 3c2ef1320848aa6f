import pytest
from streamlit.testing.v1 import AppTest

from tests.pages.driving import APP, analysis, choose, go, opened, ran, upload, words
from tests.workbench.analyses import of_example
from workbench.saving import files
from workbench.state.changes import opening_analysis
from workbench.ui import resuming

TABLE = "\n".join(["year,a,b", *(f"{1990 + k},{k % 7},{k % 5}" for k in range(30))]).encode()


def at(**address):
    app = AppTest.from_file(APP, default_timeout=300)
    app.query_params.update(address)
    return ran(app)


@pytest.fixture
def cookie(monkeypatch):
    monkeypatch.setattr(resuming, "_browser_secrets", lambda: ["0" * 40])


def test_a_nonsense_link_gets_a_message_and_leaves_other_parameters_alone():
    app = at(example="lynx", analysis="1.nonsense", campaign="spring")
    assert "This link cannot be opened" in words(app)
    assert analysis(app) == opening_analysis()
    assert list(app.query_params) == ["campaign"]


def test_a_saved_analysis_dropped_on_the_data_page_opens():
    saved = of_example("lynx", p=2)
    assert analysis(upload(opened("data"), "lynx.json", files.serialise(saved))) == saved


def test_a_duplicated_tab_leaves_the_original_alone(cookie):
    original = upload(opened("data"), "wide.csv", TABLE)
    duplicate = choose(at(**original.query_params), "period", 5)
    assert [analysis(at(**app.query_params)).model.period for app in (original, duplicate)] == [
        analysis(original).model.period,
        5,
    ]
    assert analysis(original).model.period != 5


def test_a_file_that_awaits_an_answer_survives_a_reload(cookie):
    app = upload(opened("data"), "words.txt", b"no numbers here")
    assert "words.txt" in words(at(**app.query_params))


def test_a_batch_table_survives_a_reload(cookie):
    app = upload(opened("batch"), "wide.csv", TABLE)
    assert "wide.csv" in words(go(at(**app.query_params), "batch"))
