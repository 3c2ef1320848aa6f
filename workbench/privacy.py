"""What Streamlit has no setting for: uploads off the disk, no outside requests, and expiry on an idle server.

This reaches into Streamlit and Starlette, so tests hold each effect against a running server.
"""

import gc
import logging
import threading
import time

from starlette.formparsers import MultiPartParser
from streamlit import net_util, runtime

from workbench.cache import cached
from workbench.visits import visits

SWEEP_SECONDS = 60.0

_once = threading.Lock()


def protect() -> None:
    """Later calls do nothing."""
    if not _once.acquire(blocking=False):
        return
    # An upload of more than 1 MB would pass through a temporary file. Zero means never.
    MultiPartParser.spool_max_size = 0
    # Streamlit asks a public service for this machine's address: to print it, and to judge a foreign Origin header.
    vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)
    threading.Thread(target=_sweep_for_ever, name="expiry", daemon=True).start()


def _sweep_for_ever() -> None:
    while True:
        time.sleep(SWEEP_SECONDS)
        try:
            visits.expire()
            cached.expire()
            gc.collect()  # ended sessions are cycles, and an idle process never collects them
            _drop_ended_sessions()
        except Exception:
            logging.getLogger(__name__).exception("Expired uploads could not be dropped")


def _drop_ended_sessions() -> None:
    """Streamlit drops a disconnected session only when it next looks at them, which it must do on its own thread."""
    if runtime.exists() and (server := runtime.get_instance()).state.name.endswith("CONNECTED"):
        server._get_async_objs().eventloop.call_soon_threadsafe(server._session_mgr.list_sessions)
