import pytest

from engine import Holidays, InputError, fit
from workbench import results
from workbench.cli.main import main
from workbench.examples import EXAMPLES, example_bytes
from workbench.examples import simulate_shop_sales as truth
from workbench.exports import sheets
from workbench.exports.files import EXPORTS
from workbench.results import automatic, calendar
from workbench.saving import files, links
from workbench.state.analysis import example_dataset
from workbench.state.changes import analysis_of, changed
from workbench.text import typed_dates


@pytest.fixture(scope="module")
def shop():
    analysis = changed(analysis_of(example_dataset("shop_sales")), model=EXAMPLES["shop_sales"].model)
    return calendar.with_own_dates(analysis, "<b>stocktaking</b>", "2023-02-07 to 2023-02-08\n19 Nov 2024")


def test_the_examples_model_gives_back_the_effects_that_make_it():
    made = truth.simulated(noise_sd=0.001).dropna().astype(float)
    table = fit(made["sales"], EXAMPLES["shop_sales"].model, regressors=made[["promotion"]]).coefficients
    for name, size in (truth.HOLIDAYS | {"promotion": truth.PROMOTION}).items():
        assert table.loc[name, "estimate"] == pytest.approx(size, abs=0.005)


def test_the_forecast_names_the_days_ahead(shop):
    named = sheets.forecast(shop).set_index("date")["holiday"]
    assert {str(day.date()): name for day, name in named.items() if name} == {
        "2024-11-19": "<b>stocktaking</b>",
        "2024-11-28": "Thanksgiving Day",
        "2024-12-25": "Christmas Day",
    }


def test_the_report_marks_holidays_and_keeps_names_as_text(shop):
    report = EXPORTS["report"].build(changed(shop, origins=1)).decode()
    assert "Thanksgiving Day</td>" in report
    assert "<b>stocktaking" not in report


def test_the_holidays_follow_the_country(shop):
    assert calendar.term_of(changed(shop, country="canada").model, Holidays) == Holidays("CA")
    assert changed(shop, country=None).model.calendar == tuple(calendar.own_dates(shop.model).values())


@pytest.mark.parametrize("is_automatic", [False, True])
def test_the_python_script_repeats_the_forecast(shop, is_automatic):
    analysis, names = automatic.automatic_analysis(shop) if is_automatic else shop, {}
    assert analysis.model.calendar == shop.model.calendar
    exec(EXPORTS["python"].build(analysis), names)
    assert names["forecast"]["forecast"].tolist() == pytest.approx(results.forecast(analysis)["forecast"].tolist())


def test_saved_files_and_links_keep_the_calendar(shop):
    assert files.deserialise(files.serialise(shop), "saved.json") == shop == links.from_link(links.to_link(shop))


def test_the_command_takes_a_country_and_dates(tmp_path, capsys):
    (tmp_path / "shop.csv").write_bytes(example_bytes("shop_sales"))
    (tmp_path / "closed.txt").write_text("2023-02-07\n2024-11-19\n")
    flags = [
        "--order",
        "1,0,0",
        "--seasonal",
        "0,1,1",
        "--country",
        "US",
        "--dates",
        f"closed={tmp_path / 'closed.txt'}",
    ]
    assert main(["forecast", str(tmp_path / "shop.csv"), "--column", "sales", *flags]) == 0
    out, notes = capsys.readouterr()
    assert ",Thanksgiving Day" in out and ",closed" in out
    assert "Allow for the holidays of United States" in notes


def test_dates_with_no_past_are_refused(shop):
    with pytest.raises(InputError, match="List its past dates too"):
        calendar.with_own_dates(shop, "fair", "2025-03-01")


@pytest.mark.parametrize(
    ("text", "dates"),
    [
        ("2024-03-16, 2024/3/18\r\n\n2024-05", ("2024-03-16", "2024-03-18", "2024-05")),
        ("03/04/2024\n25/04/2024 - 27/04/2024", ("2024-04-03", "2024-04-25/2024-04-27")),
        ("March 16, 2024, 2 May 2024\t2024-06-01 00:00:00", ("2024-03-16", "2024-05-02", "2024-06-01")),
    ],
)
def test_typed_dates_are_read_and_written(text, dates):
    assert typed_dates.read(text) == dates == typed_dates.read(typed_dates.written(dates))


@pytest.mark.parametrize(("text", "message"), [("03/04/2024", "could come first"), ("2024-03-16\nsoon", "'soon'")])
def test_doubtful_dates_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        typed_dates.read(text)
