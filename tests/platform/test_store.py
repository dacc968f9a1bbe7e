import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import pytest

from solver.domain import SHIPS, Event, Hold, InputError, StackException
from solver.storage import Conflict, NotFound, Store, data_folder, history


def count(store, table):
    with closing(sqlite3.connect(store.path)) as db:
        return db.execute(f"SELECT count(*) FROM {table}").fetchone()[0]


def test_a_restart_brings_back_the_same_plans_without_solving(store, voyage, monkeypatch):
    saved = store.create("Morning", voyage)
    monkeypatch.setattr("pyscipopt.Model", None)
    assert Store().open(saved.id) == saved
    assert (saved.voyage, saved.can_undo, saved.can_redo) == (voyage, False, False)


def test_the_data_folder_follows_riverstow_home(home, monkeypatch):
    assert Store().path.parent == data_folder() == home
    monkeypatch.delenv("RIVERSTOW_HOME")
    assert data_folder().name == "riverstow"


def test_undo_and_redo_survive_a_restart(store, edition):
    saved = store.create("V", edition(0))
    for n in (1, 2):
        saved = store.save(saved.id, saved.revision, edition(n))
    saved = Store().undo(saved.id, saved.revision)
    assert (saved.voyage, saved.can_undo, saved.can_redo) == (edition(1), True, True)
    saved = Store().redo(saved.id, saved.revision)
    assert (saved.voyage, saved.can_redo) == (edition(2), False)
    with pytest.raises(InputError, match="nothing to redo"):
        store.redo(saved.id, saved.revision)


def test_a_change_after_undo_drops_redo(store, edition):
    saved = store.create("V", edition(0))
    saved = store.save(saved.id, saved.revision, edition(1))
    saved = store.undo(saved.id, saved.revision)
    saved = store.save(saved.id, saved.revision, edition(2))
    assert not saved.can_redo
    assert store.undo(saved.id, saved.revision).voyage == edition(0)


def test_an_event_and_the_plans_that_follow_are_one_undo_step(store, voyage):
    before = voyage.without_event("Wuhan", 1)
    saved = store.create("V", before)
    saved = store.save(saved.id, saved.revision, replace(voyage, plans=before.plans))
    assert not store.open(saved.id).voyage.finished
    saved = store.save(saved.id, saved.revision, voyage, undoable=False)
    saved = store.undo(saved.id, saved.revision)
    assert (saved.voyage, saved.can_undo) == (before, False)
    saved = store.save(saved.id, saved.revision, before, undoable=False)
    assert store.redo(saved.id, saved.revision).voyage == voyage


def test_history_is_bounded_and_stores_an_unchanged_plan_once(store, voyage, edition, monkeypatch):
    monkeypatch.setattr(history, "UNDO_STEPS", 3)
    saved = store.create("V", edition(0))
    for n in range(1, 8):
        saved = store.save(saved.id, saved.revision, edition(n))
    # Four set-ups; the boxes, the messages and each plan once.
    assert count(store, "parts") == 4 + 2 + len(voyage.plans)
    while saved.can_undo:
        saved = store.undo(saved.id, saved.revision)
    assert saved.voyage == edition(4)


@pytest.mark.parametrize("step", ["save", "undo", "redo"])
def test_a_stale_tab_changes_nothing(store, edition, step):
    stale = store.create("V", edition(0))
    fresh = store.save(stale.id, stale.revision, edition(1))
    with pytest.raises(Conflict, match="another tab"):
        getattr(store, step)(stale.id, stale.revision, *[edition(2)] * (step == "save"))
    assert store.open(stale.id) == fresh


def test_undo_does_not_bring_back_an_old_revision(store, edition):
    first = store.create("V", edition(0))
    second = store.save(first.id, first.revision, edition(1))
    third = store.undo(first.id, second.revision)
    assert first.revision < second.revision < third.revision == store.revision(first.id)


def test_of_many_threads_on_one_revision_exactly_one_wins(store, edition):
    saved = store.create("V", edition(0))
    with ThreadPoolExecutor(6) as pool:
        tries = [pool.submit(store.save, saved.id, saved.revision, edition(n)) for n in range(1, 7)]
    [winner] = [t.result() for t in tries if not isinstance(t.exception(), Conflict)]
    assert store.open(saved.id) == winner


def test_threads_may_create_the_database_at_once(voyage):
    with ThreadPoolExecutor(6) as pool:
        ids = set(pool.map(lambda n: Store().create(f"V{n}", voyage).id, range(6)))
    assert {entry.id for entry in Store().voyages()} == ids


def test_list_rename_copy_and_delete(store, voyage, edition):
    name = "'; DROP TABLE voyages; -- 武汉"
    first = store.create("First", voyage)
    assert store.rename(first.id, f" {name}\n").revision == first.revision
    copy = store.copy(first.id, "Copy")
    store.save(copy.id, copy.revision, edition(5))
    assert [(e.name, e.vessel, e.first_port, e.last_port) for e in store.voyages()] == [
        ("Copy", "S1", "重庆", "Shanghai"),
        (name, "S1", "重庆", "Shanghai"),
    ]
    assert store.open(first.id).voyage == voyage
    store.delete(first.id)
    assert store.open(copy.id).voyage == edition(5)
    with pytest.raises(NotFound):
        store.save(first.id, first.revision, voyage)
    store.delete(copy.id)
    assert count(store, "parts") == count(store, "history") == 0


@pytest.mark.parametrize("name", ["", " \n", "x" * 201])
def test_a_voyage_needs_a_name(store, voyage, name):
    with pytest.raises(InputError, match="1 to 200 characters"):
        store.create(name, voyage)


def test_what_could_not_be_opened_again_is_not_saved(store, voyage):
    saved = store.create("V", replace(voyage, plans=voyage.plans[:-1]))
    *earlier, last = voyage.plans
    lost_box = replace(voyage, plans=(*earlier, replace(last, placements=last.placements[1:])))
    unknown_box = voyage.with_event(Event("Wuhan", (Hold(("NOBODY",)),)))
    for bad in (lost_box, unknown_box):
        with pytest.raises(InputError):
            store.save(saved.id, saved.revision, bad, undoable=False)
    assert store.open(saved.id) == saved


def test_ships_are_saved_by_name(store):
    own = replace(SHIPS["S1"], name="汉江 1", exceptions=(StackException(1, 4, 0),), plugs=1)
    store.save_vessel(replace(own, bays=6))
    store.save_vessel(own)
    store.save_vessel(SHIPS["S2"])
    assert Store().vessels() == [SHIPS["S2"], own]
    store.delete_vessel("S2")
    with pytest.raises(InputError, match="/bays"):
        store.save_vessel(replace(own, bays=10**9))
    assert store.vessels() == [own]


def test_preferences(store):
    assert store.preference("language") is None
    store.set_preference("language", "en")
    store.set_preference("language", "zh")
    assert Store().preference("language") == "zh"
