"""A real server on the loopback address, and a visitor who uses it in Chromium."""

import contextlib
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

ROOT = Path(__file__).parents[2]
COMMAND = (sys.executable, "-c", "from workbench.cli.main import main; main()")
CHROMIUM_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]
PATIENCE = 120  # seconds; on a fresh machine the first fit waits for the compiler
expect.set_options(timeout=PATIENCE * 250)
# React has drawn all that it was sent, the run is over, and nothing is still loading or opening: either could move a
# control from under the pointer mid-click.
_SETTLED = """() => {
    const root = document.getElementById("root");
    const react = Object.keys(root).find((key) => key.startsWith("__reactContainer"));
    return root[react]?.stateNode.pendingLanes === 0
        && document.querySelector("[data-test-script-state=notRunning]")
        && !document.querySelector("[data-stale=true], [data-testid=stSkeleton]")
        && !document.getAnimations().some(
            (motion) => motion.playState === "running" && motion.effect.getTiming().iterations !== Infinity);
}"""
_NO_ANIMATION = """{
    const sheet = new CSSStyleSheet();
    sheet.replaceSync("*, ::before, ::after { animation: none !important; transition: none !important }");
    document.adoptedStyleSheets.push(sheet);
}"""


def give_up(reason):
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


def find_chromium():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        give_up("Chromium is not installed (on Debian: apt-get install chromium)")
    return path


def new_context(browser):
    """A laptop's window with cookies of its own. It draws no animation, which is slow without a graphics card."""
    context = browser.new_context(viewport={"width": 1366, "height": 900}, reduced_motion="reduce")
    context.add_init_script(_NO_ANIMATION)
    return context


class Server(NamedTuple):
    address: str
    process: subprocess.Popen

    @property
    def port(self):
        return urlsplit(self.address).port


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def eventually(condition):
    deadline = time.monotonic() + PATIENCE / 4
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@contextlib.contextmanager
def running_server(command=COMMAND, folder=ROOT, port=None):
    """Start the app from a folder, and kill it at the end. A traceback in its log is a failure."""
    port = port or free_port()
    with tempfile.TemporaryFile("w+") as log:
        settings = os.environ | {"STREAMLIT_SERVER_HEADLESS": "true"}
        server = subprocess.Popen([*command, "--port", str(port)], cwd=folder, env=settings, stdout=log, stderr=log)
        try:
            deadline = time.monotonic() + PATIENCE
            while not (started := _listening(port)) and server.poll() is None and time.monotonic() < deadline:
                time.sleep(0.1)
            if started:
                yield Server(f"http://127.0.0.1:{port}", server)
        finally:
            server.kill()
            server.wait()
            log.seek(0)
            print(output := log.read())
        assert started, output
        assert "Traceback" not in output, output


@contextlib.contextmanager
def serving(command=COMMAND, folder=ROOT):
    """The address of a running server."""
    with running_server(command, folder) as server:
        yield server.address


