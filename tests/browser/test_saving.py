import contextlib
import json
import socket
import sys
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.harness import PATIENCE, ROOT, Visitor, eventually, free_port, running_nginx, serving
from tests.series import EXAMPLES
from workbench.ui import navigation

AIRLINE = (EXAMPLES / "air_passengers.csv").read_bytes()
SOCKETS = (
    "window.sockets = []; WebSocket = class extends WebSocket { constructor(...a) { super(...a); sockets.push(this) } }"
)


@pytest.fixture(scope="module")
def hosted(browser, tmp_path_factory):
    """The watched server behind nginx, with the manual's own configuration."""
    folder, port = tmp_path_factory.mktemp("hosted"), free_port()
    with serving((sys.executable, "-m", "tests.browser.watched", str(folder))) as inner:
        location = (ROOT / "docs" / "hosting.md").read_text().split("```nginx\n")[1].split("```")[0]
        site = f"server {{ listen 127.0.0.1:{port}; {location.replace('http://127.0.0.1:8501', inner)} }}"
        with running_nginx(folder, site):
            yield SimpleNamespace(address=f"http://127.0.0.1:{port}/arima", inner=inner, folder=folder)


@contextlib.contextmanager
def tab(context, address):
    with context.new_page() as page:
        yield Visitor(page, address)


def test_an_upload_survives_a_reload_in_its_own_browser_only_and_a_saved_file_brings_it_back(visitor, context):
    visitor.open()
    visitor.upload("mine.csv", AIRLINE)
    visitor.go("Estimate")
    visitor.type("p", 2)
    before = visitor.row("ar2")
    with visitor.redrawing():
        visitor.page.reload()
    assert visitor.row("ar2") == before
    visitor.press("keeping")
    saved = visitor.download("save")

    context.clear_cookies()  # all that tells this browser from another
    with visitor.redrawing():
        visitor.page.reload()
    visitor.sees("The data behind this address is not here")
    visitor.sees("ARIMA(0,0,0)")

    visitor.type("q", 1)
    visitor.press("keeping")
    visitor.upload("bad.json", saved[:-99], key="saved")
    visitor.sees("It is damaged or cut short")
    visitor.sees("ARIMA(0,0,1)")
    visitor.press("keeping")
    visitor.upload("good.json", saved, key="saved")
    assert visitor.row("ar2") == before


def test_a_link_restores_an_example_under_a_path_prefix_and_no_page_asks_outside(hosted, context):
    with tab(context, hosted.address) as visitor:
        visitor.page.on(
            "websocket", lambda connection: visitor.requests.append(connection.url.replace("ws", "http", 1))
        )
        visitor.open("estimate?example=lynx")
        steps = visitor.page.evaluate("history.length")
        visitor.type("p", 2)
        assert visitor.page.evaluate("history.length") == steps  # or Back would not lead to the page before
        visitor.press("keeping")
        link = visitor.widget("link").locator("code").inner_text()
        assert link == visitor.page.url
        assert json.loads(visitor.download("save"))["source"]["name"] == "lynx"
        visitor.open(link.removeprefix(hosted.address + "/"))
        visitor.sees("ARIMA(2,0,0)")
        for section, pages in navigation.SECTIONS.items():
            for page in pages:
                if section:
                    visitor.page.get_by_text(section, exact=True).filter(visible=True).first.click()
                    with visitor.redrawing():
                        visitor.page.get_by_role("menuitem", name=page.title).filter(visible=True).click()
                else:
                    visitor.go(page.title)
                expect(visitor.page).to_have_title(f"{page.title} · {navigation.NAME}")
        assert "example=lynx" in visitor.page.url
    assert {url for url in visitor.requests if not url.startswith((hosted.address, "data:", "blob:"))} == set()
    assert (hosted.folder / "events").read_text() == ""


def test_a_foreign_origin_is_refused_without_a_look_up_of_the_servers_public_address(hosted):
    server = urlsplit(hosted.inner)
    headers = {"Host": server.netloc, "Origin": "http://elsewhere.invalid", "Connection": "Upgrade"}
    headers |= {"Upgrade": "websocket", "Sec-WebSocket-Version": 13, "Sec-WebSocket-Key": "A" * 22 + "=="}
    lines = ["GET /arima/_stcore/stream HTTP/1.1", *(f"{name}: {value}" for name, value in headers.items()), "", ""]
    with socket.create_connection((server.hostname, server.port), PATIENCE) as connection:
        connection.sendall("\r\n".join(lines).encode())
        assert connection.recv(100).startswith(b"HTTP/1.1 403")
    assert (hosted.folder / "events").read_text() == ""


def test_a_large_upload_stays_off_the_disk_outlives_its_connection_and_then_expires(hosted, context):
    rows = [f"{1900 + k},{k % 7},{'padding' * 3000}" for k in range(100)]
    content, held = "\n".join(["year,secret,note", *rows]).encode(), hosted.folder / "held"
    assert len(content) > 2**21
    with tab(context, hosted.address) as visitor:
        visitor.page.add_init_script(SOCKETS)
        visitor.open()
        visitor.upload("large.csv", content)
        first = visitor.page.url
        with visitor.redrawing():
            visitor.page.evaluate("sockets.at(-1).close()")
        visitor.sees("secret: 100 observations")
        assert visitor.page.url != first  # so a new session took the work up
        visitor.type("period", 7)
        visitor.sees("secret: 100 observations")
        (hosted.folder / "sweep").touch()
        eventually(lambda: held.exists() and held.read_text() == "True")
    eventually(lambda: held.read_text() == "False")
    (hosted.folder / "sweep").unlink()
    assert (hosted.folder / "events").read_text() == ""
    assert "temporary file" not in (hosted.folder / "errors").read_text()
