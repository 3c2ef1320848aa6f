"""What Streamlit has no setting for: uploads off the disk, no outside requests, timely expiry, prompt clicks.

This reaches into Streamlit and Starlette, so tests hold each effect against a running server.
"""

import gc
import logging
import threading
from time import monotonic, sleep
from typing import Any
from weakref import WeakValueDictionary

from starlette.formparsers import MultiPartParser
from streamlit import net_util, runtime
from streamlit.runtime import media_file_manager
from streamlit.runtime.app_session import AppSession, AppSessionState

from workbench.server import delivery
from workbench.server.cache import cached
from workbench.server.visits import visits

_SWEEP_SECONDS = 60.0
_DOWNLOAD_SECONDS = 60.0

_once = threading.Lock()
_known: WeakValueDictionary[str, Any] = WeakValueDictionary()


class _Download(media_file_manager.MediaFileMetadata):
    """Streamlit drops a download once any two runs have ended. In a class, that is before the browser fetches it."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._made = monotonic()

    @property
    def is_marked_for_delete(self) -> bool:
        return super().is_marked_for_delete and monotonic() - self._made > _DOWNLOAD_SECONDS


def _request_rerun(session: AppSession, request: Any = None) -> None:
    """A click in a fragment would wait for the page's run to end. Let it start the page again, as any other does."""
    if request and not request.is_auto_rerun and session._state is AppSessionState.APP_IS_RUNNING:
        request.fragment_id = ""
    session.request_rerun(request)


def apply_patches() -> None:
    """Later calls do nothing."""
    if not _once.acquire(blocking=False):
        return
    # An upload of more than 1 MB would pass through a temporary file. Zero means never.
    MultiPartParser.spool_max_size = 0
    # Streamlit asks a public service for this machine's address: to print it, and to judge a foreign Origin header.
    vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)
    vars(media_file_manager).update(MediaFileMetadata=_Download)
    AppSession._handle_rerun_script_request = _request_rerun  # type: ignore[method-assign, assignment]
    delivery.apply_patches()
    threading.Thread(target=_sweep_for_ever, name="expiry", daemon=True).start()


def _sweep_for_ever() -> None:
    while True:
        sleep(_SWEEP_SECONDS)
        try:
            visits.expire()
            cached.expire()
            gc.collect()  # ended sessions are cycles, and an idle process never collects them
            if runtime.exists() and (server := runtime.get_instance()).state.name.endswith("CONNECTED"):
                server._get_async_objs().eventloop.call_soon_threadsafe(_drop_ended_sessions, server._session_mgr)
                server.media_file_mgr.remove_orphaned_files()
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
