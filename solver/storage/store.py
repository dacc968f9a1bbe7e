"""Saved voyages with undo, saved ships, and preferences."""

from __future__ import annotations

import json
import secrets
import sqlite3
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from solver.domain import InputError, Vessel, Voyage
from solver.domain.hull_checks import vessel_faults
from solver.storage import history
from solver.storage.codec import Decoder, Encoder, Malformed, dumps
from solver.storage.database import Database, data_folder, mark_current
from solver.storage.document import clean_name, damaged
from solver.text import Message, msg

# Unix times. One outside them is damaged.
_YEAR_2000 = 946_684_800
_YEAR_3000 = 32_503_680_000


class Conflict(InputError):
    """The voyage was changed elsewhere since this revision was read."""


class NotFound(InputError):
    """No saved voyage has this id."""


@dataclass(frozen=True)
class VoyageListing:
    """What the list of saved voyages shows of one, without opening it."""

    id: str
    name: str
    changed: datetime  # in the local time zone
    vessel: str
    first_port: str
    last_port: str


@dataclass(frozen=True)
class Saved:
    """An opened voyage, with the revision that a change to it must quote."""

    id: str
    name: str
    revision: int  # rises with each save, undo and redo
    voyage: Voyage
    can_undo: bool
    can_redo: bool


class _Head(NamedTuple):
    name: str
    revision: int
    position: int  # the current state in the history


class Store:
    """The database of voyages, ships and preferences.

    Each call is one transaction, from any thread. Every failure is an InputError.
    """

    def __init__(self, folder: Path | str | None = None) -> None:
        self._database = Database(data_folder() if folder is None else Path(folder))
        self.path = self._database.path
        with self._database.reading():
            pass  # Create the database, or refuse it now.

    def voyages(self) -> list[VoyageListing]:
        """List the voyages, latest change first. None is opened, so damaged ones show too."""
        with self._database.reading() as db:
            rows = db.execute(
                "SELECT id, name, changed, vessel, first_port, last_port FROM voyages"
                " ORDER BY changed DESC, rowid DESC"
            ).fetchall()
        return [
            VoyageListing(id, str(name), _when(at), *map(str, rest)) for id, name, at, *rest in rows
        ]

    def create(self, name: str, voyage: Voyage) -> Saved:
        """Save a new voyage under a fresh id."""
        id, head = secrets.token_hex(6), _Head(clean_name(name), 0, 0)
        with self._database.writing() as db:
            db.execute("INSERT INTO voyages VALUES (?, ?, 0, 0, 0, '', '', '')", (id, head.name))
            history.write(db, id, head.position, voyage)
            return _advance(db, id, head, voyage)

    def open(self, id: str) -> Saved:
        """Return a voyage's current state. Raise NotFound if there is no such voyage."""
        with self._database.reading() as db:
            head = _head(db, id)
            return _saved(db, id, head, history.read(db, id, head.position, head.name))

    def revision(self, id: str) -> int:
        """Return a voyage's revision, to see cheaply whether it has changed."""
        with self._database.reading() as db:
            return _head(db, id).revision

    def save(self, id: str, revision: int, voyage: Voyage, *, undoable: bool = True) -> Saved:
        """Store a change. One that is not undoable replaces the current state and keeps redo."""
        with self._database.writing() as db:
            head = _head(db, id, revision)
            if undoable:
                history.drop_after(db, id, head.position)
                head = head._replace(position=head.position + 1)
            history.write(db, id, head.position, voyage)
            return _advance(db, id, head, voyage)

    def undo(self, id: str, revision: int) -> Saved:
        """Go back one state. Raise Conflict if `revision` is no longer the current one."""
        return self._step(id, revision, -1, msg("storage.nothing_to_undo"))

    def redo(self, id: str, revision: int) -> Saved:
        """Go forward one state. Raise Conflict if `revision` is no longer the current one."""
        return self._step(id, revision, +1, msg("storage.nothing_to_redo"))

    def _step(self, id: str, revision: int, step: int, refusal: Message) -> Saved:
        with self._database.writing() as db:
            head = _head(db, id, revision)
            head = head._replace(position=head.position + step)
            if not history.exists(db, id, head.position):
                raise InputError(refusal)
            return _advance(db, id, head, history.read(db, id, head.position, head.name))

    def rename(self, id: str, name: str) -> Saved:
        """Give a voyage another name. Its revision stays, as no save can overwrite a name."""
        with self._database.writing() as db:
            head = _head(db, id)._replace(name=clean_name(name))
            db.execute("UPDATE voyages SET name = ? WHERE id = ?", (head.name, id))
            return _saved(db, id, head, history.read(db, id, head.position, head.name))

    def copy(self, id: str, name: str) -> Saved:
        """Save a voyage's current state as a new voyage, with no history."""
        return self.create(name, self.open(id).voyage)

    def delete(self, id: str) -> None:
        """Delete a voyage and its history, for good."""
        with self._database.writing() as db:
            db.execute("DELETE FROM voyages WHERE id = ?", (id,))

    def vessels(self) -> list[Vessel]:
        """List the saved ships by name. A damaged one is passed over and left as it is."""
        with self._database.reading() as db:
            rows = db.execute("SELECT body FROM vessels ORDER BY name COLLATE NOCASE").fetchall()
        vessels = []
        for (body,) in rows:
            with suppress(ValueError, TypeError, RecursionError):
                vessels.append(_vessel(json.loads(body)))
        return vessels

    def save_vessel(self, vessel: Vessel) -> None:
        """Save a ship, in place of any of that name. Voyages keep their own copy of theirs."""
        record = Encoder().encode(vessel)
        _vessel(record)
        with self._database.writing() as db:
            mark_current(db)
            db.execute("INSERT OR REPLACE INTO vessels VALUES (?, ?)", (vessel.name, dumps(record)))

    def delete_vessel(self, name: str) -> None:
        """Delete the saved ship of this name."""
        with self._database.writing() as db:
            db.execute("DELETE FROM vessels WHERE name = ?", (name,))

    def preference(self, key: str) -> str | None:
        """Return a stored preference, or None if it was never set."""
        with self._database.reading() as db:
            row = db.execute("SELECT value FROM preferences WHERE key = ?", (key,)).fetchone()
        return str(row[0]) if row else None

    def set_preference(self, key: str, value: str) -> None:
        """Store a preference, in place of any under that key."""
        with self._database.writing() as db:
            db.execute("INSERT OR REPLACE INTO preferences VALUES (?, ?)", (key, value))


