"""What Streamlit has no setting for: uploads off the disk, no outside requests, and expiry on an idle server.

This reaches into Streamlit and Starlette, so tests hold each effect against a running server.
"""

import gc
import logging
import threading
import time
from typing import Any
from weakref import WeakValueDictionary

from starlette.formparsers import MultiPartParser
from streamlit import net_util, runtime

from workbench.cache import cached
from workbench.visits import visits

_SWEEP_SECONDS = 60.0

_once = threading.Lock()
_known: WeakValueDictionary[str, Any] = WeakValueDictionary()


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
        time.sleep(_SWEEP_SECONDS)
        try:
            visits.expire()
            cached.expire()
            gc.collect()  # ended sessions are cycles, and an idle process never collects them
            if runtime.exists() and (server := runtime.get_instance()).state.name.endswith("CONNECTED"):
                server._get_async_objs().eventloop.call_soon_threadsafe(_drop_ended_sessions, server._session_mgr)
        except Exception:
            logging.getLogger(__name__).exception("Expired uploads could not be dropped")


def _drop_ended_sessions(sessions: Any) -> None:
    """Streamlit itself keeps an ended session until another visitor comes or goes. Call this on its event loop."""
    ended = sessions._session_storage._cache
    _known.update({info.session.id: info.session for info in [*ended._data.values(), *sessions.list_active_sessions()]})
    for name, session in list(_known.items()):
        if sessions.get_session_info(name) is None:
            session.shutdown()
            session.session_state.clear()
            del _known[name]
    ended.expire()
