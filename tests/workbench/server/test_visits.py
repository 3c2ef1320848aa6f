import weakref

from workbench.server.visits import Tab, Visits
from workbench.state.analysis import Source


def kept(visits, size=1, source=None):
    tab, source = Tab("mine"), source or Source("file", bytes(size))
    visits.keep(tab, source, {id(source.upload): len(source.upload)})
    return tab


def present(visits, tabs):
    return [visits.find(tab.visit, ["mine"]) is not None for tab in tabs]


def test_a_visit_needs_both_its_address_and_its_browser():
    visits = Visits(10, 100, 60)
    tab = kept(visits)
    assert visits.find(tab.visit, ["other", "mine"]).name == "file"
    for visit, browsers in ((tab.visit, []), (tab.visit, ["other", "", "é"]), (Tab("mine").visit, ["mine"])):
        assert visits.find(visit, browsers) is None


def test_the_oldest_visit_makes_room_in_the_count():
    visits = Visits(2, 100, 60)
    assert present(visits, [kept(visits) for _ in range(3)]) == [False, True, True]


def test_the_largest_other_visit_makes_room_in_the_bytes():
    visits = Visits(10, 100, 60)
    assert present(visits, [kept(visits, size) for size in (10, 50, 10, 60)]) == [True, False, True, True]


def test_an_upload_that_visits_share_counts_once_and_goes_with_all_of_them():
    visits, shared = Visits(10, 100, 60), Source("file", bytes(60))
    tabs = [kept(visits, source=shared) for _ in range(3)]
    assert present(visits, tabs) == [True] * 3
    assert present(visits, [*tabs, kept(visits, 50)]) == [False, False, False, True]


def test_a_visit_ages_only_once_its_tab_has_gone(monkeypatch):
    visits, now = Visits(10, 100, 60), [0]
    monkeypatch.setattr("workbench.server.visits.time", type("Clock", (), {"monotonic": lambda: now[0]}))
    tab = kept(visits)
    work = weakref.ref(visits.find(tab.visit, ["mine"]))

    def survives(seconds):
        now[0] += seconds
        visits.expire()
        return work() is not None

    assert survives(1000)
    del tab
    assert [survives(59), survives(2)] == [True, False]