def _vessel(record: object) -> Vessel:
    try:
        vessel = Decoder({}).decode(Vessel, record)
    except Malformed as error:
        raise InputError(error.message) from None
    if faults := vessel_faults(vessel):
        raise InputError(*faults)
    return vessel


def _when(seconds: object) -> datetime:
    """Read a stored time. A damaged one must not stop the list, so it reads as the year 2000."""
    if not (isinstance(seconds, float) and _YEAR_2000 < seconds < _YEAR_3000):
        seconds = _YEAR_2000
    return datetime.fromtimestamp(seconds, UTC).astimezone()


def _head(db: sqlite3.Connection, id: str, expected: int | None = None) -> _Head:
    row = db.execute("SELECT name, revision, position FROM voyages WHERE id = ?", (id,)).fetchone()
    if row is None:
        raise NotFound(msg("storage.no_such_voyage"))
    head = _Head(str(row[0]), *row[1:])
    if type(head.revision) is not int or type(head.position) is not int:
        raise damaged(head.name)
    if expected is not None and head.revision != expected:
        raise Conflict(msg("storage.conflict", name=head.name))
    return head


def _advance(db: sqlite3.Connection, id: str, head: _Head, voyage: Voyage) -> Saved:
    """Make the state at `head.position` the current one, under the next revision."""
    head = head._replace(revision=head.revision + 1)
    summary = (voyage.vessel.name, voyage.ports[0], voyage.ports[-1])
    db.execute(
        "UPDATE voyages SET changed = ?, revision = ?, position = ?,"
        " vessel = ?, first_port = ?, last_port = ? WHERE id = ?",
        (time.time(), head.revision, head.position, *summary, id),
    )
    return _saved(db, id, head, voyage)


def _saved(db: sqlite3.Connection, id: str, head: _Head, voyage: Voyage) -> Saved:
    can_undo, can_redo = (history.exists(db, id, head.position + step) for step in (-1, 1))
    return Saved(id, head.name, head.revision, voyage, can_undo, can_redo)
