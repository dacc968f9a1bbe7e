"""What users have stored must open in every later release. Add fixtures; never change these."""

import sqlite3
from contextlib import closing
from pathlib import Path

from solver.domain import Slot, Source, StackException
from solver.storage import Store, database, document, read_voyage_file

FIXTURES = Path(__file__).with_name("fixtures")


def voyage_1():
    return read_voyage_file((FIXTURES / "voyage-1.json").read_bytes(), "voyage-1.json")


def test_each_current_version_has_a_fixture():
    assert (FIXTURES / f"voyage-{document.VERSION}.json").exists()
    assert (FIXTURES / f"database-{database.SCHEMA_VERSION}.sql").exists()


def test_voyage_file_version_1():
    name, voyage = voyage_1()
    assert (name, voyage.ports) == ("晨班 42E", ("重庆", "Wuhan", "Old Quay"))
    assert voyage.vessel.exceptions[0] == StackException(1, 0, 2, 30_000)
    assert (voyage.sailed, voyage.tolerance_kg, voyage.settings.seed) == (1, 500, 7)
    assert (voyage.leg("Wuhan").max_tiers, voyage.port_codes) == (2, (("Old Quay", "CNOLD"),))
    assert [type(action).__name__ for event in voyage.events for action in event.actions] == [
        *("Hold", "Release", "Add", "Amend", "Tidy", "Pin", "MarkLoaded", "Block"),
        *("Remove", "Swap", "Move", "Replan"),
    ]
    assert voyage.events[0].actions[0].source == Source("changes.csv", 2)
    assert [len(plan.placements) for plan in voyage.plans] == [11, 12, 12, 12, 12, 8, 7, 7, 7]
    first, last = voyage.departures
    assert (first.pinned, first.loaded, first.blocked) == ({"ACID"}, {"COLD"}, {Slot(1, 0, 2)})
    assert [box.id for box in first.held] == ["A1"]
    [(box, reason)] = last.ashore
    assert (box.id, box.length_ft, "45 ft" in reason.text()) == ("LONG", 45, True)


def test_database_version_1(tmp_path):
    with closing(sqlite3.connect(tmp_path / "riverstow.sqlite3")) as db:
        db.executescript((FIXTURES / "database-1.sql").read_text(encoding="utf-8"))
    store = Store(tmp_path)
    [entry] = store.voyages()
    saved = store.open(entry.id)
    assert (saved.name, saved.voyage) == voyage_1()
    assert (store.vessels(), store.preference("language")) == ([saved.voyage.vessel], "zh")
    saved = store.redo(saved.id, saved.revision)
    assert saved.voyage.tolerance_kg == 1000
    for _ in range(2):
        saved = store.undo(saved.id, saved.revision)
    assert (len(saved.voyage.plans), saved.can_undo) == (8, False)
    assert store.save(saved.id, saved.revision, voyage_1()[1]).can_undo
