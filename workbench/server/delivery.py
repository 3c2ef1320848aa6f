"""Patches that send a run's messages to the browser in batches.

A page is about fifty messages. Streamlit wakes its event loop three times for each, and each time the loop has to win
the interpreter back from the visitors' threads.
"""

from collections import deque
from functools import cache
from typing import Any

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.NewSession_pb2 import CustomThemeConfig
from streamlit.runtime import Runtime, app_session
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import ScriptRunnerEvent

_GATHER_SECONDS = 0.04
_MAX_BATCH = 100  # Streamlit disconnects a browser that is 500 messages behind

_send_message, _populate_theme = Runtime._send_message, app_session._populate_theme_msg
# Under `streamlit run` the first visit is already listening through this, by a weak reference, and would go deaf.
_KEPT_ALIVE = AppSession._on_scriptrunner_event


def apply_patches() -> None:
    AppSession._on_scriptrunner_event = _relay  # type: ignore[method-assign, assignment]
    Runtime._send_message = _send_batch  # type: ignore[method-assign, assignment]
    AppSession.flush_browser_queue = _batches  # type: ignore[method-assign, assignment]
    vars(app_session).update(_populate_theme_msg=_copy_theme)


def _relay(session: Any, sender: Any, event: ScriptRunnerEvent, **details: Any) -> None:
    """On the run's thread."""
    state = vars(session)
    state.setdefault("_unrelayed", deque()).append((sender, event, details))
    if event is not ScriptRunnerEvent.ENQUEUE_FORWARD_MSG:  # such as the run's end, which must not wait
        session._call_soon_on_event_loop(lambda: _deliver(session))
    elif not state.get("_is_gathering"):
        state["_is_gathering"] = True
        session._call_soon_on_event_loop(lambda: session._event_loop.call_later(_GATHER_SECONDS, _deliver, session))


def _deliver(session: Any) -> None:
    """On the event loop."""
    session._is_gathering = False
    if not session._unrelayed:
        return
    wake, session._message_enqueued_callback = session._message_enqueued_callback, None
    try:
        while session._unrelayed:
            sender, event, details = session._unrelayed.popleft()
            session._handle_scriptrunner_event_on_event_loop(sender, event, **details)
    finally:
        session._message_enqueued_callback = wake
        if wake:
            wake()


def _batches(session: AppSession) -> list[list[ForwardMsg]]:
    messages = session._browser_queue.flush()
    return [messages[start : start + _MAX_BATCH] for start in range(0, len(messages), _MAX_BATCH)]


def _send_batch(server: Runtime, receiver: Any, batch: list[ForwardMsg] | ForwardMsg) -> None:
    """Under `streamlit run` the patches come with the first visit, when single messages may be on their way."""
    for message in batch if isinstance(batch, list) else [batch]:
        _send_message(server, receiver, message)


def _copy_theme(message: CustomThemeConfig, section: str = "theme") -> None:
    """Every run sends the theme, which Streamlit would gather from all of its settings each time."""
    if (theme := _theme(section)).ByteSize():
        message.MergeFrom(theme)


@cache
def _theme(section: str) -> CustomThemeConfig:
    _populate_theme(theme := CustomThemeConfig(), section)
    return theme
