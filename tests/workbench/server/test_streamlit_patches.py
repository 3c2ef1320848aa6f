from streamlit.proto.NewSession_pb2 import CustomThemeConfig
from streamlit.runtime import app_session
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

from workbench.server import delivery, streamlit_patches


def test_a_download_outlasts_other_visitors_runs_and_then_expires(monkeypatch):
    streamlit_patches.apply_patches()
    manager = MediaFileManager(MemoryMediaFileStorage("/media"))
    name = manager.add(b"forecast", "text/csv", "1", is_for_static_download=True).removeprefix("/media/")
    manager.clear_session_refs()
    for _ in range(30):
        manager.remove_orphaned_files()  # as the end of anyone's run does
    assert manager.read_file(name).content == b"forecast"
    later = streamlit_patches.monotonic() + 61
    monkeypatch.setattr(streamlit_patches, "monotonic", lambda: later)
    manager.remove_orphaned_files()
    assert manager.read_file(name) is None


def test_a_run_sends_the_theme_that_streamlit_would_have_gathered():
    streamlit_patches.apply_patches()
    expected, sent = CustomThemeConfig(), CustomThemeConfig()
    for section in ("dark", "sidebar"):  # the second has no settings, and so must stay absent
        delivery._populate_theme(getattr(expected, section), f"theme.{section}")
        app_session._populate_theme_msg(getattr(sent, section), f"theme.{section}")
    assert sent == expected
    assert sent.dark.background_color == "#10161f"
