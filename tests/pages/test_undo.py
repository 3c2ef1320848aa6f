from tests.pages.driving import analysis, choose, opened, press, unfold, upload
from tests.workbench.analyses import of_example
from workbench.examples import EXAMPLES
from workbench.saving import files

TABLE = "\n".join(["year,a,b", *(f"{1990 + k},{k % 7},{k % 5}" for k in range(30))]).encode()


def keys(app):
    return [button.key for button in app.button]


def test_an_upload_an_opened_file_and_another_column_can_each_be_undone():
    app = opened("data", p=2)
    work = analysis(app)
    for name, content in (("wide.csv", TABLE), ("lynx.json", files.serialise(of_example("lynx")))):
        assert analysis(upload(app, name, content)) != work
        assert analysis(press(app, "undo")) == work
    work = analysis(choose(upload(app, "wide.csv", TABLE), "period", 5))
    other = "a" if app.get_by_key("column").value == "b" else "b"
    assert analysis(press(choose(app, "column", other), "undo")) == work


def test_browsing_the_examples_offers_no_undo_and_pushes_out_no_work():
    assert "undo" not in keys(choose(opened("data"), "example", EXAMPLES["lynx"].title))
    app = opened("data", p=2)
    work = analysis(app)
    for name in ("lynx", "nile", "co2", "uk_gas", "sunspots"):
        choose(app, "example", EXAMPLES[name].title)
    later = analysis(choose(app, "period", 5))
    assert analysis(press(unfold(app, "keeping"), "restore_0")) == work
    assert analysis(press(app, "undo")) == later
