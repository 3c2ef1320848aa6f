from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

from workbench.server import streamlit_patches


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
