import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from solver.domain import SHIPS, InputError
from solver.reading import load_vessel
from solver.storage import Store, database


def execute(path, *statement):
    with closing(sqlite3.connect(path)) as db, db:
        db.execute(*statement)


def newer(path):
    execute(path, "PRAGMA user_version = 99")


def foreign(path):
    path.unlink()
    execute(path, "CREATE TABLE recipes (name)")


def not_sqlite(path):
    path.write_bytes(b"container,origin\n" * 100)


def cut_short(path):
    path.write_bytes(path.read_bytes()[:10_000])


def emptied(path):
    path.write_bytes(b"")


def cut_to_a_byte(path):
    path.write_bytes(path.read_bytes()[:1])


def one_page_overwritten(path):
    data = bytearray(path.read_bytes())
    data[5 * 4096 : 6 * 4096] = b"\xff" * 4096
    path.write_bytes(data)


@pytest.mark.parametrize(
    "harm", [newer, foreign, not_sqlite, cut_short, emptied, cut_to_a_byte, one_page_overwritten]
)
def test_a_damaged_or_newer_database_is_refused_and_untouched(store, voyage, harm):
    saved = store.create("V", voyage)
    harm(store.path)
    before = store.path.read_bytes()
    for use in (
        lambda: Store().open(saved.id),
        lambda: Store().create("W", voyage),
        lambda: Store().set_preference("language", "zh"),
    ):
        with pytest.raises(InputError, match="newer" if harm is newer else "damaged") as refusal:
            use()
        assert str(store.path) in str(refusal.value)
    assert store.path.read_bytes() == before
    assert list(store.path.parent.iterdir()) == [store.path]


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE parts SET body = replace(body, '7000', '7001') WHERE voyage = ?",
        "UPDATE parts SET body = CAST(x'ff00fe' AS TEXT) WHERE voyage = ?",
        "DELETE FROM parts WHERE voyage = ?",
        "DELETE FROM history WHERE voyage = ?",
        "UPDATE voyages SET position = 'x', changed = 'y', vessel = x'ff' WHERE id = ?",
    ],
)
def test_one_damaged_voyage_does_not_hide_the_others(store, voyage, statement):
    good, bad = store.create("Good", voyage), store.create("Bad", voyage)
    store.open(bad.id)
    execute(store.path, statement, (bad.id,))
    before = store.path.read_bytes()
    assert {entry.name for entry in store.voyages()} == {"Good", "Bad"}
    assert store.open(good.id) == good
    with pytest.raises(InputError, match="Bad: This voyage is damaged"):
        store.open(bad.id)
    assert store.path.read_bytes() == before
    store.delete(bad.id)
    assert [entry.name for entry in store.voyages()] == ["Good"]


def test_undo_into_a_damaged_state_stays_where_it_was(store, edition):
    saved = store.create("V", edition(111))
    saved = store.save(saved.id, saved.revision, edition(222))
    execute(store.path, """DELETE FROM parts WHERE body LIKE '%"tolerance_kg":111%'""")
    with pytest.raises(InputError, match="damaged"):
        store.undo(saved.id, saved.revision)
    assert store.open(saved.id) == saved


def test_one_damaged_ship_does_not_hide_the_others(store):
    store.save_vessel(SHIPS["S1"])
    store.save_vessel(SHIPS["S2"])
    execute(store.path, "UPDATE vessels SET body = '{' WHERE name = 'S1'")
    assert store.vessels() == [SHIPS["S2"]]


def test_a_ship_whose_hull_makes_no_sense_is_not_saved(store):
    ship = load_vessel("Canal86")
    with pytest.raises(InputError, match="beam_m = 950"):
        store.save_vessel(replace(ship, hull=replace(ship.hull, beam_m=950)))
    assert store.vessels() == []


def test_a_folder_that_cannot_be_made_is_explained(tmp_path):
    (tmp_path / "file").write_text("")
    with pytest.raises(InputError, match="RIVERSTOW_HOME"):
        Store(tmp_path / "file" / "folder")


def test_a_database_that_another_program_holds_is_explained(store, monkeypatch):
    monkeypatch.setattr(database, "BUSY_SECONDS", 0.01)
    with closing(sqlite3.connect(store.path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        with pytest.raises(InputError, match="Another program"):
            store.voyages()


# Stops just before the commit, once a tiny cache has forced half-done pages into the file.
HALF_A_SAVE = """
import dataclasses, sys
from solver.storage import Store, history, store

write = history.write

def spilling(db, *arguments):
    db.execute("PRAGMA cache_size = 1")
    write(db, *arguments)
    db.execute("INSERT INTO preferences VALUES ('ballast', zeroblob(500000))")

def hang(*arguments):
    print("in mid-save", flush=True)
    sys.stdin.read()

opened = Store().open(sys.argv[1])
history.write, store._saved = spilling, hang
emptied = dataclasses.replace(opened.voyage, plans=())
Store().save(opened.id, opened.revision, emptied, undoable=False)
"""


def test_a_kill_in_mid_save_leaves_the_last_saved_state(store, voyage):
    saved = store.create("V", voyage)
    before = store.path.read_bytes()
    with subprocess.Popen(
        [sys.executable, "-c", HALF_A_SAVE, saved.id],
        cwd=Path(__file__).parents[2],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as child:
        said = child.stdout.readline()
        child.kill()
    assert said == "in mid-save\n"
    assert store.path.read_bytes() != before
    assert Store().open(saved.id) == saved
    assert Store().save(saved.id, saved.revision, voyage).can_undo