@contextlib.contextmanager
def running_nginx(folder, configuration):
    """`configuration` is the inside of an http block. Warnings go to the file `errors` in the folder."""
    if (nginx := shutil.which("nginx") or shutil.which("/usr/sbin/nginx")) is None:
        give_up("nginx is not installed (on Debian: apt-get install nginx)")
    places = "".join(f"{kind}_temp_path temp;" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    process = "daemon off; master_process off; pid pid; error_log errors warn; events {}"
    (folder / "nginx.conf").write_text(f"{process} http {{ access_log off; {places}\n{configuration}\n}}")
    with subprocess.Popen([nginx, "-p", folder, "-c", "nginx.conf", "-e", "errors"]) as proxy:
        try:
            eventually((folder / "pid").exists)
            yield
        finally:
            proxy.terminate()


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Visitor:
    """Each action waits until the page has finished redrawing."""

    def __init__(self, page, address):
        self.page, self.address, self.requests, self.runs = page, address, [], 0
        page.on("websocket", lambda connection: connection.on("framereceived", self._count_runs))
        page.set_default_timeout(PATIENCE * 1000)
        page.on("request", lambda request: self.requests.append(request.url))
        self.main = page.get_by_test_id("stMain")

    def open(self, path=""):
        self.page.goto(f"{self.address}/{path}")
        self.main.get_by_role("heading", level=1).wait_for()
        self.settle()

    def settle(self):
        self.page.wait_for_function(_SETTLED)

    @contextlib.contextmanager
    def redrawing(self):
        """Wait for the run that the enclosed action starts to end."""
        before = self.runs
        yield
        deadline = time.monotonic() + PATIENCE / 2
        while self.runs == before:
            assert time.monotonic() < deadline, "The action did not redraw the page"
            self.page.wait_for_timeout(20)  # Playwright delivers the frames only while it is called
        self.settle()

    def _count_runs(self, frame):
        message = ForwardMsg.FromString(frame)
        self.runs += message.HasField("script_finished") and message.script_finished != message.FINISHED_EARLY_FOR_RERUN

    def widget(self, key):
        return self.page.locator(f".st-key-{key}")

    def go(self, title):
        with self.redrawing():
            self.page.get_by_test_id("stTopNavLink").filter(has_text=title, visible=True).first.click()

    def learn(self, title):
        self.page.get_by_text("Learn", exact=True).filter(visible=True).first.click()
        with self.redrawing():
            self.page.get_by_role("menuitem", name=title).filter(visible=True).click()

    def press(self, key):
        with self.redrawing():
            self.widget(key).get_by_role("button", disabled=False).filter(visible=True).first.press("Enter")

    def pick(self, key, label):
        """One of a row of options."""
        with self.redrawing():
            self.widget(key).get_by_text(label, exact=True).click()

    def select(self, key, label, typed=False):
        """A long list draws only the options in sight, so one far down it has to be `typed`."""
        box = self.widget(key).get_by_role("combobox")
        box.scroll_into_view_if_needed()
        box.hover()  # waits until the scrolling is over, which would close the list
        box.fill(label) if typed else box.click()
        with self.redrawing():
            self.page.get_by_role("option", name=label, exact=True).click()

    def type(self, key, value):
        box = self.widget(key).locator("input, textarea")
        box.fill(str(value))
        with self.redrawing():
            box.blur()

    def type_in_grid(self, key, value):
        """Into the last cell of the first row."""
        grid = self.widget(key).locator("canvas").first
        cell = grid.locator("tbody tr").first.locator("td").last  # the canvas' twin for screen readers
        cell.wait_for(state="attached")
        grid.click(position={"x": grid.bounding_box()["width"] - 30, "y": 50}, force=True)
        expect(cell).to_have_attribute("aria-selected", "true")
        grid.press("Enter")
        self.page.locator("#portal input").fill(str(value))
        with self.redrawing():
            self.page.keyboard.press("Enter")

    def unfold(self, title):
        with self.redrawing():
            self.main.locator("summary").filter(has_text=title).click()

    def tab(self, title):
        """Turn to a tab that is in sight and is not the chosen one."""
        with self.redrawing():
            self.main.get_by_role("tab", name=title).click()

    def upload(self, name, content, key="upload"):
        with self.redrawing():
            file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
            self.widget(key).locator("input[type=file]").set_input_files(file)

    def download(self, key):
        with self.page.expect_download() as event:
            self.widget(key).get_by_role("button").filter(visible=True).first.click()
        return Path(event.value.path()).read_bytes()

    def sees(self, text):
        expect(self.main).to_contain_text(text)

    def row(self, heading):
        """The cells of the table row that starts with this heading."""
        start = self.page.locator("th", has_text=re.compile(f"^{re.escape(heading)}$"))
        cells = self.main.locator("tbody tr").filter(has=start).first.locator("td")
        cells.first.wait_for()
        return cells.all_inner_texts()
