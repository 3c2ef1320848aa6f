"""The app under a path prefix, with short lifetimes, reporting to the folder that is its first argument.

`events` gets a line for each file opened for writing, and for each outside request, which is also stopped.
While `sweep` exists, expiry runs without a pause and `held` says whether a large upload is anywhere in memory.
"""

import gc
import os
import sys
import threading
import time
from pathlib import Path

from streamlit.runtime.uploaded_file_manager import UploadedFileRec

from workbench.cli.main import main
from workbench.server import streamlit_patches
from workbench.server.cache import cached
from workbench.server.visits import visits
from workbench.state.analysis import Source

FOLDER = Path(sys.argv[1])
EVENTS = (FOLDER / "events").open("w", buffering=1)


def audit(event, arguments):
    if event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR):
        path = str(arguments[0])
        if not (path.isdecimal() or path.startswith(str(FOLDER)) or "__pycache__" in path or "kernels-" in path):
            print(event, path, file=EVENTS)
    elif event in ("socket.connect", "socket.sendto", "socket.getaddrinfo", "socket.gethostbyname"):
        target = arguments[1] if event in ("socket.connect", "socket.sendto") else arguments
        if target[0] not in ("127.0.0.1", "localhost"):
            print(event, target, file=EVENTS)
            raise OSError("The test allows no outside request")


def report():
    while True:
        wait_for_sweep()
        visits._idle_seconds = cached._idle_seconds = 0
        holders = [thing for thing in gc.get_objects() if type(thing) in (Source, UploadedFileRec)]
        held = any(holder.name == "large.csv" for holder in holders)
        del holders
        (FOLDER / "next").write_text(str(held))
        (FOLDER / "next").replace(FOLDER / "held")


def wait_for_sweep(_seconds=None):
    time.sleep(0.2)
    while not (FOLDER / "sweep").exists():
        time.sleep(0.05)


os.environ |= {"STREAMLIT_SERVER_BASE_URL_PATH": "arima", "STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "0"}
streamlit_patches.sleep = wait_for_sweep
threading.Thread(target=report, daemon=True).start()
sys.addaudithook(audit)
main(sys.argv[2:])
