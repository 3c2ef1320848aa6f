import hashlib
import os
import stat
import time

import pytest

from workbench.server import store
from workbench.server.store import Saved
from workbench.server.visits import Tab, Visits

SECRET = b"turnover,123456;" * 1000


def start(folder, max_visits=10, max_bytes=10**6):
    """A new process's visits, whose work is the bytes of one file."""
    visits = Visits(max_visits, max_bytes, 60)
    visits.store_in(
        folder,
        lambda work: Saved("{}", {hashlib.sha256(work).hexdigest(): work}),
        lambda saved: next(iter(saved.files.values())),
    )
    return visits


def kept(visits, work=SECRET, tab=None):
    visits.keep(tab := tab or Tab("my-browser"), work, {})
    return tab


def after_restart(folder, *tabs):
    visits = start(folder)
    return [visits.find(tab.visit, ["other", "my-browser"]) for tab in tabs]


def on_disk(folder):
    return b"".join(path.read_bytes() for path in folder.iterdir())


def test_the_latest_work_outlasts_the_process_for_its_own_browser_only(tmp_path):
    visits = start(tmp_path)
    tab = kept(visits, SECRET, kept(visits, b"earlier work"))
    assert after_restart(tmp_path, tab) == [SECRET]
    assert start(tmp_path).find(tab.visit, ["stranger"]) is None
    assert b"my-browser" not in on_disk(tmp_path)
    assert b"earlier work" not in on_disk(tmp_path)


@pytest.mark.skipif(os.name != "posix", reason="Permissions are POSIX's")
def test_only_the_servers_user_can_read_it(tmp_path):
    kept(start(folder := tmp_path / "state"))
    assert [stat.S_IMODE(path.stat().st_mode) for path in (folder, *folder.iterdir())] == [0o700, 0o600]


def test_an_expired_upload_is_erased_and_an_open_tabs_is_not(tmp_path, monkeypatch):
    visits, later = start(tmp_path), time.time() + 61
    closed, still_open = Tab("my-browser", kept(visits).visit), kept(visits, b"in use")
    assert SECRET[:64] in on_disk(tmp_path)
    monkeypatch.setattr(time, "time", lambda: later)
    visits.expire()
    assert SECRET[:16] not in on_disk(tmp_path)
    assert after_restart(tmp_path, closed, still_open) == [None, b"in use"]


def test_the_oldest_makes_room_in_the_count_and_the_largest_in_the_bytes(tmp_path):
    visits = start(tmp_path, 3, 1_000)
    tabs = [kept(visits, bytes(size)) for size in (1, 100, 500, 101, 600)]
    assert [work and len(work) for work in after_restart(tmp_path, *tabs)] == [None, None, None, 101, 600]


@pytest.mark.parametrize("damage", [lambda whole: b"not a database" * 99, lambda whole: whole[:5000]])
def test_a_damaged_store_is_logged_and_replaced_while_work_goes_on(tmp_path, caplog, damage):
    visits = start(tmp_path)
    first = kept(visits)
    (file,) = tmp_path.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    second = kept(visits, b"second")
    assert "The store of visits failed" in caplog.text
    assert [visits.find(tab.visit, ["my-browser"]) for tab in (first, second)] == [SECRET, b"second"]
    visits.expire()
    assert after_restart(tmp_path, kept(visits, SECRET, first), kept(visits, b"second", second)) == [SECRET, b"second"]


def test_a_full_store_is_logged_once_and_does_not_pass_off_earlier_work(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr(store, "_OPENING", "PRAGMA max_page_count = 20;" + store._OPENING)
    visits = start(tmp_path)
    tab = kept(visits, b"earlier")
    for size in (200_000, 300_000):
        kept(visits, bytes(size), tab)
    assert caplog.text.count("disk is full") == 1
    assert visits.find(tab.visit, ["my-browser"]) == bytes(300_000)
    assert after_restart(tmp_path, tab) == [None]


def test_a_folder_that_cannot_be_made_leaves_the_work_in_memory(tmp_path, caplog):
    (tmp_path / "file").touch()
    visits = start(tmp_path / "file" / "state")
    assert visits.find(kept(visits).visit, ["my-browser"]) == SECRET
    assert "The store of visits failed" in caplog.text
