import contextlib
import sys

import numpy as np
import psutil
import pytest
from playwright.sync_api import expect

from tests.browser.harness import (
    COMMAND,
    PATIENCE,
    ROOT,
    Visitor,
    eventually,
    free_port,
    new_context,
    running_nginx,
    running_server,
)
from tests.series import EXAMPLES

AIRLINE = (EXAMPLES / "air_passengers.csv").read_bytes()
# A server on which all work counts as heavy, one job runs at once, and a fit of AR(7) goes on until it is stopped.
ENDLESS = """
import sys, pathlib, engine
from workbench.cli.main import main
from workbench.server import turns
turns.LIGHT_SECONDS, turns.turns._at_once, fit, running = 0, 1, engine.fit, pathlib.Path(sys.argv.pop(1))
def endless(y, model, *arguments, **options):
    while model.order[0] == 7:
        try:
            running.touch()
            fit(y, model)
        except BaseException:
            running.unlink(missing_ok=True)
            raise
    return fit(y, model, *arguments, **options)
engine.fit = endless
main()
"""


@contextlib.contextmanager
def new_browser(browser, address):
    with new_context(browser) as context:
        yield Visitor(context.new_page(), address)


def fit_own_data(visitor):
    visitor.open()
    visitor.upload("mine.csv", AIRLINE)
    visitor.go("Estimate")
    visitor.type("p", 2)
    return visitor.row("ar2")


def reconnects(visitor, address_before):
    """A new session takes the work up under a new name."""
    visitor.page.wait_for_url(lambda address: address != address_before)
    visitor.settle()


def test_work_comes_back_after_the_server_is_killed_and_not_to_a_stranger(browser, tmp_path):
    command, port = (*COMMAND, "--state-dir", str(tmp_path)), free_port()
    with new_browser(browser, f"http://127.0.0.1:{port}") as visitor:
        with running_server(command, port=port):
            before = fit_own_data(visitor)
            address = visitor.page.url
        with running_server(command, port=port):
            reconnects(visitor, address)
            assert visitor.row("ar2") == before
            with new_browser(browser, visitor.address) as stranger:
                stranger.open()
                stranger.upload("theirs.csv", (EXAMPLES / "nile.csv").read_bytes())  # so that it has a secret too
                stranger.open(address.removeprefix(visitor.address + "/"))
                stranger.sees("The data behind this address is not here")
                stranger.sees("ARIMA(0,0,0)")


def test_work_moves_to_the_other_replica_when_its_own_is_killed_and_stays_there(browser, tmp_path):
    command, port = (*COMMAND, "--state-dir", str(tmp_path / "state")), free_port()
    with running_server(command) as one, running_server(command) as other:
        configuration = (ROOT / "nginx.conf").read_text().replace("listen 8080", f"listen 127.0.0.1:{port}")
        line = "server replica:8501 max_fails=0;"
        servers = "".join(line.replace("replica:8501", f"127.0.0.1:{server.port}") for server in (one, other))
        assert line in configuration
        with (
            running_nginx(tmp_path, configuration.replace(line, servers)),
            new_browser(browser, f"http://127.0.0.1:{port}") as visitor,
        ):
            before, address = fit_own_data(visitor), visitor.page.url
            eventually(lambda: has_visitor(one) != has_visitor(other))
            own = one if has_visitor(one) else other
            own.process.kill()
            reconnects(visitor, address)
            assert visitor.row("ar2") == before
            with running_server(command, port=own.port):
                visitor.go("Data")
                visitor.upload("next.csv", (EXAMPLES / "nile.csv").read_bytes())
                visitor.sees("100 observations")


def has_visitor(server):
    return any(one.status == psutil.CONN_ESTABLISHED for one in psutil.Process(server.process.pid).net_connections())


def test_a_batchs_results_and_the_practice_score_survive_a_reload(visitor):
    visitor.open("batch")
    values = np.random.default_rng(0).normal(size=(30, 2)).round(3)
    visitor.upload("two.csv", "\n".join(["a,b", *(f"{a},{b}" for a, b in values)]).encode(), key="table")
    visitor.press("recommended")
    visitor.sees("Download workbook")
    visitor.open("practice?" + visitor.page.url.partition("?")[2])
    visitor.press("recommended")
    score = visitor.main.get_by_test_id("stMetricValue").inner_text()
    assert "1" in score
    with visitor.redrawing():
        visitor.page.reload()
    expect(visitor.main.get_by_test_id("stMetricValue")).to_have_text(score)
    visitor.go("Batch")
    visitor.sees("Download workbook")


@pytest.fixture(scope="module")
def endless(browser, tmp_path_factory):
    running = tmp_path_factory.mktemp("endless") / "running"
    with running_server((sys.executable, "-c", ENDLESS, str(running))) as server:
        yield server.address, running


def start_endless_fit(visitor, example, running):
    visitor.open(f"estimate?example={example}")
    box = visitor.widget("p").locator("input")
    box.fill("7")
    box.blur()
    eventually(running.exists)


@pytest.mark.parametrize("leave", [lambda visitor: visitor.type("p", 1), lambda visitor: visitor.page.close()])
def test_a_fit_stops_when_its_choice_is_changed_or_its_tab_is_closed(endless, context, leave):
    address, running = endless
    with context.new_page() as page:
        start_endless_fit(visitor := Visitor(page, address), "lynx", running)
        leave(visitor)
        eventually(lambda: not running.exists())


def test_a_menu_opens_without_waiting_for_the_fit(endless, context):
    address, running = endless
    with context.new_page() as page:
        start_endless_fit(visitor := Visitor(page, address), "lynx", running)
        visitor.widget("keeping").get_by_role("button").first.click()
        expect(page.get_by_role("button", name="Save this analysis")).to_be_visible(timeout=PATIENCE * 250)
    eventually(lambda: not running.exists())


def test_a_visitor_is_served_beside_endless_work_and_told_once_their_own_must_wait(endless, context):
    address, running = endless
    with context.new_page() as first, context.new_page() as second:
        start_endless_fit(Visitor(first, address), "lynx", running)
        start_endless_fit(Visitor(second, address), "nile", running)  # whose page has to be served first
        # A short job may be over before the other notices its wait, but these two take turns for ever.
        for page in (first, second):
            expect(page.get_by_text("taking turns with other visitors")).to_be_in_viewport(timeout=PATIENCE * 250)
