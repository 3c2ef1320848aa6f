import pytest

from tests.pages.driving import analysis, charts, choose, go, opened, press, ran, words
from tests.series import example
from workbench import results
from workbench.results import batches
from workbench.state.analysis import Dataset, Source
from workbench.state.changes import analysis_of

TABLE = example("nile").to_frame("north").assign(south=lambda table: table["north"].to_numpy()[::-1]).to_csv().encode()


def with_table(content):
    return ran(opened("batch").file_uploader(key="table").upload("table.csv", content))


def test_the_page_starts_from_the_file_on_the_data_page_or_else_from_the_examples():
    app = opened("batch")
    assert "The examples: 10 series" in words(app)
    app.session_state["analysis"] = analysis_of(Dataset(Source("mine.csv", TABLE)))
    assert "mine.csv: 2 series" in words(ran(app))


def test_results_last_across_pages_and_go_when_a_choice_changes():
    app = go(go(press(with_table(TABLE)), "data"), "batch")
    assert "ready for 2 series" in words(app)
    assert charts(app)
    choose(app, "batch_horizon", 3)
    assert "3 steps ahead" in words(app)
    assert not charts(app)


@pytest.mark.parametrize("period", [None, 5])
def test_an_opened_series_has_the_forecast_that_the_batch_gave_it(period):
    app = choose(press(choose(with_table(TABLE), "batch_period", period)), "shown", "south")
    given = app.session_state["batch"].outcomes["south"].forecast
    assert results.forecast(analysis(press(app, "open"))).equals(given)


def test_a_name_cannot_become_a_formula_by_way_of_the_grids_own_download():
    app = with_table(TABLE.replace(b"north", b"=1+1"))
    assert app.dataframe[0].value["Series"][0] == press(app).dataframe[0].value["Series"][0] == "'=1+1"


def test_the_readers_question_is_asked_here():
    app = with_table(b"date,a,b\n01/02/2020,1,4\n02/03/2020,5,1\n03/04/2020,2,7\n04/05/2020,8,2\n05/06/2020,3,3\n")
    assert "day or the month first" in words(app)
    assert "table.csv: 2 series" in words(press(app, "choice_0"))


def test_a_file_that_is_no_table_gets_its_reason():
    assert "table.csv could not be read" in words(with_table(b"\x89PNG\r\n\x1a\n" + bytes(50)))


def test_a_table_over_the_cap_is_sent_to_the_command_line(monkeypatch):
    monkeypatch.setattr(batches, "MAX_SERIES", 1)
    app = with_table(TABLE)
    assert "boxjenkins forecast FILE --all" in words(app)
    assert "recommended" not in [button.key for button in app.button]
